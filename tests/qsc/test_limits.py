"""Past a limit the answer is a `limit` error, and large programs below the limits just work."""

import pytest

ONE_QUBIT = "operation Main() : Unit {{ use q = Qubit(); {} }}".format
ENDLESS = "operation F(q : Qubit) : Unit { H(q); F(q); }" + ONE_QUBIT("F(q);")
REGISTER = "operation Main() : Unit { use qs = Qubit[10^10]; H(qs[0]); H(qs[0]); }"

TOO_LARGE = {
    "parentheses": ("check", ONE_QUBIT("(" * 100_000 + ")" * 100_000), "--max-nesting"),
    "recursion built": ("build", ENDLESS, "--max-call-depth"),
    "recursion run": ("run", ENDLESS, "--max-call-depth"),
    "gates": ("build --profile base", ONE_QUBIT("for _ in 1..10^12 { H(q); }"), "--max-unroll"),
    "register built": ("build", REGISTER, "--max-qubits"),
    "register run": ("run", REGISTER, "--max-qubits"),
}

LARGE = {
    "sum": (f"let one = 1; {' + '.join(['one'] * 5000)}", 5000),
    "statements": (f"{'X(qs[1]); ' * 20_001} MeasureInteger(qs)", 2),
    "elifs": (
        "X(qs[8]); let n = MeasureInteger(qs); if n == 0 { 0 }"
        + "".join(f" elif n == {n} {{ CNOT(qs[0], qs[{1 + n % 8}]); {-n} }}" for n in range(1, 301))
        + " else { 1 }",
        -256,
    ),
    "loops": (
        "".join(f"for i{depth} in 0..0 {{ " for depth in range(30))
        + f"X(qs[i3]); CNOT(qs[i3], qs[i29 + 1]); {'}' * 30} MeasureInteger(qs)",
        3,
    ),
    "recursion": (
        "function Depth(n : Int) : Int { n == 0 ? 0 | 1 + Depth(n - 1) } Depth(5000)",
        5000,
    ),
}


@pytest.mark.parametrize(("command", "text", "flag"), TOO_LARGE.values(), ids=TOO_LARGE)
def test_past_a_limit(qsc, write, command, text, flag):
    outcome = qsc(*command.split(), write("a.qs", text), "--format", "json")
    assert (outcome.status, outcome.codes) == (1, ["limit"])
    assert flag in outcome.json["diagnostics"][0]["help"]


@pytest.mark.parametrize(("body", "value"), LARGE.values(), ids=LARGE)
def test_below_the_limits(qsc, write, body, value):
    write("a.qs", f"operation Main() : Int {{ use qs = Qubit[9]; {body} }}")
    assert qsc("run", "a.qs").out == f"{value}\n"
    assert qsc("build", "a.qs").status == 0


def test_a_flag_raises_a_limit(qsc, write):
    write("a.qs", f"function Main() : Int {{ {'-(' * 2000}7{')' * 2000} }}")
    assert qsc("run", "a.qs").status == 1
    assert qsc("run", "a.qs", "--max-nesting", "10,000").out == "7\n"
