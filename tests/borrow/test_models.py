"""What the checker takes on trust about doubles, held to the evaluator."""

import pytest

from support.borrowing import IMPORTS, codes_of
from support.running import value_of

NUMBERS = [-7, -1, 0, 1, 2, 3, 5, 8, 9, 2**19, 2**20 - 1, 2**20]
EXPRESSIONS = [
    "Floor(Lg(IntAsDouble(n)))",
    "Ceiling(Lg(IntAsDouble(n)))",
    "Floor(IntAsDouble(n) / 3.0)",
    "Ceiling(IntAsDouble(n) / 3.0)",
]


@pytest.mark.parametrize("expression", EXPRESSIONS)
def test_the_model_allows_the_value_that_a_run_computes(expression):
    function = f"{IMPORTS} function Value(n : Int) : Int {{ {expression} }}"
    for number in NUMBERS:
        value = value_of(f"Value({number})", function)
        test = f"n == {number} and {expression} == {value}"
        text = f"operation F(q : Qubit, n : Int) : Unit {{ if {test} {{ CNOT(q, q); }} }}"
        assert codes_of(text), text


def test_the_model_rules_out_what_no_run_computes():
    body = "if n >= 1 and Floor(Lg(IntAsDouble(n))) < 0 { CNOT(q, q); }"
    assert codes_of(f"operation F(q : Qubit, n : Int) : Unit {{ {body} }}") == []
