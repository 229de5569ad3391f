"""Whole files through the public interface: other compilers' output, bitcode, and broken input."""

import random
import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from threading import Barrier, BrokenBarrierError
from unittest.mock import patch

import pytest
from llvmlite import binding

from qsharp_core.backends.verify import Bitcode, is_bitcode, verify
from qsharp_core.backends.verify.search import search
from qsharp_core.backends.verify.symbolic import clock
from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.source import Source
from support.effort import tries
from support.oracle import qsharp
from support.qir_text import codes, module, verdict

CASES = sorted((Path(__file__).parents[1] / "cases" / "qir").glob("*.ll"))
PROFILES = ["Base", "Adaptive_RI", "Adaptive_RIF", "Adaptive"]
NESTED = module(
    "call void @outer(q1)",
    "define void @outer(ptr %x) { | call void @inner(ptr %x, ptr %x) | ret void | }"
    "| define void @inner(ptr %x, ptr %y) { | start: | cx!(ptr %x, ptr %y) | ret void | }",
)
CLASSIC = """\
%Qubit = type opaque
%Array = type opaque
%Tuple = type opaque
declare %Qubit* @__quantum__rt__qubit_allocate()
declare %Tuple* @__quantum__rt__tuple_create(i64)
declare void @__quantum__qis__cnot__body(%Qubit*, %Qubit*)
define internal void @"a name"(%Qubit*) #0 {
  call %Qubit* @__quantum__rt__qubit_allocate()
  %3 = tail call %Tuple* @__quantum__rt__tuple_create(
      i64 mul nuw (i64 ptrtoint (i1** getelementptr (i1*, i1** null, i32 1) to i64), i64 2))
  %4 = bitcast %Tuple* %3 to { %Qubit*, %Qubit* }*
  %5 = getelementptr inbounds { %Qubit*, %Qubit* }, { %Qubit*, %Qubit* }* %4, i32 0, i32 1
  store %Qubit* %2, %Qubit** %5, align 8 ; a comment with "mul ("
  br label %6
  %7 = load %Qubit*, %Qubit** %5, align 8, !note !0
  call void @__quantum__qis__cnot__body(%Qubit* nonnull %7, %Qubit* OTHER) nounwind
  ret void
}
attributes #0 = { "EntryPoint" }
!0 = !{}
"""


def bitcode(text):
    return binding.parse_assembly(text).as_bitcode()


def from_qdk(body):
    return str(qsharp.compile(f"{{ use (a, c) = (Qubit(), Qubit()); {body} M(a) }}"))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_case_as_text_and_as_bitcode(case):
    text = case.read_text()
    expected = set(re.findall(r"expect: (qubit-\S+)", text))
    marked = {n for n, line in enumerate(text.splitlines(), 1) if line.endswith("; here")}
    result = verdict(text)
    assert codes(result) == expected
    assert all(diagnostic.span.line in marked for diagnostic in result.diagnostics)
    assert codes(verify(Bitcode("a.bc", bitcode(text)), Limits())) == expected


@pytest.mark.parametrize("profile", PROFILES)
def test_what_qdk_emits(profile):
    qsharp.init(target_profile=getattr(qsharp.TargetProfile, profile))
    assert codes(verdict(from_qdk("let b = a; CNOT(a, b);"))) == {"qubit-clone"}
    safe = verdict(from_qdk("for b in [c, c] { CNOT(a, b); }"))
    assert safe.diagnostics == ()
    assert safe.proved > 0


@pytest.mark.parametrize(("other", "expected"), [("%0", set()), ("%2", {"qubit-clone"})])
def test_classic_syntax(other, expected):
    assert codes(verdict(CLASSIC.replace("OTHER", other))) == expected


def test_finding_in_bitcode_names_rule_block_and_chain():
    data = bitcode(NESTED)
    assert is_bitcode(data)
    assert not is_bitcode(NESTED.encode())
    (finding,), *counts = verify(Bitcode("a.bc", data), Limits())
    assert finding.message == (
        "CG_OP: `__quantum__qis__cx__body` is given one qubit twice, in `@inner`, block `%start`"
    )
    assert finding.notes == ("call chain: @main -> @outer -> @inner",)
    assert [label.span.text.split("(")[0] for label in finding.labels] == [
        "call void @inner",
        "call void @outer",
    ]
    assert counts == [0, 1, 0]


def test_finding_gives_inputs_that_bring_it_about():
    text = module("%x = inttoptr i64 %n to ptr | cx!(ptr %x, q5)", parameters="i64 %n")
    assert "for example when %n = 5" in verdict(text).diagnostics[0].notes


def test_syntax_error_is_located():
    (error,) = verdict("define void @f() {\n  ret void\n}\n@é = oops\n").diagnostics
    assert (error.code.name, error.span.line) == ("invalid-llvm", 4)


@pytest.mark.parametrize(
    "text",
    [
        module("%x = add i64 %y, 1 | %y = add i64 %x, 1"),
        module("h!(q0)") + "\0 anything",
        "@g = global " + "[1 x " * 200_000,
        module("%x = add i64 %y, 1 | %y = add i64 1, 1")
        + '!llvm.module.flags = !{!0}\n!0 = !{i32 2, !"Debug Info Version", i32 3}',
    ],
    ids=["ill formed", "NUL", "overflows LLVM's stack", "aborts LLVM"],
)
def test_broken_text(text):
    assert codes(verdict(text)) == {"invalid-llvm"}


@pytest.mark.parametrize("text", ["", "; ModuleID = 'a'\n", "declare void @f()\n"])
def test_module_without_a_function_is_refused(text):
    for result in verdict(text), verify(Bitcode("a.bc", bitcode(text)), Limits()):
        (error,) = result.diagnostics
        assert "defines no function" in error.message


@pytest.mark.parametrize("body", ["fence seq_cst", "call void @f(ptr byval(ptr) null)"])
def test_valid_llvm_beyond_the_verifier_is_unproven(body):
    assert codes(verdict(module(body))) == {"qubit-unproven"}


def test_runaway_calls_meet_the_limit():
    tree = "".join(
        f"define void @f{n}() {{ | call void @f{n + 1}() | call void @f{n + 1}() | ret void | }} |"
        for n in range(60)
    )
    tree += "@g = global i1 0 | define void @f60() { | store i1 1, ptr @g | ret void | }"
    assert codes(verdict(module("call void @f0()", tree), Limits(unroll=5_000))) == {"limit"}
    faulty = verdict(module("cx!(q0, q0) | call void @f0()", tree), Limits(unroll=5_000))
    assert codes(faulty) == {"qubit-clone", "limit"}


@pytest.mark.parametrize(
    "work",
    [
        "%big = call ptr @rt.array_concatenate(ptr %qs, ptr %qs)",
        "call void @qis.x__ctl(ptr %qs, ptr %t)",
        "call void @rt.qubit_array_allocate(i64 500, ptr %s, ptr null)",
    ],
)
def test_an_instruction_on_a_long_array_counts_as_many_steps(work):
    body = "|".join(work.replace("%big", f"%big{n}") for n in range(100))
    text = module("%qs = new[500] | %t = new | %s = alloca [500 x ptr] |" + body)
    assert codes(search(Source("a.ll", text), Limits(unroll=10_000))) == {"limit"}


def test_threads_do_not_share_a_budget():
    loop = (
        "br label %top | top: | %i = phi i64 [0, %entry], [%j, %top] | %j = add i64 %i, 1"
        "| %x = inttoptr i64 %i to ptr | cx!(ptr %x, q5000) | %go = icmp slt i64 %j, 4000"
        "| br i1 %go, label %top, label %out | out:"
    )
    job = partial(search, Source("a.ll", module(loop)), Limits(unroll=10_000))
    alone, turns = job(), Barrier(2)
    tick = clock.tick

    def take_turns():
        """Each thread lets the other run at every step, until one of them has finished."""
        with suppress(BrokenBarrierError):
            turns.wait()
        return tick()

    def finish(_):
        try:
            return job(), tick()
        finally:
            turns.abort()

    with patch.object(clock, "tick", take_turns), ThreadPoolExecutor(2) as pool:
        assert list(pool.map(finish, range(2))) == [(alone, 0)] * 2
    assert alone == ((), 1, 0, 0)


def test_length_alone_does_not_meet_the_limit():
    text = module("|".join(f"mz!(q0, q{n}) | h!(q0)" for n in range(1000)))
    assert search(Source("a.ll", text), Limits(unroll=100)) == ((), 2000, 0, 0)


def test_damaged_bitcode_gets_a_verdict():
    rng, data, seen = random.Random(0), bitcode(NESTED), set()
    for _ in range(12):
        damaged = bytearray(data)
        damaged[rng.randrange(4, len(data))] ^= 1 << rng.randrange(8)
        seen |= codes(verify(Bitcode("a.bc", bytes(damaged)), Limits()))
    assert seen >= {"invalid-llvm", "qubit-clone"}
    assert codes(verify(Bitcode("a.bc", data[:40]), Limits())) == {"invalid-llvm"}


def mutated(rng, text):
    """Swap a token for another of its sort, or drop, repeat or move a line."""
    if rng.random() < 0.3:
        lines = text.splitlines()
        moved = lines.pop(rng.randrange(len(lines)))
        for _ in range(rng.randrange(3)):
            lines.insert(rng.randrange(len(lines)), moved)
        return "\n".join(lines)
    sort = rng.choice([r"%[\w.]+", r"@\w+", r"(?<= )-?\d+\b", r"\b(i\d+|ptr|void|double)\b"])
    tokens = list(re.finditer(sort, text))
    if not tokens:
        return text
    old = rng.choice(tokens)
    new = rng.choice([rng.choice(tokens)[0]] * 6 + ["null", "undef", "-1", "i8", str(2**62)])
    return text[: old.start()] + new + text[old.end() :]


def test_mutants_that_llvm_accepts_get_a_verdict():
    rng, texts, seen = random.Random(0), [case.read_text() for case in CASES], set()
    for _ in tries(250):
        text = mutated(rng, rng.choice(texts))
        try:
            binding.parse_assembly(text).verify()
        except RuntimeError:
            continue
        try:
            diagnostics = search(Source("a.ll", text), Limits())[0]
        except Rejected as rejected:
            diagnostics = rejected.diagnostics
        seen |= {diagnostic.code.name for diagnostic in diagnostics if diagnostic.message}
    assert seen >= {"qubit-clone", "qubit-released", "qubit-release", "qubit-unproven"}
