"""The kernels target: classical code around quantum basic blocks."""

from pathlib import Path

import pytest

from qsharp_core.partial import residual as r
from support.replay import KERNELS, agree, count, main, residual_of

PROBE = """
// qsc: kernel
operation Probe(angle : Double, turns : Int) : Int {
    use a = Qubit();
    Rx(angle, a);
    let first = M(a) == One ? 1 | 0;
    for _ in 1..turns { Rz(angle / 2.0, a); Ry(0.25, a); }
    if M(a) == One { return first + 2; }
    first
}
"""


def blocks_of(body, type_="Unit"):
    residual = agree(main(body, type_) + PROBE, KERNELS, runs=4)
    assert count(residual, r.Gate | r.Measure | r.Reset) == 0
    for block in residual.blocks:
        assert all(isinstance(each, r.Quantum) for each in block.body)
    return residual


@pytest.mark.parametrize(
    ("host", "loops", "calls"),
    [
        ("for i in 1..5 { let _ = Probe(IntAsDouble(i), 2); }", 0, 5),
        ("for _ in 1..5 { x += IntAsDouble(Probe(x, 2)); }", 0, 5),
        ("for i in 1..500 { x += IntAsDouble(Probe(x / IntAsDouble(i), 2)); }", 1, 1),
        ("mutable i = 0; while i < 500 { i += 1; x += IntAsDouble(Probe(x, 2)); }", 1, 1),
        ("while Probe(x, 2) > 0 { x *= 0.5; }", 1, 1),
        ("let _ = ForEach(Probe(_, 2), [0.5, 1.5, 2.5]);", 0, 3),
        ("mutable all = []; for i in 1..20 { all += [Probe(IntAsDouble(i), 2)]; }", 0, 20),
    ],
)
def test_a_kernel_is_compiled_once_with_its_angles_as_parameters(host, loops, calls):
    residual = blocks_of(f"mutable x = 1.0; {host} x", "Double")
    [block] = residual.blocks
    assert (block.name, len(block.parameters), len(block.results)) == ("Probe", 2, 2)
    assert (count(residual, r.Loop), count(residual, r.Invoke)) == (loops, calls)


def test_a_long_host_loop_is_unrolled_if_the_kernel_needs_its_counter():
    residual = blocks_of("for i in 0..19 { let _ = Probe(1.0, i % 2); }")
    assert [block.name for block in residual.blocks] == ["Probe", "Probe.2"]
    assert count(residual, r.Invoke) == 20


def test_a_long_loop_in_a_kernel_is_unrolled_while_that_of_its_host_is_kept():
    sample = """// qsc: kernel
        operation Sample(x : Double, q : Qubit) : Int {
            mutable ones = 0;
            for _ in 1..1100 { Rx(x, q); if MResetZ(q) == One { ones += 1; } }
            ones
        }"""
    host = "mutable x = 1.0; for _ in 1..1000 { x += IntAsDouble(Sample(x, q)); } x"
    residual = residual_of(main(host, "Double") + sample, KERNELS)
    assert (count(residual, r.Loop), count(residual, r.Invoke)) == (1, 1)


def test_gates_outside_kernels_are_grouped_until_one_needs_a_measurement():
    body = """
        H(q);
        let angle = M(q) == One ? 0.5 | 1.0;
        X(qs[1]);
        Rx(angle, q);
        if M(q) == One { Y(q); Z(q); }"""
    assert [len(block.body) for block in blocks_of(body).blocks] == [3, 2, 2]


def test_the_variational_sample_is_one_block_in_a_loop():
    sample = Path(__file__).parents[2] / "samples" / "Variational.qs"
    residual = agree(sample.read_text(), KERNELS, runs=3)
    assert [(block.name, len(block.parameters)) for block in residual.blocks] == [("Estimate", 1)]
    assert count(residual, r.Loop) == 1
