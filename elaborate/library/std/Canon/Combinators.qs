// Operations that apply another operation, and the projections of a pair.

/// Applies an operation to each item in turn.
operation ApplyToEach<'T>(singleElementOperation : ('T => Unit), register : 'T[]) : Unit {
    for item in register {
        singleElementOperation(item);
    }
}

/// `ApplyToEach` with an adjoint.
operation ApplyToEachA<'T>(
    singleElementOperation : ('T => Unit is Adj),
    register : 'T[]
) : Unit is Adj {
    for item in register {
        singleElementOperation(item);
    }
}

/// `ApplyToEach` with a controlled form.
operation ApplyToEachC<'T>(
    singleElementOperation : ('T => Unit is Ctl),
    register : 'T[]
) : Unit is Ctl {
    for item in register {
        singleElementOperation(item);
    }
}

/// `ApplyToEach` with an adjoint and a controlled form.
operation ApplyToEachCA<'T>(
    singleElementOperation : ('T => Unit is Adj + Ctl),
    register : 'T[]
) : Unit is Adj + Ctl {
    for item in register {
        singleElementOperation(item);
    }
}

/// Applies `oracle` where the little-endian `controlRegister` holds `numberState`.
operation ApplyControlledOnInt<'T>(
    numberState : Int,
    oracle : ('T => Unit is Adj + Ctl),
    controlRegister : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    within {
        ApplyPauliFromInt(PauliX, false, numberState, controlRegister);
    } apply {
        Controlled oracle(controlRegister, target);
    }
}

/// Applies `oracle` where `controlRegister` begins with `bits`.
operation ApplyControlledOnBitString<'T>(
    bits : Bool[],
    oracle : ('T => Unit is Adj + Ctl),
    controlRegister : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    Fact(Length(bits) <= Length(controlRegister), "There are more bits than control qubits.");
    let controls = controlRegister[0..Length(bits) - 1];
    within {
        ApplyPauliFromBitString(PauliX, false, bits, controls);
    } apply {
        Controlled oracle(controls, target);
    }
}

/// Applies `op` `power` times, or its adjoint `-power` times.
operation ApplyOperationPowerA<'T>(
    power : Int,
    op : ('T => Unit is Adj),
    target : 'T
) : Unit is Adj {
    for _ in 1..power {
        op(target);
    }
    for _ in power..-1 {
        Adjoint op(target);
    }
}

/// `ApplyOperationPowerA` with a controlled form.
operation ApplyOperationPowerCA<'T>(
    power : Int,
    op : ('T => Unit is Adj + Ctl),
    target : 'T
) : Unit is Adj + Ctl {
    for _ in 1..power {
        op(target);
    }
    for _ in power..-1 {
        Adjoint op(target);
    }
}

/// The first item of a pair.
function Fst<'T, 'U>(pair : ('T, 'U)) : 'T {
    let (first, _) = pair;
    first
}

/// The second item of a pair.
function Snd<'T, 'U>(pair : ('T, 'U)) : 'U {
    let (_, second) = pair;
    second
}
