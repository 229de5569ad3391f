"""A run that stops says why, and where in the user's code."""

import pytest

from support.oracle import qsharp
from support.running import failure_of, run_text


@pytest.mark.parametrize(
    ("body", "message", "place"),
    [
        ('fail $"no {1 + 1}";', "program failed: no 2", 'fail $"no {1 + 1}"'),
        ("let n = 0; let _ = 1 + 4 / n;", "division by zero", "4 / n"),
        ("let _ = [[1], [2, 3]][1][1 + 1];", "index out of range: 2", "[[1], [2, 3]][1][1 + 1]"),
        ("mutable a = [1]; a[3] = 2;", "index out of range: 3", "3"),
        ("mutable a = [1, 2]; a w/= -2..-1 <- [3, 4];", "cannot be negative: -2", "[3, 4]"),
        ("mutable a = [1, 2]; a[0..-1..-1] = [3, 4];", "cannot be negative: -1", "[3, 4]"),
        ("let n = -1; parallel within n { }", "cannot be negative: -1", "{ }"),
        ("let _ = 2 ^ 63;", "`2 ^ 63` is too large for an `Int`", "2 ^ 63"),
        ("use qs = Qubit[-1];", "the size of a register cannot be negative: -1", "Qubit[-1]"),
        ("use q = Qubit(); Rx(0.0 / 0.0, q);", "cannot be NaN", "Rx(0.0 / 0.0, q)"),
        ("use q = Qubit(); H(q);", "`Qubit0` is released while not in |0⟩", "Qubit()"),
        ("use q = Qubit(); let _ = M(q); X(q);", "released while not in |0⟩", "Qubit()"),
        ("use q = Qubit(); let _ = MResetZ(q); H(q);", "released while not in |0⟩", "Qubit()"),
        ("let _ = Std.Diagnostics.StopCountingQubits();", "not being counted", "Qubits()"),
    ],
)
def test_a_failure(body, message, place):
    failure = failure_of(f"operation Main() : Unit {{ {body} }}")
    assert failure.code.name == "run-failed"
    assert message in failure.message
    assert failure.span.text.rstrip(";").endswith(place)


def test_an_index_error_gives_the_length():
    failure = failure_of("function Main() : Int { Std.Arrays.Reversed([1, 2, 3])[-4] }")
    assert (failure.message, failure.label_text) == (
        "index out of range: -4",
        "the array has length 3",
    )


def test_a_failure_in_the_library_is_shown_at_the_users_call_with_the_stack():
    failure = failure_of("""\
function Check(n : Int) : Unit {
    if n > 0 { Check(n - 1); } else { Std.Diagnostics.Fact(false, "reached zero"); }
}
operation Main() : Unit {
    use q = Qubit();
    X(q);
    Check(3);
}""")
    assert failure.message == "program failed: reached zero"
    assert failure.span.text == 'Std.Diagnostics.Fact(false, "reached zero")'
    assert failure.notes[0].splitlines() == [
        "call stack, innermost first:",
        "  Fact in the library",
        "  Check at Test.qs:2:39",
        "  Check at Test.qs:2:16 (3 times)",
        "  Main at Test.qs:7:5",
    ]


def test_a_deep_stack_is_cut_short():
    failure = failure_of("""
        function Ping(n : Int) : Int { n == 0 ? 1 / n | Pong(n - 1) }
        function Pong(n : Int) : Int { Ping(n) }
        function Main() : Int { Ping(500) }""")
    lines = failure.notes[0].splitlines()
    assert len(lines) < 20
    assert "  … 986 more" in lines


@pytest.mark.parametrize(
    ("items", "use", "what"),
    [("Qubit", "H(a[0])", "qubit"), ("(Unit => Unit is Adj)", "Adjoint (a[0])()", "callable")],
)
def test_a_placeholder_cannot_be_used(items, use, what):
    body = f"let a = new {items}[1]; {use};"
    failure = failure_of(f"namespace N {{ @EntryPoint() operation Main() : Unit {{ {body} }} }}")
    assert f"this {what} is only the placeholder" in failure.message


def _program(body):
    return f"""
        operation Skip(qs : Qubit[]) : Unit is Ctl {{}}
        operation Leak() : Qubit {{ use q = Qubit(); q }}
        operation Custom(a : Qubit, b : Qubit) : Unit {{ body intrinsic; }}
        operation Main() : Unit {{ use (a, b) = (Qubit(), Qubit()); {body}; }}"""


@pytest.mark.parametrize(
    "call",
    [
        "CNOT(a, a)",
        "SWAP(b, b)",
        "CCNOT(a, a, b)",
        "Rzz(1.0, a, a)",
        "Custom(a, a)",
        "Measure([PauliZ, PauliZ], [a, a])",
        "Controlled Skip([a], [b, a])",
        "Controlled Controlled Skip([a], ([a], []))",
    ],
)
def test_the_guard_finds_a_clone(call):
    failure = failure_of(_program(f"let _ = {call}"))
    assert (failure.code.name, failure.span.text) == ("qubit-clone", call)


@pytest.mark.parametrize(
    "call", ["H(old)", "I(old)", "M(old)", "Reset(old)", "CNOT(old, reused)", "CNOT(a, old)"]
)
def test_the_guard_finds_a_released_qubit_whose_id_is_in_use_again(call):
    failure = failure_of(_program(f"let old = Leak(); use reused = Qubit(); let _ = {call}"))
    assert (failure.code.name, failure.span.text) == ("qubit-escape", call)
    assert [label.span.line for label in failure.labels] == [3]


def test_a_qubit_that_was_released_by_hand_is_dead():
    body = """let qs = QIR.Runtime.AllocateQubitArray(2); X(qs[0]); X(qs[0]);
        QIR.Runtime.ReleaseQubitArray(qs); H(qs[1])"""
    failure = failure_of(_program(body))
    assert (failure.code.name, failure.span.text) == ("qubit-escape", "H(qs[1])")


@pytest.mark.parametrize(
    ("statements", "clones"),
    [
        ("let op = Second(c, _); Controlled op([c], t)", True),
        ("let second = Second; let op = second(c, _); Controlled op([c], t)", True),
        ("Controlled Ignore([c], (CNOT(c, _), t))", True),
        ("let f = q => { let _ = c; }; Controlled Ignore([c], (q => f(q), t))", True),
        ("let op = () => I(c); Controlled op([c], ())", True),
        ("let op = () => Controlled Z([t], c); Controlled op([c], ())", True),
        ("let op = () => ApplyToEachC(Z, [t, c]); Controlled op([c], ())", True),
        ("ApplyControlledOnInt(0, Second, [c], (c, t))", True),
        ("let op = q => { let _ = c; Z(q) }; Controlled op([c], t)", False),
        ("let qs = [c, t]; let op = () => Z(qs[1]); Controlled op([c], ())", False),
        ("let op = () => { within { Z(c) } apply { Z(t) } }; Controlled op([c], ())", False),
        ("Controlled Ignore([c], (CNOT(t, _), t))", False),
    ],
)
def test_a_control_is_apart_from_each_argument_under_it_as_in_qdk(statements, clones):
    text = f"""
        operation Second(a : Qubit, b : Qubit) : Unit is Adj + Ctl {{ Z(b); }}
        operation Ignore(f : Qubit => Unit, b : Qubit) : Unit is Ctl {{ Z(b); }}
        operation Main() : Unit {{ use (c, t) = (Qubit(), Qubit()); {statements}; }}"""
    qsharp.eval(text)
    if clones:
        assert failure_of(text).code.name == "qubit-clone"
        with pytest.raises(qsharp.QSharpError, match="not unique"):
            qsharp.run("Main()", 1)
    else:
        assert run_text(text).counts == {"()": 1}
        assert qsharp.run("Main()", 1) == [None]
