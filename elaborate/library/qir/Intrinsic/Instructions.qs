// The instructions of QIR by their own names, for programs that call them directly.

/// The instruction for `X`.
operation __quantum__qis__x__body(target : Qubit) : Unit {
    X(target);
}

/// The instruction for `Y`.
operation __quantum__qis__y__body(target : Qubit) : Unit {
    Y(target);
}

/// The instruction for `Z`.
operation __quantum__qis__z__body(target : Qubit) : Unit {
    Z(target);
}

/// The instruction for `H`.
operation __quantum__qis__h__body(target : Qubit) : Unit {
    H(target);
}

/// The instruction for `S`.
operation __quantum__qis__s__body(target : Qubit) : Unit {
    S(target);
}

/// The instruction for `SX`.
operation __quantum__qis__sx__body(target : Qubit) : Unit {
    SX(target);
}

/// The instruction for `T`.
operation __quantum__qis__t__body(target : Qubit) : Unit {
    T(target);
}

/// The instruction for `Adjoint S`.
operation __quantum__qis__s__adj(target : Qubit) : Unit {
    Adjoint S(target);
}

/// The instruction for `Adjoint T`.
operation __quantum__qis__t__adj(target : Qubit) : Unit {
    Adjoint T(target);
}

/// The instruction for `CX`.
operation __quantum__qis__cx__body(control : Qubit, target : Qubit) : Unit {
    CX(control, target);
}

/// The instruction for `CY`.
operation __quantum__qis__cy__body(control : Qubit, target : Qubit) : Unit {
    CY(control, target);
}

/// The instruction for `CZ`.
operation __quantum__qis__cz__body(control : Qubit, target : Qubit) : Unit {
    CZ(control, target);
}

/// The instruction for `CCNOT`.
operation __quantum__qis__ccx__body(control1 : Qubit, control2 : Qubit, target : Qubit) : Unit {
    CCNOT(control1, control2, target);
}

/// The instruction for `SWAP`.
operation __quantum__qis__swap__body(target1 : Qubit, target2 : Qubit) : Unit {
    SWAP(target1, target2);
}

/// The instruction for `Rx`.
operation __quantum__qis__rx__body(angle : Double, target : Qubit) : Unit {
    Rx(angle, target);
}

/// The instruction for `Ry`.
operation __quantum__qis__ry__body(angle : Double, target : Qubit) : Unit {
    Ry(angle, target);
}

/// The instruction for `Rz`.
operation __quantum__qis__rz__body(angle : Double, target : Qubit) : Unit {
    Rz(angle, target);
}

/// The instruction for `Rxx`.
operation __quantum__qis__rxx__body(angle : Double, target1 : Qubit, target2 : Qubit) : Unit {
    Rxx(angle, target1, target2);
}

/// The instruction for `Ryy`.
operation __quantum__qis__ryy__body(angle : Double, target1 : Qubit, target2 : Qubit) : Unit {
    Ryy(angle, target1, target2);
}

/// The instruction for `Rzz`.
operation __quantum__qis__rzz__body(angle : Double, target1 : Qubit, target2 : Qubit) : Unit {
    Rzz(angle, target1, target2);
}

/// The instruction for `Reset`.
operation __quantum__qis__reset__body(target : Qubit) : Unit {
    Reset(target);
}

/// The instruction for `M`.
operation __quantum__qis__m__body(target : Qubit) : Result {
    M(target)
}

/// The instruction for `MResetZ`.
operation __quantum__qis__mresetz__body(target : Qubit) : Result {
    MResetZ(target)
}
