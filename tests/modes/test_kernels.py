"""The mode rules, on kernels that keep them and kernels that break them."""

from pathlib import Path

import pytest

from qsharp_core.limits import Limits
from qsharp_core.modes import check_kernels, errors
from qsharp_core.partial import residual as r
from support import measured_programs
from support.programs import compile_text
from support.replay import KERNELS, agree, count

CASES = sorted((Path(__file__).parents[1] / "cases" / "kernels").glob("*.qs"))

HELPERS = """
import Std.Arrays.*;
import Std.Convert.*;
import Std.Math.*;
struct Settings { Depth : Int, Angle : Double, Register : Qubit[] }
// qsc: kernel
operation Coin(q : Qubit) : Bool { H(q); MResetZ(q) == One }
function Half(x : Double) : Double { x / 2.0 }
operation Peek(q : Qubit) : Result { M(q) }
operation When(flag : Bool, op : Qubit => Unit, q : Qubit) : Unit { if flag { op(q); } }
operation Both(f : Qubit => Unit, g : Qubit => Unit, q : Qubit) : Unit { f(q); g(q); }
operation Ladder(n : Int, q : Qubit) : Unit { if n > 0 { T(q); Ladder(n - 1, q); } }
function Sum(xs : Double[]) : Double { Length(xs) == 0 ? 0.0 | xs[0] + Sum(xs[1...]) }
"""


def check(text, names=()):
    return check_kernels(compile_text(text), names, Limits())


def kernel(body, host="let _ = K(qs, 2, 0.5);"):
    """A file in which the kernel `K` has `body`, and `Main` has `host`."""
    return f"""{HELPERS}
// qsc: kernel
operation K(qs : Qubit[], n : Int, x : Double) : Int {{ let q = qs[0]; {body}
    0 }}
operation Main() : Unit {{ use qs = Qubit[3]; {host} }}
"""


MEASURED_ANGLE = "let _ = K(qs, 2, Coin(qs[0]) ? 0.5 | 1.5);"

GOOD_KERNELS = [
    "Rx(Half(x) + Sin(x), q);",
    "Rx(x > 1.0 ? x | -x, q);",
    "mutable a = 0.0; if x > 1.0 { a = x; } Rx(a, q);",
    "mutable a = x; while a > 0.25 { a /= 2.0; } Rx(a, q);",
    "mutable (a, k) = (0.0, 0); let r = M(q); if x > 1.0 { a = x; if r == One { k = 1; "
    "} } Rx(a, q); return k;",
    "Rx(Sum([x, 1.0]), q);",
    "let rs = MeasureEachZ(qs); for i in 0..Length(rs) - 1 { H(qs[i]); }",
    "mutable bs = [false, size = n]; if Coin(q) { bs w/= 0 <- true; } for _ in bs { H(q); }",
    "let (r, k) = (M(q), 1); X(qs[k]);",
    "mutable k = Coin(q) ? 1 | 0; k = 2; X(qs[k]);",
    'mutable k = 0; for p in qs { X(qs[k]); k += 1; if M(p) == One { continue; } Message("0"); }',
    "mutable k = 0; for r in MeasureEachZ(qs) { if r == One { break; } k += 1; } H(q); return k;",
    'if M(q) == One { fail "post-selection"; } H(q);',
    "H(q); if M(q) == One { return 1; }",
    "if n == 0 { if Coin(q) { return 1; } else { return 2; } } H(q);",
    "if n == 0 { if Coin(q) { return 1; } } else { H(q); }",
    "if n == 0 { return 7; } H(q);",
    "let _ = Half(Coin(q) ? 1.0 | 2.0); Rx(Half(x), q);",
    "When(n > 1, Rx(x, _), q);",
    "ApplyToEach(Ry(x, _), qs); Controlled Adjoint Rz(qs[1...], (x, q));",
    "mutable op : Qubit => Unit = H; for _ in 1..n { let f = op; op = Both(f, Rx(x, _), _); "
    "} op(q);",
    "Ladder(n, q);",
    "mutable i = 0; repeat { H(qs[i]); i += 1; } until i == n;",
    "if q != qs[1] { use a = Qubit(); CNOT(q, a); Reset(a); }",
    "within { ApplyQFT(qs); } apply { Exp([PauliX, PauliY], x, qs[0..1]); "
    "} return MeasureInteger(qs);",
    "let s = new Settings { Depth = n, Angle = x, Register = qs }; "
    "for i in 1..s.Depth { Rx(s.Angle, s.Register[i]); }",
]

BAD_KERNELS = [
    ("Rx(Half(Peek(q) == One ? 1.0 | 0.0), q);", errors.LateParameter),
    ("Rx(IntAsDouble(MeasureInteger(qs)), q);", errors.LateParameter),
    ("mutable a = 0.0; if Coin(q) { a = 1.0; } Rx(a, q);", errors.LateParameter),
    ("mutable a = 0.0; for p in qs { Rx(a, p); a = Coin(p) ? 1.0 | 0.0; }", errors.LateParameter),
    ("mutable ys = [x, x]; if Coin(q) { ys w/= 0 <- 0.0; } Rx(ys[0], q);", errors.LateParameter),
    (
        "mutable a = 0.0; for r in MeasureEachZ(qs) { if r == One { break; } a += 1.0; } Rx(a, q);",
        errors.LateParameter,
    ),
    (
        "mutable a = 0.0; for r in MeasureEachZ(qs) { if r == One { continue; } a = 1.0; "
        "} Rx(a, q);",
        errors.LateParameter,
    ),
    ("let a = Coin(q) ? 1.0 | 2.0; ApplyToEach(Rx(a, _), qs);", errors.LateParameter),
    ("Rx(Sum([x, Coin(q) ? 1.0 | 2.0]), q);", errors.LateParameter),
    ("Rx(Fold((a, r) -> r == One ? a + 1.0 | a, 0.0, MeasureEachZ(qs)), q);", errors.LateParameter),
    ("X(qs[Coin(q) ? 1 | 2]);", errors.LateQubit),
    ("X(Coin(q) ? qs[1] | qs[2]);", errors.LateQubit),
    ("mutable p = q; if x > 1.0 { p = qs[1]; } Reset(p);", errors.LateQubit),
    ("Controlled X(qs[1..Round(x)], q);", errors.LateQubit),
    ("use more = Qubit[Truncate(x)];", errors.LateQubit),
    ("if x > 1.0 { H(q); }", errors.LateControl),
    ("if Coin(q) { let _ = M(qs[1]); }", errors.LateControl),
    ("let _ = Coin(q) and Coin(qs[1]);", errors.LateControl),
    ("if Coin(q) { return 1; } H(q);", errors.LateControl),
    ("for p in qs { H(p); if M(p) == One { return 1; } }", errors.LateControl),
    ("for p in qs { if M(p) == One { break; } }", errors.LateControl),
    ("let r = M(q); for p in qs { if r == One { continue; } H(p); }", errors.LateControl),
    (
        "let r = M(q); for _ in qs { if r == One { break; } if n > 0 { return 1; } } H(q);",
        errors.LateControl,
    ),
    ("repeat { H(q); } until M(q) == One;", errors.LateControl),
    ("for _ in 1..Round(x) { H(q); }", errors.LateControl),
    ("mutable ps = []; if Coin(q) { ps += [q]; } ApplyToEach(H, ps);", errors.LateControl),
    ("When(Coin(q), X, q);", errors.LateControl),
    ("(Coin(q) ? X | Z)(q);", errors.LateControl),
    ("[X, Z][Coin(q) ? 0 | 1](q);", errors.LateControl),
    ("Ladder(Coin(q) ? 1 | 2, q);", errors.LateControl),
    ("R(Coin(q) ? PauliX | PauliZ, 1.0, q);", errors.LateControl),
    ("ApplyXorInPlace(MeasureInteger(qs), qs);", errors.LateControl),
    ("if Std.Random.DrawRandomBool(0.5) { H(q); }", errors.LateControl),
    (
        "mutable op : Qubit => Unit = H; for _ in 1..n { let f = op; "
        "op = Both(f, When(x > 1.0, X, _), _); } op(q);",
        errors.LateControl,
    ),
]

LAYERS = "for i in 1..n { Rx(x, qs[i]); }"

GOOD_HOSTS = [
    "if Coin(qs[0]) { for i in 0..2 { let _ = K(qs, i, 0.5); } }",
    "if Coin(qs[0]) { mutable i = 0; i += 1; let _ = K(qs, i, 0.5); }",
    "for i in 0..2 { let _ = K(qs, i, 0.5); if Coin(qs[0]) { break; } }",
    "mutable a = 0.0; repeat { let _ = K(qs, 2, a); a += 0.5; } until Coin(qs[0]);",
    "let _ = K(qs, 2, M(qs[0]) == One ? 1.0 | 2.0);",
    "if Coin(qs[0]) { return (); } let _ = K(qs, 1, 0.5);",
    "mutable s = new Settings { Depth = 1, Angle = 0.0, Register = qs }; "
    "while Coin(qs[0]) { s = new Settings { ...s, Angle = s.Angle + 1.0 }; "
    "let _ = K(s.Register, s.Depth, s.Angle); }",
    "mutable ys = [0.0, 1.0]; while Coin(qs[0]) { ys w/= 0 <- ys[1]; "
    "let _ = K(qs, Length(ys), ys[0]); }",
    "let _ = ForEach(K(qs, 1, _), [0.5, Coin(qs[0]) ? 1.0 | 2.0]);",
]

# Arrays that are built anew from `ys`, and whether they are sure to be as long.
REBUILT = [
    ("ys = [ys[1], ys[0]];", True),
    ("ys = Mapped(Half, ys);", True),
    ("ys = MappedByIndex((_, y) -> y, ys);", True),
    ("mutable zs = []; for i in IndexRange(ys) { zs += [ys[i]]; } ys = zs;", True),
    ("mutable zs = []; let n = Length(ys); for i in 0..n - 1 { zs += [1.0]; } ys = zs;", True),
    ("mutable zs = []; for i in 0..1 { zs += [ys[1 - i]]; } ys = zs;", True),
    ("ys = [1.0];", False),
    ("ys += [1.0];", False),
    ("mutable zs = [1.0]; for y in ys { zs += [y]; } ys = zs;", False),
    ("mutable zs = []; for y in ys { zs += [y]; zs += [y]; } ys = zs;", False),
    ("mutable zs = []; for y in ys { zs += [y]; break; } ys = zs;", False),
    ("mutable zs = []; for i in 0..1 { if i == 0 { continue; } zs += [1.0]; } ys = zs;", False),
    ("mutable zs = []; for i in 0..Length(ys) { zs += [1.0]; } ys = zs;", False),
    ("mutable zs = []; for i in 1..Length(ys) - 1 { zs += [1.0]; } ys = zs;", False),
]

BAD_HOSTS = [
    "let _ = K(qs, M(qs[0]) == One ? 1 | 2, 0.5);",
    "let _ = K(Coin(qs[0]) ? qs | Reversed(qs), 1, 0.5);",
    "mutable i = 0; repeat { let _ = K(qs, i, 0.5); i += 1; } until Coin(qs[0]);",
    "mutable i = 0; for _ in 1..2 { let _ = K(qs, i, 0.5); if Coin(qs[0]) { i = 1; } }",
    "let _ = K(qs, Std.Random.DrawRandomInt(0, 2), 0.5);",
    "let _ = ForEach(K(qs, _, 0.5), [1, Coin(qs[0]) ? 1 | 2]);",
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_a_case_gets_its_verdict_at_every_marked_line(case):
    text = case.read_text()
    lines = enumerate(text.splitlines(), start=1)
    marked = {number for number, line in lines if line.endswith("// here")}
    found = check(text)
    assert len(found) == ("// expect: ok" not in text)
    assert marked <= {place.span.line for each in found for place in (each, *each.labels)}


@pytest.mark.parametrize("body", GOOD_KERNELS)
def test_a_well_moded_kernel_is_accepted_and_compiles_to_one_block(body):
    text = kernel(body, MEASURED_ANGLE)
    assert check(text) == []
    assert [block.name for block in agree(text, KERNELS, runs=8).blocks][:1] == ["Coin"]


@pytest.mark.parametrize(("body", "kind"), BAD_KERNELS)
def test_a_late_value_gets_one_error_whether_or_not_the_kernel_is_called(body, kind):
    for host in (MEASURED_ANGLE, ""):
        [error] = check(kernel(body, host))
        assert (type(error), error.kernel) == (kind, "K")
        assert error.labels
        assert not any(place.span.source.library for place in (error, *error.labels))


@pytest.mark.parametrize("host", GOOD_HOSTS)
def test_a_host_may_branch_on_anything(host):
    assert check(kernel(LAYERS, host)) == []
    assert "K" in [block.name for block in agree(kernel(LAYERS, host), KERNELS, runs=8).blocks]


@pytest.mark.parametrize("host", BAD_HOSTS)
def test_a_host_may_not_pass_a_run_time_value_where_the_kernel_unrolls(host):
    [error] = check(kernel(LAYERS, host))
    assert error.message.endswith("depends on a run-time value")


@pytest.mark.parametrize("control", ["if", "while"])
@pytest.mark.parametrize(("rebuild", "as_long"), REBUILT)
def test_an_array_that_is_rebuilt_at_run_time_keeps_a_length_that_cannot_change(
    control, rebuild, as_long
):
    host = f"mutable ys = [0.5, 1.0]; {control} Coin(qs[0]) {{ {rebuild} }}"
    text = kernel(LAYERS, f"{host} let _ = K(qs, Length(ys), ys[0]);")
    assert [type(error) for error in check(text)] == ([] if as_long else [errors.LateControl])
    if as_long:
        assert {block.name for block in agree(text, KERNELS, runs=4).blocks} == {"Coin", "K"}


def test_a_count_that_may_be_negative_is_not_taken_for_a_length():
    body = "mutable ys = []; for _ in 0..n - 1 { ys += [x]; } X(qs[Coin(q) ? n | Length(ys)]);"
    [error] = check(kernel(body, "let _ = K(qs, -1, 0.5);"))
    assert isinstance(error, errors.LateQubit)


@pytest.mark.parametrize("literal", range(6))
def test_a_parameter_is_not_taken_for_a_literal(literal):
    [error] = check(kernel(f"X(qs[Coin(q) ? n | {literal}]);"))
    assert isinstance(error, errors.LateQubit)


def test_a_call_is_checked_in_hosts_that_only_call_each_other():
    hosts = """
        operation Ping(qs : Qubit[]) : Unit { if Coin(qs[0]) { Pong(qs); } }
        operation Pong(qs : Qubit[]) : Unit { let _ = K(qs, MeasureInteger(qs), 0.5); Ping(qs); }"""
    [error] = check(kernel(LAYERS) + hosts)
    assert isinstance(error, errors.LateControl)


def test_a_host_is_checked_with_what_its_caller_passes_wherever_it_is_declared():
    text = kernel("if x > 1.0 { H(q); }", "Host(qs, 0.5);")
    host = "operation Host(qs : Qubit[], x : Double) : Unit { let _ = K(qs, 1, x); }"
    assert check(host + text) == check(text + host) == []


def test_splitting_a_well_moded_kernel_keeps_its_meaning():
    """The paper's Conjecture 1. On the same outcomes, the same gates give the same value."""
    texts = map(measured_programs.kernel_program, range(80))
    accepted = [text for text in texts if not check(text)]
    assert 15 < len(accepted) < 70
    for text in accepted:
        assert count(agree(text, KERNELS, runs=5), r.Invoke) == 3


def test_a_known_double_may_steer_a_kernel_that_is_called():
    assert check(kernel("if x > 1.0 { H(q); }")) == []


def test_the_chain_runs_from_the_measurement_to_the_gate():
    [error] = check("""
        function Scale(b : Bool) : Double { b ? 0.5 | 0.0 }
        operation Turn(angle : Double, q : Qubit) : Unit { Rz(angle, q); }
        // qsc: kernel
        operation K(q : Qubit) : Unit {
            let other = Scale(MResetX(q) == One);
            let outcome = M(q);
            Turn(Scale(outcome == One), q);
        }""")
    assert error.span.text == "Rz(angle, q)"
    assert [label.span.text for label in error.labels] == [
        "M(q)",
        "outcome",
        "Scale(outcome == One)",
        "b",
        "Turn(Scale(outcome == One), q)",
    ]


def test_a_kernel_can_be_named_instead_of_marked():
    text = "operation Flip(q : Qubit) : Unit { if M(q) == One { X(q); Z(q); } }"
    assert check(text) == []
    assert len(check(text, ["Flip"])) == len(check(text, ["Test.Flip"])) == 1


def test_an_operation_passed_to_an_uncalled_kernel_counts_as_a_gate():
    text = """// qsc: kernel
        operation K(op : (Double, Qubit) => Result, x : Double, q : Qubit) : Unit {{ {} }}"""
    assert check(text.format("let _ = op(x, q);")) == []
    [error] = check(text.format("let _ = op(op(x, q) == One ? x | 0.0, q);"))
    assert isinstance(error, errors.LateParameter)


def test_a_written_specialization_is_checked():
    [error] = check("""
        // qsc: kernel
        operation K(q : Qubit) : Unit is Adj {
            body ... { H(q); }
            adjoint ... { if M(q) == One { X(q); } }
        }""")
    assert error.span.text == "X(q)"


def test_a_deep_nest_of_loops_is_not_followed_twice_at_each_level():
    nest = "for _ in 1..n { k += 1; " * 30 + "{}" + " }" * 30
    assert check(kernel("mutable k = 0;" + nest.replace("{}", "X(qs[k]);"))) == []
    measured = nest.replace("{}", "X(qs[k]); k = MeasureInteger(qs);")
    [error] = check(kernel("mutable k = 0;" + measured))
    assert isinstance(error, errors.LateQubit)


def test_nor_is_a_deep_nest_of_loops_that_end_on_measurements():
    nest = "mutable i = 0; repeat { i += 1; " * 30 + "let _ = K(qs, i, 0.5);"
    [error] = check(kernel(LAYERS, nest + "} until Coin(qs[0]);" * 30))
    assert isinstance(error, errors.LateControl)


def test_a_deep_tree_of_calls_is_analysed_once_for_each_callable():
    levels = "".join(
        f"operation F{i + 1}(x : Double, q : Qubit) : Unit {{ F{i}(x, q); F{i}(-x, q); }}\n"
        for i in range(60)
    )
    text = f"""operation F0(x : Double, q : Qubit) : Unit {{ Rx(x, q); }}\n{levels}
        // qsc: kernel
        operation K(q : Qubit) : Unit {{ F60(M(q) == One ? 1.0 | 0.0, q); }}"""
    [error] = check(text)
    assert error.span.text == "Rx(x, q)"
    assert len(error.labels) < 20
