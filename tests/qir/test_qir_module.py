"""What a module says, and what it refuses, on small programs."""

import re

import pytest

from qsharp_core.backends.qir import errors
from qsharp_core.diagnostics import Rejected
from qsharp_core.partial.residual import Capability
from support.building import build
from support.conformance import check_conformance
from support.qir_tools import FAILED, assert_sample_of, multi_qubit_gates, on_qir_runner, parse

COIN = "operation Coin() : Bool { use c = Qubit(); H(c); MResetZ(c) == One }"


def main(kind, body, declarations=""):
    return f"{COIN} {declarations} operation Main() : {kind} {{ use q = Qubit[3]; {body} }}"


def qubits_of(module):
    return int(re.search(rb'"required_num_qubits"="(\d+)"', module)[1])


@pytest.mark.parametrize(
    ("kind", "body", "profile", "flags"),
    [
        ("Result", "H(q[0]); MResetZ(q[0])", "base", []),
        ("Result", "if Coin() { X(q[0]); } MResetZ(q[0])", "adaptive", []),
        ("Int", "Coin() ? 1 | 2", "adaptive", ["int_computations"]),
        ("Double", "Coin() ? 1.0 | 2.0", "adaptive", ["float_computations"]),
        ("Unit", "while Coin() { Z(q[0]); }", "adaptive", ["backwards_branching"]),
        ("Unit", 'if Coin() { fail "no"; }', "adaptive", ["multiple_return_points"]),
    ],
)
def test_auto_asks_for_no_more_than_it_needs(kind, body, profile, flags):
    module = build(main(kind, body))
    assert check_conformance(module) == f"{profile}_profile"
    assert re.findall(r'i32 \d, !"(\w+)"', module.decode())[4:] == flags


def test_capabilities_can_be_narrowed():
    text = main("Int", "while Coin() { Z(q[0]); } 1")
    assert build(text, "adaptive", capabilities=Capability.LOOPS | Capability.INTEGERS)
    with pytest.raises(Rejected):
        build(text, "adaptive", capabilities=Capability.LOOPS)


@pytest.mark.parametrize(
    ("body", "value", "qubits", "gates"),
    [
        ("X(q[0]); let r = M(q[0]); X(q[0]); [r, M(q[0])]", "[One, Zero]", 4, 1),
        ("X(q[0]); let r = M(q[0]); CNOT(q[0], q[1]); [r, M(q[1])]", "[One, One]", 3, 1),
        ("X(q[0]); [M(q[0]), M(q[0])]", "[One, One]", 3, 0),
        ("X(q[0]); [MResetZ(q[0]), M(q[0])]", "[One, Zero]", 4, 0),
        ("ResetAll(q); X(q[0]); SWAP(q[0], q[1]); [M(q[0]), M(q[1])]", "[Zero, One]", 3, 0),
        ("[{ use a = Qubit(); X(a); M(a) }, { use b = Qubit(); M(b) }]", "[One, Zero]", 5, 0),
        ("[One, Zero, One]", "[One, Zero, One]", 5, 0),
    ],
)
def test_base_takes_a_fresh_qubit_only_when_it_must(body, value, qubits, gates):
    module = build(main("Result[]", body), "base")
    assert check_conformance(module) == "base_profile"
    assert on_qir_runner(module, 3) == {value: 3}
    assert (qubits_of(module), multi_qubit_gates(module)) == (qubits, gates)


def test_records_follow_the_value_and_not_the_measurements():
    body = "X(q[1]); let (a, b) = (M(q[0]), M(q[1])); (b, [(a, 7)], true, -0.5, PauliZ, ())"
    module = build(main("(Result, (Result, Int)[], Bool, Double, Pauli, Unit)", body))
    assert on_qir_runner(module, 1) == {"(One, [(Zero, 7)], true, -0.5, PauliZ, ())": 1}
    labels = "0_t 1_t0r 2_t1a 3_t1a0t 4_t1a0t0r 5_t1a0t1i 6_t2b 7_t3d 8_t4p 9_t5t"
    assert re.findall(r'c"(.*)\\00"', module.decode()) == labels.split()


def test_a_computed_bool_reaches_a_native_runtime_intact():
    module = build(main("Bool", "mutable b = not Coin(); while Coin() { b = false; } b"))
    assert_sample_of(on_qir_runner(module, 400), {"true": 0.25, "false": 0.75})


def test_a_failing_shot_records_nothing():
    module = build(main("Int", 'if Coin() { fail "\\" ret i64 0"; } 5'))
    assert b"ret i64 1" in module
    assert_sample_of(on_qir_runner(module, 100), {"5": 0.5, FAILED: 0.5})


@pytest.mark.parametrize("bitcode", [False, True])
def test_strings_stay_data(bitcode):
    module = build(main("String", r'"\"\n@x = global i8 0\tλ %41 \\00"'), bitcode=bitcode)
    assert len(parse(module).global_variables) == 1
    assert on_qir_runner(module, 1) == {'"\n@x = global i8 0\tλ %41 \\00': 1}


@pytest.mark.parametrize("angle", ["1e-7", "-1e22", "0.0", "1.0 / 3.0", "1.0 / 0.0"])
def test_doubles_read_back_exactly(angle):
    top, _, bottom = angle.partition(" / ")
    wanted = float("inf") if bottom == "0.0" else float(top) / float(bottom or 1)
    entry = parse(build(main("Double", angle))).functions[0]
    assert entry.basic_blocks[-1].instructions[0].args[0].value == wanted


INTRINSICS = """
operation Pulse(width : Double, q : Qubit, on : Bool, times : Int) : Unit { body intrinsic; }
operation Δ(q : Qubit) : Unit { body intrinsic; }
operation __quantum__qis__h__body(q : Qubit) : Unit { body intrinsic; }
@Measurement() operation Both(a : Qubit, b : Qubit) : (Result, Result) { body intrinsic; }
@Reset() operation Cool(q : Qubit) : Unit { body intrinsic; }
operation Clock() : Int { body intrinsic; }
"""


@pytest.mark.parametrize("profile", ["base", "adaptive", "kernels"])
def test_intrinsics_become_declarations(profile):
    body = """Pulse(0.5, q[0], true, 2); Δ(q[1]); H(q[0]); __quantum__qis__h__body(q[0]);
        let pair = Both(q[0], q[1]); Cool(q[0]); X(q[0]); pair"""
    module = build(main("(Result, Result)", body, INTRINSICS), profile)
    check_conformance(module)
    lines = module.decode().splitlines()
    assert "declare void @Pulse(double, %Qubit*, i1 zeroext, i64)" in lines
    assert 'declare void @"Δ"(%Qubit*)' in lines
    assert (
        "declare void @Both(%Qubit*, %Qubit*, %Result* writeonly, %Result* writeonly) #1" in lines
    )
    assert ("declare void @Cool(%Qubit*) #1" in lines) == (profile != "base")


def test_an_intrinsic_can_return_a_number():
    module = build(main("Int", "Clock() + 1", INTRINSICS))
    assert check_conformance(module) == "adaptive_profile"
    assert b"declare i64 @Clock()" in module


@pytest.mark.parametrize("profile", ["adaptive", "kernels"])
@pytest.mark.parametrize("kind", ["(Int, Int)", "(Result, Int)"])
def test_an_intrinsic_cannot_return_a_number_among_other_values(kind, profile):
    declaration = f"operation Two() : {kind} {{ body intrinsic; }}"
    with pytest.raises(Rejected) as caught:
        build(main(kind, "Two()", declaration), profile)
    assert isinstance(caught.value.diagnostics[0], errors.SeveralValues)


@pytest.mark.parametrize("name", ["__quantum__qis__h__body", "ENTRYPOINT__main"])
def test_an_intrinsic_cannot_take_a_name_that_means_something_else(name):
    declaration = f"operation {name}(n : Int) : Unit {{ body intrinsic; }}"
    with pytest.raises(Rejected) as caught:
        build(main("Bool", f"{name}(1); Coin()", declaration))
    assert isinstance(caught.value.diagnostics[0], errors.NameTaken)


def test_reuse_after_a_custom_measurement_needs_adaptive():
    text = errors.QIR_INTRINSIC.failing
    assert check_conformance(build(text)) == "adaptive_profile"
    with pytest.raises(Rejected) as caught:
        build(text, "base")
    assert caught.value.diagnostics[0].span.line == 6


VARIATIONAL = """
// qsc: kernel
operation Trial(angle : Double) : Result {
    use (control, q) = (Qubit(), Qubit());
    X(control);
    Controlled Ry([control], (angle, q));
    SWAP(control, q);
    Reset(q);
    MResetZ(control)
}
operation Main() : (Result, Result, Result) {
    let pi = Std.Math.PI();
    let first = Trial(pi);
    let second = Trial(2.0 * Std.Math.ArcSin(first == One ? 0.0 | 0.5));
    (first, second, Trial(second == Zero ? pi | 0.0))
}
"""


def test_a_kernel_is_emitted_once_and_only_calls():
    module = build(VARIATIONAL, "kernels")
    check_conformance(module)
    (name,) = re.findall(rb"define void (@kernel\S+)\(double", module)
    assert module.count(b"call void " + name) == 3
    assert on_qir_runner(module, 10) == {"(One, Zero, One)": 10}


def test_a_kernel_that_takes_an_angle_declares_doubles():
    kernel = "\n// qsc: kernel\noperation Turn(angle : Double, q : Qubit) : Unit { Rx(angle, q); }"
    body = "Turn(0.5, q[0]); Turn(0.25, q[0]); MResetZ(q[0])"
    module = build(main("Result", body, kernel), "kernels")
    assert b"@kernel.Turn(double" in module
    assert b"float_computations" in module


def test_elementary_functions_leave_the_adaptive_profile():
    body = "mutable x = 0.5; while Coin() { x = Std.Math.Sqrt(x); } x >= 0.5"
    module = build(main("Bool", body), "kernels")
    assert check_conformance(module) == "custom"
    assert on_qir_runner(module, 10) == {"true": 10}
