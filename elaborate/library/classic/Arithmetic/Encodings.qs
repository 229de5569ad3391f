// The ways in which a register holds an integer, and operations carried from one to another.

/// An integer with its lowest bit first.
newtype LittleEndian = Qubit[];

/// An integer with its highest bit first.
newtype BigEndian = Qubit[];

/// A little-endian integer after `QFTLE`.
newtype PhaseLittleEndian = Qubit[];

/// The same integer, with its qubits listed the other way round.
function LittleEndianAsBigEndian(input : LittleEndian) : BigEndian {
    BigEndian(Reversed(input!))
}

/// Applies an operation on `LittleEndian` to a `BigEndian` register.
operation ApplyReversedOpLE(op : (LittleEndian => Unit), register : BigEndian) : Unit {
    op(BigEndianAsLittleEndian(register));
}

/// `ApplyReversedOpLE` with an adjoint.
operation ApplyReversedOpLEA(
    op : (LittleEndian => Unit is Adj),
    register : BigEndian
) : Unit is Adj {
    op(BigEndianAsLittleEndian(register));
}

/// `ApplyReversedOpLE` with a controlled form.
operation ApplyReversedOpLEC(
    op : (LittleEndian => Unit is Ctl),
    register : BigEndian
) : Unit is Ctl {
    op(BigEndianAsLittleEndian(register));
}

/// `ApplyReversedOpLE` with an adjoint and a controlled form.
operation ApplyReversedOpLECA(
    op : (LittleEndian => Unit is Adj + Ctl),
    register : BigEndian
) : Unit is Adj + Ctl {
    op(BigEndianAsLittleEndian(register));
}

/// `ApplyReversedOpLE`, waiting for its register.
function ReversedOpLE(op : (LittleEndian => Unit)) : (BigEndian => Unit) {
    ApplyReversedOpLE(op, _)
}

/// `ReversedOpLE` with an adjoint.
function ReversedOpLEA(op : (LittleEndian => Unit is Adj)) : (BigEndian => Unit is Adj) {
    ApplyReversedOpLEA(op, _)
}

/// `ReversedOpLE` with a controlled form.
function ReversedOpLEC(op : (LittleEndian => Unit is Ctl)) : (BigEndian => Unit is Ctl) {
    ApplyReversedOpLEC(op, _)
}

/// `ReversedOpLE` with an adjoint and a controlled form.
function ReversedOpLECA(
    op : (LittleEndian => Unit is Adj + Ctl)
) : (BigEndian => Unit is Adj + Ctl) {
    ApplyReversedOpLECA(op, _)
}

/// The same integer, with its qubits listed the other way round.
function BigEndianAsLittleEndian(input : BigEndian) : LittleEndian {
    LittleEndian(Reversed(input!))
}

/// Applies an operation on `BigEndian` to a `LittleEndian` register.
operation ApplyReversedOpBE(op : (BigEndian => Unit), register : LittleEndian) : Unit {
    op(LittleEndianAsBigEndian(register));
}

/// `ApplyReversedOpBE` with an adjoint.
operation ApplyReversedOpBEA(
    op : (BigEndian => Unit is Adj),
    register : LittleEndian
) : Unit is Adj {
    op(LittleEndianAsBigEndian(register));
}

/// `ApplyReversedOpBE` with a controlled form.
operation ApplyReversedOpBEC(
    op : (BigEndian => Unit is Ctl),
    register : LittleEndian
) : Unit is Ctl {
    op(LittleEndianAsBigEndian(register));
}

/// `ApplyReversedOpBE` with an adjoint and a controlled form.
operation ApplyReversedOpBECA(
    op : (BigEndian => Unit is Adj + Ctl),
    register : LittleEndian
) : Unit is Adj + Ctl {
    op(LittleEndianAsBigEndian(register));
}

/// `ApplyReversedOpBE`, waiting for its register.
function ReversedOpBE(op : (BigEndian => Unit)) : (LittleEndian => Unit) {
    ApplyReversedOpBE(op, _)
}

/// `ReversedOpBE` with an adjoint.
function ReversedOpBEA(op : (BigEndian => Unit is Adj)) : (LittleEndian => Unit is Adj) {
    ApplyReversedOpBEA(op, _)
}

/// `ReversedOpBE` with a controlled form.
function ReversedOpBEC(op : (BigEndian => Unit is Ctl)) : (LittleEndian => Unit is Ctl) {
    ApplyReversedOpBEC(op, _)
}

/// `ReversedOpBE` with an adjoint and a controlled form.
function ReversedOpBECA(
    op : (BigEndian => Unit is Adj + Ctl)
) : (LittleEndian => Unit is Adj + Ctl) {
    ApplyReversedOpBECA(op, _)
}

/// Applies `op` to a register while it is in the Fourier basis.
operation ApplyPhaseLEOperationOnLE(
    op : (PhaseLittleEndian => Unit),
    target : LittleEndian
) : Unit {
    within {
        QFTLE(target);
    } apply {
        op(PhaseLittleEndian(target!));
    }
}

/// `ApplyPhaseLEOperationOnLE` with an adjoint.
operation ApplyPhaseLEOperationOnLEA(
    op : (PhaseLittleEndian => Unit is Adj),
    target : LittleEndian
) : Unit is Adj {
    within {
        QFTLE(target);
    } apply {
        op(PhaseLittleEndian(target!));
    }
}

/// `ApplyPhaseLEOperationOnLE` with a controlled form.
operation ApplyPhaseLEOperationOnLEC(
    op : (PhaseLittleEndian => Unit is Ctl),
    target : LittleEndian
) : Unit is Ctl {
    within {
        QFTLE(target);
    } apply {
        op(PhaseLittleEndian(target!));
    }
}

/// `ApplyPhaseLEOperationOnLE` with an adjoint and a controlled form.
operation ApplyPhaseLEOperationOnLECA(
    op : (PhaseLittleEndian => Unit is Adj + Ctl),
    target : LittleEndian
) : Unit is Adj + Ctl {
    within {
        QFTLE(target);
    } apply {
        op(PhaseLittleEndian(target!));
    }
}

/// Applies `op` to a register while it is out of the Fourier basis.
operation ApplyLEOperationOnPhaseLE(
    op : (LittleEndian => Unit),
    target : PhaseLittleEndian
) : Unit {
    within {
        Adjoint QFTLE(LittleEndian(target!));
    } apply {
        op(LittleEndian(target!));
    }
}

/// `ApplyLEOperationOnPhaseLE` with an adjoint.
operation ApplyLEOperationOnPhaseLEA(
    op : (LittleEndian => Unit is Adj),
    target : PhaseLittleEndian
) : Unit is Adj {
    within {
        Adjoint QFTLE(LittleEndian(target!));
    } apply {
        op(LittleEndian(target!));
    }
}

/// `ApplyLEOperationOnPhaseLE` with a controlled form.
operation ApplyLEOperationOnPhaseLEC(
    op : (LittleEndian => Unit is Ctl),
    target : PhaseLittleEndian
) : Unit is Ctl {
    within {
        Adjoint QFTLE(LittleEndian(target!));
    } apply {
        op(LittleEndian(target!));
    }
}

/// `ApplyLEOperationOnPhaseLE` with an adjoint and a controlled form.
operation ApplyLEOperationOnPhaseLECA(
    op : (LittleEndian => Unit is Adj + Ctl),
    target : PhaseLittleEndian
) : Unit is Adj + Ctl {
    within {
        Adjoint QFTLE(LittleEndian(target!));
    } apply {
        op(LittleEndian(target!));
    }
}
