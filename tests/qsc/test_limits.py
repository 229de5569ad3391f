"""Past a limit the answer is a `limit` error, and large programs below the limits just work."""

import pytest

ONE_QUBIT = "operation Main() : Unit {{ use q = Qubit(); {} }}".format
ENDLESS = "operation F(q : Qubit) : Unit { H(q); F(q); }" + ONE_QUBIT("F(q);")
REGISTER = "operation Main() : Unit { use qs = Qubit[10^10]; H(qs[0]); H(qs[0]); }"

TOO_LARGE = {
    "parentheses": ("check", ONE_QUBIT("(" * 20_000 + ")" * 20_000), "--max-nesting"),
    "recursion built": ("build", ENDLESS, "--max-call-depth"),
    "recursion built, with many gates": (
        "build",
        ENDLESS.replace("H(q);", "H(q);" * 20),
        "--max-call-depth",
    ),
    "recursion run": ("run", ENDLESS, "--max-call-depth"),
    "gates": ("build --profile base", ONE_QUBIT("for _ in 1..10^12 { H(q); }"), "--max-unroll"),
    "register built": ("build", REGISTER, "--max-qubits"),
    "register run": ("run", REGISTER, "--max-qubits"),
}

# A flat sequence is neither nesting nor a chain of calls, so it may be longer than both limits.
# They are lowered for these cases, which can then be short.
LOW_LIMITS = ["--max-nesting", "100", "--max-call-depth", "100"]
LONG = {
    "sum": (f"let one = 1; {' + '.join(['one'] * 600)}", 600),
    "statements": (f"{'X(qs[1]); ' * 1_001} MeasureInteger(qs)", 2),
    "elifs": (
        "X(qs[7]); let n = MeasureInteger(qs); if n == 0 { 0 }"
        + "".join(f" elif n == {n} {{ CNOT(qs[0], qs[{1 + n % 8}]); {-n} }}" for n in range(1, 131))
        + " else { 1 }",
        -128,
    ),
}

DEEP = {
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


@pytest.mark.parametrize("name", LONG | DEEP)
def test_below_the_limits(qsc, write, name):
    (body, value), flags = (LONG | DEEP)[name], LOW_LIMITS * (name in LONG)
    write("a.qs", f"operation Main() : Int {{ use qs = Qubit[9]; {body} }}")
    assert qsc("run", "a.qs", *flags).out == f"{value}\n"
    assert qsc("build", "a.qs", *flags).status == 0


def test_a_flag_raises_a_limit(qsc, write):
    write("a.qs", f"function Main() : Int {{ {'-(' * 2000}7{')' * 2000} }}")
    assert qsc("run", "a.qs").status == 1
    assert qsc("run", "a.qs", "--max-nesting", "10,000").out == "7\n"
