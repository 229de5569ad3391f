"""The table of intrinsics, against the library that declares them and the code that runs them."""

import math
import re

import pytest

from qsharp_core.evaluate.builtins import PURE
from qsharp_core.gates import Unitary
from qsharp_core.intrinsics import INTRINSICS
from support.library_cases import LIBRARY

DECLARED = dict(
    match
    for path in LIBRARY.glob("*/*/*.qs")
    for match in re.findall(
        r"(?:function|operation) (\w+)(.*)\{\s*body intrinsic;", path.read_text("utf-8")
    )
)
"""The signature of each callable with `body intrinsic`."""


def test_each_intrinsic_of_the_library_is_a_gate_or_has_a_row():
    assert set(DECLARED) - {unitary.value for unitary in Unitary} == set(INTRINSICS)


def test_the_pure_ones_are_those_that_the_evaluator_computes():
    assert {name for name, row in INTRINSICS.items() if row.is_pure} == set(PURE)


def test_an_array_of_qubits_is_the_last_operand_and_must_be_distinct():
    for name, row in INTRINSICS.items():
        assert row.needs_distinct == ("Qubit[]" in DECLARED[name]), name
        assert row.needs_distinct == ("Qubit[])" in DECLARED[name]), name


@pytest.mark.parametrize("name", [name for name, row in INTRINSICS.items() if row.libm])
def test_the_c_library_computes_what_the_evaluator_does(name):
    operands = (0.3, 0.7)[: DECLARED[name].count("Double") - 1]
    assert getattr(math, INTRINSICS[name].libm)(*operands) == PURE[name](*operands)
