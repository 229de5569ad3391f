"""Large programs: counted loops are kept, and repeated calls are shared."""

import re

import pytest

from qsharp_core.partial import calls, pipeline
from qsharp_core.partial import residual as r
from qsharp_core.partial.residual import Capability, Target
from qsharp_core.qsc.stack import on_deep_stack
from support import looping_programs
from support.effort import tries
from support.replay import ADAPTIVE, KERNELS, agree, count, main, refusal, residual_of

NO_EXITS = Target("this target", ADAPTIVE.capabilities & ~Capability.EXITS)


@pytest.fixture
def every_program_is_large(monkeypatch):
    monkeypatch.setattr(pipeline, "SMALL_PROGRAM", 1)


def size_of(residual):
    bodies = [residual.body, *(each.body for each in residual.functions)]
    return sum(1 for body in bodies for _ in r.instructions(body))


def test_a_program_is_unrolled_until_it_is_large():
    body = "for _ in 1..{} {{ H(q); }}"
    assert count(residual_of(main(body.format(9_999))), r.Gate) == 9_999
    assert count(residual_of(main(body.format(10_000))), r.Gate) == 1


@pytest.mark.parametrize(
    "loop",
    [
        "for _ in 1..N { Rx(0.001, q); }",
        "for i in N..-3..1 { Rz(0.5 / IntAsDouble(i), q); }",
        "within { for i in 0..N { Rx(IntAsDouble(i), q); } } apply { H(q); }",
        "for _ in 1..N { for p in qs { H(p); } for i in 0..2 { CNOT(qs[i], qs[i + 1]); } }",
        "for _ in 1..N { H(q); if MResetZ(q) == One { n += 1; } }",
        "for _ in 1..N { use a = Qubit(); CNOT(q, a); n += M(a) == One ? 1 | 0; }",
        "for i in 0..N { Rx([0.1, 0.7, 0.2][i % 3], qs[i % 4]); }",
        "for i in 0..N { CNOT(qs[i % 4], qs[(i + 1) % 4]); }",
        "for i in 0..N { H([qs[2], q, qs[3]][i % 3]); }",
        "for i in 0..N { R([PauliX, PauliZ, PauliX][i % 3], 0.1, q); [H, T][i &&& 1](q); }",
        "for i in 0..N { if i % 5 == 4 { X(q); } }",
        "for i in 0..N { for j in 0..i % 7 { T(qs[j / 2]); } }",
        "mutable c = [0, 0, 0]; for i in 0..N { if Coin() { c[i % 3] += 1; } } n = c[1];",
        "mutable x = 1.0; for _ in 1..N { x *= 0.999; Rx(x, q); }",
        "while n < N { H(qs[n % 4]); n += 1; }",
        "repeat { H(q); n += 2; } until n > N;",
        "if Coin() { Std.Canon.ApplyOperationPowerA(N, ApplyToEachA(T, _), qs); }",
        "while Coin() { for _ in 1..N { S(q); } }",
    ],
)
def test_size_does_not_grow_with_the_number_of_passes(loop, every_program_is_large):
    text = main(f"mutable n = 0; {loop} n", "Int")
    texts = [re.sub(r"\bN\b", str(passes), text) for passes in (800, 10**12)]
    short, long = agree(texts[0], runs=1), residual_of(texts[1])
    assert size_of(long) == size_of(short) < 120


def test_a_nest_of_short_loops_is_kept():
    nest = "T(q);"
    for _ in range(14):
        nest = f"for _ in 1..5 {{ H(q); {nest} }}"
    assert size_of(residual_of(main(nest))) < 600


@pytest.mark.parametrize(
    "loop",
    [
        "ApplyToEach(H, w);",
        "for i in 0..n - 2 { for j in i + 1..n - 1 { CZ(w[i], w[j]); } }",
        "Adjoint ApplyQFT(w[0..59]); ApplyToEach(X, w[...-1...]);",
        "for (a, b) in Zipped(w[0..2...], w[1..2...]) { CNOT(a, b); SWAP(a, b); }",
        "for row in Chunks(4, w) { for i in 0..2 { CNOT(row[i], row[i + 1]); } }",
        "for (p, x) in Zipped(w, MappedOverRange(i -> i * i, 1..n)) { Ry(IntAsDouble(x), p); }",
        "for i in 0..n - 3 { ApplyCNOTChain(w[i..i + 2]); ApplyToEach(T, w[i + 2..-2..i]); }",
        "for i in 0..n - 1 { Rx(Cos(IntAsDouble(i) / 7.0), w[i]); }",
    ],
)
def test_a_loop_over_a_wide_register_needs_no_check(loop, every_program_is_large):
    width = 100 if "for j" in loop else 1000
    residual = agree(main(f"let n = {width}; use w = Qubit[n]; {loop}"), NO_EXITS, runs=1)
    assert not residual.dropped_checks
    assert size_of(residual) < 150
    assert all(each.is_counted for each in r.instructions(residual.body) if type(each) is r.Loop)


def test_a_kept_loop_fails_where_the_evaluator_does(every_program_is_large):
    assert count(agree(main("for i in 0..999 { X(qs[i / 100]); }"), runs=1), r.Fail) == 1
    assert (
        count(agree(main("for i in 0..999 { CZ(q, qs[(i / 100 + 1) % 4]); }"), runs=1), r.Fail) == 1
    )


@pytest.mark.parametrize(
    "body",
    [
        "mutable n = 0; for _ in 1..500 { H(q); n += 1; } use w = Qubit[n]; H(w[499]);",
        "mutable rs = []; for _ in 1..500 { rs += [M(q)]; } if rs[499] == One { X(q); }",
        "mutable p = q; for i in 1..500 { H(p); p = qs[i % 4]; } X(p);",
        "for i in 1..5000 { Rx(Sin(IntAsDouble(i)), q); }",
    ],
)
def test_a_loop_that_cannot_be_kept_is_unrolled_beside_one_that_can(body, every_program_is_large):
    assert count(agree(main(body + "for _ in 1..999 { T(q); }"), runs=2), r.Loop) == 1


def test_a_loop_that_can_be_neither_kept_nor_unrolled_is_past_the_limit():
    body = "mutable n = 0; for _ in 1..1000000000 { H(q); n += 1; } use w = Qubit[n % 1000];"
    assert refusal(main(body)).code.name == "limit"
    assert refusal(main("while true { H(q); }")).code.name == "limit"


@pytest.mark.parametrize(
    ("signature", "base", "step"),
    [
        ("Unit", "CNOT(qs[0], qs[1]); T(qs[1]);", "Tree(n - 1, x, qs); Tree(n - 1, x, qs);"),
        ("Unit", "Rx(x, qs[0]);", "Tree(n - 1, x / 3.0, qs); Tree(n - 1, x + 1.0, qs);"),
        ("Unit", "H(qs[0]);", "Tree(n - 1, x, qs); Tree(n - 1, x, Reversed(qs));"),
        ("Int", "Coin() ? 1 | 0", "Tree(n - 1, x, qs) + Tree(n - 1, x, qs)"),
        (
            "Unit",
            'Std.Diagnostics.Fact(MeasureInteger(qs) + MeasureInteger(qs) > 0, "unlucky");',
            "Tree(n - 1, x, qs); Tree(n - 1, x, qs);",
        ),
    ],
)
def test_a_repeated_call_is_shared(signature, base, step, every_program_is_large):
    tree = f"""operation Tree(n : Int, x : Double, qs : Qubit[]) : {signature} {{
        if n == 0 {{ {base} }} else {{ {step} }} }}"""
    assert agree(main("Tree(8, 0.5, qs)", signature) + tree, runs=2).functions
    assert size_of(residual_of(main("Tree(28, 0.5, qs)", signature) + tree)) < 3000


def test_a_call_is_inlined_once_and_then_shared(every_program_is_large):
    big = f"operation Big(q : Qubit) : Unit {{ {'H(q); T(q); ' * 50} }}"
    residual = agree(main("Big(q);" * 5) + big, runs=1)
    assert (count(residual, r.Gate), count(residual, r.Apply)) == (100, 4)


def test_a_target_gets_only_what_it_has(every_program_is_large):
    body = "for i in 0..999 { Rx([0.1, 0.7, 0.2][i % 3], qs[i % 4]); }"
    for lacking in (Capability.TABLES, Capability.INDEXED_QUBITS, Capability.FLOATS):
        target = Target("this target", ADAPTIVE.capabilities & ~lacking)
        assert agree(main(body), target, runs=1).uses in target.capabilities


def test_a_check_that_is_dropped_either_way_does_not_keep_a_loop_unrolled(every_program_is_large):
    body = 'for _ in 1..999 { H(q); Std.Diagnostics.Fact(M(q) == Zero, "heralded"); }'
    residual = residual_of(main(body), NO_EXITS)
    assert (count(residual, r.Loop), len(residual.dropped_checks)) == (1, 1)


def test_parallel_gives_each_pass_a_new_qubit(every_program_is_large):
    def qubits(section):
        body = "for _ in 1..100 { use a = Qubit(); H(a); if MResetZ(a) == One { X(q); } }"
        return residual_of(main(f"{section} {{ {body} }} use last = Qubit[2];")).qubits - 4

    assert [qubits(each) for each in ("", "parallel", "parallel within 7")] == [2, 100, 7]


@pytest.mark.parametrize("seed", tries(6))
def test_a_random_program_of_long_loops_does_what_the_evaluator_does(seed, every_program_is_large):
    agree(looping_programs.program(seed), [ADAPTIVE, NO_EXITS, KERNELS][seed % 4 % 3], runs=2)


DOWN = "operation Down(n : Int, q : Qubit) : Unit {{ if n > 0 {{ H(q); Down(n - 1, q); {} }} }}"


@pytest.mark.parametrize(("before", "most"), [("", 0), ("for p in qs { X(p); }", 70)])
def test_a_deep_linear_recursion_is_left_to_the_evaluator(monkeypatch, before, most):
    inlined, inline = [], calls.CallInterpreter._call

    def counting(self, *arguments):
        inlined.append(arguments)
        return inline(self, *arguments)

    monkeypatch.setattr(calls.CallInterpreter, "_call", counting)
    monkeypatch.setattr(pipeline, "SMALL_PROGRAM", 1)
    residual = on_deep_stack(
        lambda: residual_of(main(f"{before} Down(200, q);") + DOWN.format("T(q);"))
    )
    assert count(residual, r.Gate) >= 400
    assert len(inlined) <= most


@pytest.mark.parametrize("after", ["for _ in 1..1000 { T(q); }", "Large(q);"])
def test_what_follows_the_call_in_a_deep_recursion_is_still_shortened(
    every_program_is_large, after
):
    large = f"operation Large(q : Qubit) : Unit {{ {'T(q); H(q);' * 500} }}"
    residual = on_deep_stack(lambda: residual_of(main("Down(80, q);") + DOWN.format(after) + large))
    assert size_of(residual) < 5_000
