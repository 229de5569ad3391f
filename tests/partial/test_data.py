"""Values that depend on measurements, and the qubits behind them."""

import pytest

from qsharp_core.gates import Unitary
from qsharp_core.partial import residual as r
from qsharp_core.partial.residual import Capability
from qsharp_core.terms import ExternKind
from qsharp_core.types import DOUBLE, INT, RESULT
from support.replay import BASE, FORWARD, KERNELS, agree, count, main, residual_of


@pytest.mark.parametrize(
    ("type_", "value"),
    [
        ("Int", "-k + ~~~k * 3 - k / 2 + (k - 2) % 2"),
        ("Int", "(5 <<< (k - 2)) + (-64 >>> k) + (k ||| 4)"),
        ("Int", "k ^ 3 + 2 ^ k + 3 ^ k"),
        ("Int", "9223372036854775807 + k"),
        ("Int", "Round(IntAsDouble(k) / 2.0) + Floor(-IntAsDouble(k) / 2.0) + AbsI(1 - k)"),
        ("Int", 'Length(qs[k...]) + Length([0, size = k]) + Length($"a" == "a" ? [1] | [])'),
        ("Int", "[10, 20, 30, 40][-1 - k]"),
        ("Int", "Fold((sum, i) -> sum + i * k, 0, [1, 2, 3])"),
        ("Int", "(k > 1 ? x -> x + k | x -> x * 2)(5)"),
        ("Int", "BitSizeI(k * MeasureInteger(qs) * MeasureInteger(qs) * MeasureInteger(qs))"),
        ("Int", "Count(r -> r == One, MeasureEachZ(qs))"),
        ("Int", "Length(Filtered(r -> r == One, MeasureEachZ(qs)))"),
        ("Double", "Sqrt(IntAsDouble(k)) + IntAsDouble(k) ^ 2.0 + 2.0 ^ IntAsDouble(k)"),
        ("Bool", "MeasureEachZ(qs[0..1]) == [One, M(q)]"),
        ("Bool", "(k, PauliX) != (2, Coin() ? PauliX | PauliY)"),
        ("Bool", '(k == 1 ? "one" | "other") == "one"'),
        ("Bool", "IntAsBigInt(k) * 2L > 3L"),
        ("Pauli", "[PauliI, PauliX, PauliY, PauliZ][k]"),
        ("Result", "k == 1 ? Zero | M(q)"),
        ("Bool[]", "IntAsBoolArray(k, 2)"),
        ("(Int, Bool)[]", "[(0, false), size = 4] w/ k <- (k, true)"),
    ],
)
def test_an_expression_over_a_measured_number_needs_only_forward_branches(type_, value):
    agree(main(f"let k = MeasureInteger(qs[0..1]); {value}", type_), FORWARD)


def test_host_code_has_the_elementary_functions():
    body = "mutable x = 0.5; while Coin() { x += 0.25; } Cos(x) + ArcTan2(x, 2.0) + x ^ 0.5"
    assert count(agree(main(body, "Double"), KERNELS), r.Math) == 3


def test_qubits_that_one_measured_index_picks_are_picked_together():
    residual = agree(main("let k = MeasureInteger(qs[0..1]) % 3; CNOT(qs[k], qs[k + 1]);"))
    assert (count(residual, r.Gate), count(residual, r.Fail)) == (3, 0)


def test_a_chosen_qubit_or_callable_needs_no_integers():
    body = "let p = Coin() ? qs[1] | qs[2]; Controlled (Coin() ? S | Adjoint T)([qs[3]], p);"
    assert agree(main(body)).uses == Capability.BRANCHING


def test_a_register_of_a_measured_size_is_allocated_in_a_branch_for_each():
    residual = agree(main("use more = Qubit[MeasureInteger(qs[0..1])]; ApplyToEach(H, more);"))
    assert residual.qubits == 4 + 3


def test_a_qubit_released_after_a_measurement_is_reset_when_its_id_is_reused():
    once = "{ use a = Qubit(); H(a); let _ = M(a); }"
    assert count(residual_of(main(once), BASE), r.Reset) == 0
    kinds = [type(each) for each in residual_of(main(once * 2), BASE).body]
    assert kinds == [r.Gate, r.Measure, r.Reset, r.Gate, r.Measure]


def test_so_it_is_on_the_next_pass_of_a_kept_loop():
    body = "mutable r = One; repeat { use a = Qubit(); H(a); r = M(a); } until r == Zero;"
    [loop] = (each for each in r.instructions(residual_of(main(body)).body) if type(each) is r.Loop)
    assert loop.body[0] == r.Reset(4)


def test_relabelling_is_free_unless_a_measurement_decides_it():
    relabel = "Relabel(qs[0..1], [qs[1], qs[0]]);"
    assert residual_of(main(f"{relabel} X(qs[0]);"), BASE).body == [
        r.Gate(Unitary.X, None, (1,), ())
    ]
    *_, branch, last = residual_of(main(f"if M(q) == One {{ {relabel} }} X(qs[0]);")).body
    assert [gate.unitary for gate in branch.then] == [Unitary.SWAP]
    assert last.targets == (0,)


def test_a_custom_intrinsic_becomes_a_call():
    intrinsics = """
        @SimulatableIntrinsic() operation Pulse(x : Double, n : Int, q : Qubit) : Unit { X(q); }
        @Measurement() operation Probe(q : Qubit) : Result { body intrinsic; }
        function Calibration() : Double { body intrinsic; }"""
    body = "Pulse(Calibration(), Probe(qs[2]) == One ? 1 | 2, qs[1]);"
    calls = [
        each for each in residual_of(main(body) + intrinsics).body if type(each) is r.ExternCall
    ]
    assert [(call.name, call.kind, [each.type for each in call.results]) for call in calls] == [
        ("Calibration", ExternKind.FUNCTION, [DOUBLE]),
        ("Probe", ExternKind.MEASUREMENT, [RESULT]),
        ("Pulse", ExternKind.GATE, []),
    ]
    angle, number, qubit = calls[-1].arguments
    assert (angle, number.type, qubit) == (calls[0].results[0], INT, r.QubitId(1))
