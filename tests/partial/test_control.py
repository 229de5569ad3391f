"""Branches, jumps and loops that depend on measurements."""

import pytest

from qsharp_core.partial import residual as r
from qsharp_core.partial.residual import Capability
from support import measured_programs
from support.effort import tries
from support.replay import ADAPTIVE, BASE, FORWARD, KERNELS, agree, count, main, residual_of


@pytest.mark.parametrize("seed", tries(16))
def test_a_random_program_does_what_the_evaluator_does(seed):
    text = measured_programs.program(seed)
    agree(text, ADAPTIVE, runs=10)
    agree(text, KERNELS, runs=4)


def test_a_program_that_only_prints_its_measurements_fits_the_base_profile():
    body = """
        mutable (text, ones) = ("", []);
        for i in 0..2 { if M(qs[i]) == One { text += "1"; ones += [i]; } }
        Message($"{text} {ones} {Sqrt(IntAsDouble(MeasureInteger(qs)))}");
        Std.Diagnostics.DumpMachine();
        MResetEachZ(qs)"""
    residual = agree(main(body, "Result[]"), BASE)
    assert {type(each) for each in residual.body} <= {r.Measure, r.Reset}


def test_comparing_a_result_takes_no_branch():
    residual = agree(main("ResultAsBool(M(q))", "Bool"))
    assert [type(each) for each in residual.body] == [r.Measure, r.Compute]


def test_many_measured_branches_cost_in_proportion():
    body = """
        mutable (a, b, n) = (qs[0], qs[1], 0);
        for _ in 1..{} {{ if Coin() {{ (a, b) = (b, a); n += 1; }} CNOT(a, b); }}
        n"""
    small, large = (agree(main(body.format(size), "Int"), runs=3) for size in (20, 200))
    assert count(large, object) <= 11 * count(small, object)


@pytest.mark.parametrize(
    "loop",
    [
        "repeat { CNOT(qs[0], qs[1]); n += 1; } until Coin();",
        "mutable r = One; while r == One { CNOT(qs[0], qs[1]); r = M(q); }",
        "while true { CNOT(qs[0], qs[1]); n += 1; if Coin() { return -n; } }",
        "repeat { CNOT(qs[0], qs[1]); n += 1; } until Coin() or n == 3;",
        "for i in 1..1000000000000 { CNOT(qs[0], qs[1]); n = i; if Coin() { break; } }",
        "mutable (a, b) = (0, 1); while Coin() { CNOT(qs[0], qs[1]); (a, b) = (b, a + b); } n = a;",
    ],
)
def test_a_loop_that_ends_on_a_measurement_is_kept_with_one_copy_of_its_body(loop):
    residual = agree(main(f"mutable n = 0; {loop} n", "Int"))
    assert count(residual, r.Loop) == 1
    assert (
        sum(bool(gate.controls) for gate in r.instructions(residual.body) if type(gate) is r.Gate)
        == 1
    )


@pytest.mark.parametrize(
    "loop",
    [
        "while n < 3 and Coin() { X(qs[n]); n += 1; }",
        "while n < 3 { X(qs[n]); if Coin() { break; } n += 1; }",
        "mutable rs = []; repeat { rs += [M(q)]; } until Coin() or Length(rs) == 12; "
        "n = Length(rs);",
        "for i in 0..MeasureInteger(qs[0..1]) { X(qs[i]); n += i; }",
        "for i in MeasureInteger(qs[0..1])..-1..1 { X(qs[i]); }",
        "for p in qs[0..MeasureInteger(qs[0..1])] { X(p); }",
    ],
)
@pytest.mark.parametrize("target", [ADAPTIVE, FORWARD], ids=["adaptive", "forward"])
def test_a_bounded_loop_over_qubits_is_unrolled(loop, target):
    residual = agree(main(f"mutable n = 0; {loop} n", "Int"), target)
    assert Capability.LOOPS not in residual.uses


NESTS = [
    "while Coin() {{ n += 1; {} }}",
    "mutable k = 0; while Coin() {{ k += 1; {} }} n += k;",
    "mutable k = 0; while Coin() and k < 4 {{ X(qs[k]); k += 1; {} }}",
    "Reset(q); mutable r = M(q); while r == One {{ {{ {} }} r = M(q); }}",
    "mutable k = 0; while k < 3 {{ k += 1; if Coin() {{ break; }} {} }} n += k;",
    "mutable k = 0; repeat {{ k += 1; if Coin() {{ {} }} }} until Coin() or k > 2; n += k;",
]


@pytest.mark.parametrize("level", NESTS)
def test_a_deep_nest_of_measured_loops_is_not_followed_twice_at_each_level(level):
    nest = "X(q);"
    for _ in range(18):
        nest = level.format(nest)
    assert count(agree(main(f"mutable n = 0; {nest} n", "Int"), runs=3), r.Loop) == 18


def test_a_long_while_loop_around_a_measurement_is_kept():
    body = "mutable (i, n) = (0, 0); while i < {} {{ i += 1; n += Coin() ? 1 | 0; }} n"
    assert count(agree(main(body.format(100), "Int"), runs=2), r.Loop) == 0
    assert count(residual_of(main(body.format(10**12), "Int")), r.Loop) == 1


@pytest.mark.parametrize("bounds", ["1..n", "n..3..9", "n..-2..-3", "2..3..n"])
def test_a_loop_with_an_unbounded_measured_range_runs_both_ways(bounds):
    turn = f"""operation Turn(n : Int, q : Qubit) : Unit is Adj {{
        for i in {bounds} {{ Rx(IntAsDouble(i), q); }} }}"""
    body = "mutable n = 0; while Coin() { n += 2; } Turn(n, q); Adjoint Turn(n, q);"
    assert count(agree(main(body) + turn, runs=40), r.Loop) == 3


def test_the_counter_of_a_kept_loop_does_not_wrap_round():
    body = """mutable (n, passes) = (9223372036854775807, 0);
        while Coin() { n -= 1; }
        for _ in 0..4611686018427387904..n { passes += 1; if passes > 5 { break; } }
        passes"""
    agree(main(body, "Int"), runs=4)


def test_a_measured_step_is_a_branch_for_each_of_its_cases():
    agree(main("for i in 0..(Coin() ? 1 | 2)..3 { X(qs[i]); }"), FORWARD)


@pytest.mark.parametrize(
    ("body", "loops"),
    [
        ("let k = MeasureInteger(qs); return k > 5 ? Again(n, qs) | k;", 1),
        ("H(qs[0]); if Coin() { return Again(n + 1, qs); } n", 1),
        ("for q in qs { if M(q) == One { return Again(2 * n, qs); } } n", 1),
        ("IsEmpty(qs) or M(qs[0]) == One ? n | Again(n + 1, qs[1...])", 0),
        ("if n == 3 { return n; } use a = Qubit(); let _ = Coin(); Again(n + 1, [a] + qs)", 0),
    ],
)
def test_a_call_of_itself_that_ends_a_callable_is_a_loop(body, loops):
    again = f"operation Again(n : Int, qs : Qubit[]) : Int {{ {body} }}"
    assert count(agree(main("Again(1, qs)", "Int") + again), r.Loop) == loops


def test_recursion_on_a_measured_number_ends_with_its_cases():
    down = "function Down(n : Int) : Int { if n == 0 { return 0; } 2 + Down(n - 1) }"
    agree(main("Down(MeasureInteger(qs[0..2]))", "Int") + down, FORWARD)


def test_a_failure_under_a_measurement_is_left_to_run_time():
    residual = agree(main('if Coin() { fail "unlucky"; } X(q);'))
    [failure] = (each for each in r.instructions(residual.body) if isinstance(each, r.Fail))
    assert failure.message == "program failed: unlucky"
    assert residual.uses == Capability.BRANCHING | Capability.EXITS


@pytest.mark.parametrize(
    "check",
    [
        'Std.Diagnostics.Fact(Coin(), "heads");',
        "X(qs[MeasureInteger(qs)]);",
        "X(qs[3 / MeasureInteger(qs[0..1])]);",
        "if Coin() { X(qs[9]); }",
        "for i in 0..4 { if M(qs[i]) == One { break; } }",
        "if Coin() { if Coin() { return (); } X(qs[9]); } H(q);",
    ],
)
def test_a_check_is_enforced_where_the_target_can_fail_and_left_out_where_it_cannot(check):
    assert count(agree(main(check)), r.Fail) == 1
    assert count(agree(main(check), FORWARD), r.Fail) == 0


def test_a_fact_about_the_simulator_is_left_out():
    text = main('Std.Diagnostics.Fact(Std.Diagnostics.CheckZero(q), "clean"); X(q);')
    assert [type(each) for each in residual_of(text).body] == [r.Gate]
