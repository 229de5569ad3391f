// Operations under a classical condition.
// Q# cannot abstract over functors, so each comes four times: plain, A, C and CA.

/// Applies `op` if `bit` holds.
operation ApplyIf<'T>(bit : Bool, op : ('T => Unit), target : 'T) : Unit {
    if bit {
        op(target);
    }
}

/// `ApplyIf` with an adjoint.
operation ApplyIfA<'T>(bit : Bool, op : ('T => Unit is Adj), target : 'T) : Unit is Adj {
    if bit {
        op(target);
    }
}

/// `ApplyIf` with a controlled form.
operation ApplyIfC<'T>(bit : Bool, op : ('T => Unit is Ctl), target : 'T) : Unit is Ctl {
    if bit {
        op(target);
    }
}

/// `ApplyIf` with an adjoint and a controlled form.
operation ApplyIfCA<'T>(
    bit : Bool,
    op : ('T => Unit is Adj + Ctl),
    target : 'T
) : Unit is Adj + Ctl {
    if bit {
        op(target);
    }
}

/// The operation that takes a condition beside the target of `op`.
function CControlled<'T>(op : ('T => Unit)) : ((Bool, 'T) => Unit) {
    ApplyIf(_, op, _)
}

/// `CControlled` with an adjoint.
function CControlledA<'T>(op : ('T => Unit is Adj)) : ((Bool, 'T) => Unit is Adj) {
    ApplyIfA(_, op, _)
}

/// `CControlled` with a controlled form.
function CControlledC<'T>(op : ('T => Unit is Ctl)) : ((Bool, 'T) => Unit is Ctl) {
    ApplyIfC(_, op, _)
}

/// `CControlled` with an adjoint and a controlled form.
function CControlledCA<'T>(op : ('T => Unit is Adj + Ctl)) : ((Bool, 'T) => Unit is Adj + Ctl) {
    ApplyIfCA(_, op, _)
}

/// Applies `op` if `result` is `Zero`.
operation ApplyIfZero<'T>(result : Result, (op : ('T => Unit), target : 'T)) : Unit {
    ApplyIf(result == Zero, op, target);
}

/// `ApplyIfZero` with an adjoint.
operation ApplyIfZeroA<'T>(
    result : Result,
    (op : ('T => Unit is Adj), target : 'T)
) : Unit is Adj {
    ApplyIfA(result == Zero, op, target);
}

/// `ApplyIfZero` with a controlled form.
operation ApplyIfZeroC<'T>(
    result : Result,
    (op : ('T => Unit is Ctl), target : 'T)
) : Unit is Ctl {
    ApplyIfC(result == Zero, op, target);
}

/// `ApplyIfZero` with an adjoint and a controlled form.
operation ApplyIfZeroCA<'T>(
    result : Result,
    (op : ('T => Unit is Adj + Ctl), target : 'T)
) : Unit is Adj + Ctl {
    ApplyIfCA(result == Zero, op, target);
}

/// Applies `op` if `result` is `One`.
operation ApplyIfOne<'T>(result : Result, (op : ('T => Unit), target : 'T)) : Unit {
    ApplyIf(result == One, op, target);
}

/// `ApplyIfOne` with an adjoint.
operation ApplyIfOneA<'T>(result : Result, (op : ('T => Unit is Adj), target : 'T)) : Unit is Adj {
    ApplyIfA(result == One, op, target);
}

/// `ApplyIfOne` with a controlled form.
operation ApplyIfOneC<'T>(result : Result, (op : ('T => Unit is Ctl), target : 'T)) : Unit is Ctl {
    ApplyIfC(result == One, op, target);
}

/// `ApplyIfOne` with an adjoint and a controlled form.
operation ApplyIfOneCA<'T>(
    result : Result,
    (op : ('T => Unit is Adj + Ctl), target : 'T)
) : Unit is Adj + Ctl {
    ApplyIfCA(result == One, op, target);
}

/// Applies the first operation if `bit` holds, and else the second.
operation ApplyIfElseB<'T, 'U>(
    bit : Bool,
    (trueOp : ('T => Unit), trueInput : 'T),
    (falseOp : ('U => Unit), falseInput : 'U)
) : Unit {
    if bit {
        trueOp(trueInput);
    } else {
        falseOp(falseInput);
    }
}

/// `ApplyIfElseB` with an adjoint.
operation ApplyIfElseBA<'T, 'U>(
    bit : Bool,
    (trueOp : ('T => Unit is Adj), trueInput : 'T),
    (falseOp : ('U => Unit is Adj), falseInput : 'U)
) : Unit is Adj {
    if bit {
        trueOp(trueInput);
    } else {
        falseOp(falseInput);
    }
}

/// `ApplyIfElseB` with a controlled form.
operation ApplyIfElseBC<'T, 'U>(
    bit : Bool,
    (trueOp : ('T => Unit is Ctl), trueInput : 'T),
    (falseOp : ('U => Unit is Ctl), falseInput : 'U)
) : Unit is Ctl {
    if bit {
        trueOp(trueInput);
    } else {
        falseOp(falseInput);
    }
}

/// `ApplyIfElseB` with an adjoint and a controlled form.
operation ApplyIfElseBCA<'T, 'U>(
    bit : Bool,
    (trueOp : ('T => Unit is Adj + Ctl), trueInput : 'T),
    (falseOp : ('U => Unit is Adj + Ctl), falseInput : 'U)
) : Unit is Adj + Ctl {
    if bit {
        trueOp(trueInput);
    } else {
        falseOp(falseInput);
    }
}

/// Applies the first operation if `result` is `Zero`, and else the second.
operation ApplyIfElseR<'T, 'U>(
    result : Result,
    onZero : (('T => Unit), 'T),
    onOne : (('U => Unit), 'U)
) : Unit {
    ApplyIfElseB(result == Zero, onZero, onOne);
}

/// `ApplyIfElseR` with an adjoint.
operation ApplyIfElseRA<'T, 'U>(
    result : Result,
    onZero : (('T => Unit is Adj), 'T),
    onOne : (('U => Unit is Adj), 'U)
) : Unit is Adj {
    ApplyIfElseBA(result == Zero, onZero, onOne);
}

/// `ApplyIfElseR` with a controlled form.
operation ApplyIfElseRC<'T, 'U>(
    result : Result,
    onZero : (('T => Unit is Ctl), 'T),
    onOne : (('U => Unit is Ctl), 'U)
) : Unit is Ctl {
    ApplyIfElseBC(result == Zero, onZero, onOne);
}

/// `ApplyIfElseR` with an adjoint and a controlled form.
operation ApplyIfElseRCA<'T, 'U>(
    result : Result,
    onZero : (('T => Unit is Adj + Ctl), 'T),
    onOne : (('U => Unit is Adj + Ctl), 'U)
) : Unit is Adj + Ctl {
    ApplyIfElseBCA(result == Zero, onZero, onOne);
}

/// Applies the first operation if two arrays of results are equal, and else the second.
operation ApplyConditionally<'T, 'U>(
    measured : Result[],
    expected : Result[],
    onEqual : (('T => Unit), 'T),
    onUnequal : (('U => Unit), 'U)
) : Unit {
    ApplyIfElseB(measured == expected, onEqual, onUnequal);
}

/// `ApplyConditionally` with an adjoint.
operation ApplyConditionallyA<'T, 'U>(
    measured : Result[],
    expected : Result[],
    onEqual : (('T => Unit is Adj), 'T),
    onUnequal : (('U => Unit is Adj), 'U)
) : Unit is Adj {
    ApplyIfElseBA(measured == expected, onEqual, onUnequal);
}

/// `ApplyConditionally` with a controlled form.
operation ApplyConditionallyC<'T, 'U>(
    measured : Result[],
    expected : Result[],
    onEqual : (('T => Unit is Ctl), 'T),
    onUnequal : (('U => Unit is Ctl), 'U)
) : Unit is Ctl {
    ApplyIfElseBC(measured == expected, onEqual, onUnequal);
}

/// `ApplyConditionally` with an adjoint and a controlled form.
operation ApplyConditionallyCA<'T, 'U>(
    measured : Result[],
    expected : Result[],
    onEqual : (('T => Unit is Adj + Ctl), 'T),
    onUnequal : (('U => Unit is Adj + Ctl), 'U)
) : Unit is Adj + Ctl {
    ApplyIfElseBCA(measured == expected, onEqual, onUnequal);
}
