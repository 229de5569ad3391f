"""Modules that keep their loops and calls, and so stand for runs of any length.

Each is given a limit on steps far below the length of its run. A verdict within that limit shows
that the work does not grow with the run, and needs no clock.
"""

import pytest

from qsharp_core.backends.verify.search import search
from qsharp_core.limits import Limits
from qsharp_core.source import Source
from support.oracle import qsharp
from support.qir_text import codes, module

CLONE, UNPROVEN = "qubit-clone", "qubit-unproven"
TURNS = 10**12
DEPTH = 40

LOOPS = {
    "ladder": "for _ in 1..TURNS { for i in 0..3 { CNOT(qs[i], qs[i + «1¦0»]); } }",
    "ring": "for i in 0..TURNS { CNOT(qs[i % 5], qs[(i + «1¦5») % 5]); }",
    "downwards": "for i in TURNS..-3..0 { CNOT(qs[i % «4¦5»], qs[4]); }",
    "nested": "for _ in 1..TURNS { for _ in 1..TURNS { for i in 0..4 {"
    " for j in «i + 1¦i»..4 { CZ(qs[i], qs[j]); } } } }",
    "tables": "let (us, vs) = ([0, 3, 2], [1, 0, «4¦2»]);"
    " for k in 0..TURNS { CZ(qs[us[k % 3]], qs[vs[k % 3]]); }",
    "walk": "mutable at = 0; for _ in 1..TURNS { CNOT(qs[at], qs[«(at + 1) % 5¦1»]);"
    " if MResetZ(qs[at]) == One { at = (at + 1) % 5; } }",
    "long steps": "for i in 0..1000003..TURNS * 1000 { CNOT(qs[i % «4¦5»], qs[4]); }",
    "congruential": "mutable s = 1; for _ in 1..TURNS { s = s * 48271 % 2147483647;"
    " CNOT(qs[s % «4¦5»], qs[4]); }",
    "late": "for i in 0..TURNS { CNOT(qs[i / «300000000000¦250000000000»], qs[4]); }",
}


def found(text):
    return codes(search(Source("a.ll", text), Limits(unroll=300_000)))


@pytest.fixture(scope="module")
def compile_adaptive():
    qsharp.init(target_profile=qsharp.TargetProfile.Adaptive)
    return lambda body: str(qsharp.compile(f"{{ use qs = Qubit[5]; {body} M(qs[0]) }}"))


@pytest.mark.parametrize("name", LOOPS)
def test_loops_that_qdk_keeps(name, compile_adaptive):
    before, _, rest = LOOPS[name].replace("TURNS", str(TURNS)).partition("«")
    forms, _, after = rest.partition("»")
    safe, faulty = (compile_adaptive(before + form + after) for form in forms.split("¦"))
    assert found(safe) == set()
    assert CLONE in found(faulty)


def doubling(leaf, main="call i64 @f0(i64 1, q0)", rest=""):
    """Functions that each call the next one twice, with other numbers, down to `leaf`."""
    header = "define i64 @f{}(i64 %n, ptr %x) {{ |"
    functions = "".join(
        header.format(level) + "%m = mul i64 %n, 2 | %k = add i64 %m, 1"
        f"| call i64 @f{level + 1}(i64 %m, ptr %x) | %r = call i64 @f{level + 1}(i64 %k, ptr %x)"
        "| ret i64 %r | } |"
        for level in range(DEPTH)
    )
    return module(main, f"{functions}{header.format(DEPTH)}{leaf} | ret i64 0 | }} | {rest}")


def test_a_shared_function_is_proved_once():
    leaf = "%i = urem i64 %n, 3 | %j = add i64 %i, 1 | %y = inttoptr i64 %j to ptr"
    assert found(doubling(leaf + "| cx!(ptr %x, ptr %y) | mz!(ptr %x, q0)")) == set()


def test_a_summary_does_not_cover_other_qubits():
    calls = "call i64 @f0(i64 1, q0) | call i64 @f0(i64 1, q1)"
    assert CLONE in found(doubling("cx!(ptr %x, q1)", calls))


def test_a_summary_does_not_cover_numbers_that_it_was_not_proved_for():
    last = 2 ** (DEPTH + 1) - 1
    leaf = f"%c = icmp eq i64 %n, {last} | %y = select i1 %c, q0, q1 | cx!(ptr %x, ptr %y)"
    assert found(doubling(leaf)) == {"limit"}


# Each leaf changes something that its caller then reads, so a summary must not hide the change.
@pytest.mark.parametrize(
    ("leaf", "before", "after"),
    [
        (
            "mz!(ptr %x, q0)",
            "%was = call i1 @rt.read_result(q0)",
            "%is = call i1 @rt.read_result(q0) | %c = xor i1 %was, %is",
        ),
        ("call void @foreign()", "store i1 false, ptr @g", "%c = load i1, ptr @g"),
        ("store i1 true, ptr @g", "store i1 false, ptr @g", "%c = load i1, ptr @g"),
    ],
    ids=["a result", "foreign code", "a variable"],
)
def test_a_summary_keeps_what_the_call_changes(leaf, before, after):
    call = "| call i64 @f30(i64 1, q0) |"
    main = f"{call}{before}{call}{after} | %y = select i1 %c, q1, q2 | cx!(q1, ptr %y)"
    assert found(doubling(leaf, main, "@g = global i1 false")) & {CLONE, UNPROVEN, "limit"}


def test_a_fault_after_a_call_that_does_not_return_is_not_called_real():
    leaf = "%c = icmp eq i64 %n, 1 | br i1 %c, label %stop, label %go | stop: | unreachable | go:"
    main = (
        "call i64 @f0(i64 1, q0) | %c = coin | %n = zext i1 %c to i64 | call i64 @g(i64 5)"
        "| call i64 @g(i64 %n) | %y = select i1 %c, q1, q2 | cx!(q1, ptr %y)"
    )
    wrapper = "define i64 @g(i64 %n) { | call i64 @f0(i64 1, q0) | call i64 @f40(i64 %n, q0)"
    assert CLONE not in found(doubling(leaf, main, wrapper + "| ret i64 0 | }"))
