"""Depth is limited, and length is not."""

import pytest

from support.syntax import deep_recursion, file, in_body

NESTS = {
    "parentheses": lambda n: "(" * n + "1" + ")" * n,
    "unclosed": lambda n: "[" * n + "1" + "]" * min(n, 200),
    "blocks": lambda n: "{" * n + "}" * n,
    "prefixes": lambda n: "-" * n + "1",
    "powers": lambda n: "2^" * n + "1",
    "lambdas": lambda n: "x -> " * n + "1",
    "returns": lambda n: "return " * n + "1",
    "strings": lambda n: '$"{' * n + "1" + '}"' * n,
    "types": lambda n: "let f : " + "Int -> " * n + "Int = g;",
    "patterns": lambda n: "let " + "(" * n + "x" + ")" * n + " = 1;",
    "qubits": lambda n: "use q = " + "(" * n + "Qubit()" + ")" * n + ";",
}


@pytest.mark.parametrize("nest", NESTS.values(), ids=NESTS)
def test_nesting_is_limited(nest):
    with deep_recursion():
        assert file(in_body(nest(200))).diagnostics == []
        assert [it.code.name for it in file(in_body(nest(200)), nesting=150).diagnostics] == [
            "limit"
        ]
        assert [it.code.name for it in file(in_body(nest(20_000))).diagnostics] == ["limit"]


@pytest.mark.parametrize(
    "body",
    [
        " + ".join(["x"] * 5000),
        "H(q);\n" * 20_000,
        "if a { }" + " elif a { }" * 300,
        "[" + "1, " * 5000 + "]",
    ],
    ids=["sum", "statements", "elifs", "items"],
)
def test_length_is_not_depth(body):
    assert file(in_body(body), nesting=3).diagnostics == []


@pytest.mark.parametrize("line", ["let = 1;\n", "H(q)\n"])
def test_a_file_has_at_most_a_hundred_errors(line):
    assert len(file(in_body(line * 500)).diagnostics) == 100
