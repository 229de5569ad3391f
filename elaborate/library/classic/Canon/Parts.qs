// Operations on a part of an array.
// Q# cannot abstract over functors, so each comes four times: plain, A, C and CA.

/// Applies `op` to the item at `index`.
operation ApplyToElement<'T>(op : ('T => Unit), index : Int, targets : 'T[]) : Unit {
    op(targets[index]);
}

/// `ApplyToElement` with an adjoint.
operation ApplyToElementA<'T>(
    op : ('T => Unit is Adj),
    index : Int,
    targets : 'T[]
) : Unit is Adj {
    op(targets[index]);
}

/// `ApplyToElement` with a controlled form.
operation ApplyToElementC<'T>(
    op : ('T => Unit is Ctl),
    index : Int,
    targets : 'T[]
) : Unit is Ctl {
    op(targets[index]);
}

/// `ApplyToElement` with an adjoint and a controlled form.
operation ApplyToElementCA<'T>(
    op : ('T => Unit is Adj + Ctl),
    index : Int,
    targets : 'T[]
) : Unit is Adj + Ctl {
    op(targets[index]);
}

/// Applies `op` to the first item.
operation ApplyToHead<'T>(op : ('T => Unit), targets : 'T[]) : Unit {
    op(Head(targets));
}

/// `ApplyToHead` with an adjoint.
operation ApplyToHeadA<'T>(op : ('T => Unit is Adj), targets : 'T[]) : Unit is Adj {
    op(Head(targets));
}

/// `ApplyToHead` with a controlled form.
operation ApplyToHeadC<'T>(op : ('T => Unit is Ctl), targets : 'T[]) : Unit is Ctl {
    op(Head(targets));
}

/// `ApplyToHead` with an adjoint and a controlled form.
operation ApplyToHeadCA<'T>(op : ('T => Unit is Adj + Ctl), targets : 'T[]) : Unit is Adj + Ctl {
    op(Head(targets));
}

/// Applies `op` to the last item.
operation ApplyToTail<'T>(op : ('T => Unit), targets : 'T[]) : Unit {
    op(Tail(targets));
}

/// `ApplyToTail` with an adjoint.
operation ApplyToTailA<'T>(op : ('T => Unit is Adj), targets : 'T[]) : Unit is Adj {
    op(Tail(targets));
}

/// `ApplyToTail` with a controlled form.
operation ApplyToTailC<'T>(op : ('T => Unit is Ctl), targets : 'T[]) : Unit is Ctl {
    op(Tail(targets));
}

/// `ApplyToTail` with an adjoint and a controlled form.
operation ApplyToTailCA<'T>(op : ('T => Unit is Adj + Ctl), targets : 'T[]) : Unit is Adj + Ctl {
    op(Tail(targets));
}

/// Applies `op` to all items but the last.
operation ApplyToMost<'T>(op : ('T[] => Unit), targets : 'T[]) : Unit {
    op(Most(targets));
}

/// `ApplyToMost` with an adjoint.
operation ApplyToMostA<'T>(op : ('T[] => Unit is Adj), targets : 'T[]) : Unit is Adj {
    op(Most(targets));
}

/// `ApplyToMost` with a controlled form.
operation ApplyToMostC<'T>(op : ('T[] => Unit is Ctl), targets : 'T[]) : Unit is Ctl {
    op(Most(targets));
}

/// `ApplyToMost` with an adjoint and a controlled form.
operation ApplyToMostCA<'T>(op : ('T[] => Unit is Adj + Ctl), targets : 'T[]) : Unit is Adj + Ctl {
    op(Most(targets));
}

/// Applies `op` to all items but the first.
operation ApplyToRest<'T>(op : ('T[] => Unit), targets : 'T[]) : Unit {
    op(Rest(targets));
}

/// `ApplyToRest` with an adjoint.
operation ApplyToRestA<'T>(op : ('T[] => Unit is Adj), targets : 'T[]) : Unit is Adj {
    op(Rest(targets));
}

/// `ApplyToRest` with a controlled form.
operation ApplyToRestC<'T>(op : ('T[] => Unit is Ctl), targets : 'T[]) : Unit is Ctl {
    op(Rest(targets));
}

/// `ApplyToRest` with an adjoint and a controlled form.
operation ApplyToRestCA<'T>(op : ('T[] => Unit is Adj + Ctl), targets : 'T[]) : Unit is Adj + Ctl {
    op(Rest(targets));
}

/// Applies `op` to the first qubit.
operation ApplyToFirstQubit(op : (Qubit => Unit), register : Qubit[]) : Unit {
    op(register[0]);
}

/// `ApplyToFirstQubit` with an adjoint.
operation ApplyToFirstQubitA(op : (Qubit => Unit is Adj), register : Qubit[]) : Unit is Adj {
    op(register[0]);
}

/// `ApplyToFirstQubit` with a controlled form.
operation ApplyToFirstQubitC(op : (Qubit => Unit is Ctl), register : Qubit[]) : Unit is Ctl {
    op(register[0]);
}

/// `ApplyToFirstQubit` with an adjoint and a controlled form.
operation ApplyToFirstQubitCA(
    op : (Qubit => Unit is Adj + Ctl),
    register : Qubit[]
) : Unit is Adj + Ctl {
    op(register[0]);
}

/// Applies `op` to the first two qubits.
operation ApplyToFirstTwoQubits(op : ((Qubit, Qubit) => Unit), register : Qubit[]) : Unit {
    op(register[0], register[1]);
}

/// `ApplyToFirstTwoQubits` with an adjoint.
operation ApplyToFirstTwoQubitsA(
    op : ((Qubit, Qubit) => Unit is Adj),
    register : Qubit[]
) : Unit is Adj {
    op(register[0], register[1]);
}

/// `ApplyToFirstTwoQubits` with a controlled form.
operation ApplyToFirstTwoQubitsC(
    op : ((Qubit, Qubit) => Unit is Ctl),
    register : Qubit[]
) : Unit is Ctl {
    op(register[0], register[1]);
}

/// `ApplyToFirstTwoQubits` with an adjoint and a controlled form.
operation ApplyToFirstTwoQubitsCA(
    op : ((Qubit, Qubit) => Unit is Adj + Ctl),
    register : Qubit[]
) : Unit is Adj + Ctl {
    op(register[0], register[1]);
}

/// Applies `op` to the first three qubits.
operation ApplyToFirstThreeQubits(
    op : ((Qubit, Qubit, Qubit) => Unit),
    register : Qubit[]
) : Unit {
    op(register[0], register[1], register[2]);
}

/// `ApplyToFirstThreeQubits` with an adjoint.
operation ApplyToFirstThreeQubitsA(
    op : ((Qubit, Qubit, Qubit) => Unit is Adj),
    register : Qubit[]
) : Unit is Adj {
    op(register[0], register[1], register[2]);
}

/// `ApplyToFirstThreeQubits` with a controlled form.
operation ApplyToFirstThreeQubitsC(
    op : ((Qubit, Qubit, Qubit) => Unit is Ctl),
    register : Qubit[]
) : Unit is Ctl {
    op(register[0], register[1], register[2]);
}

/// `ApplyToFirstThreeQubits` with an adjoint and a controlled form.
operation ApplyToFirstThreeQubitsCA(
    op : ((Qubit, Qubit, Qubit) => Unit is Adj + Ctl),
    register : Qubit[]
) : Unit is Adj + Ctl {
    op(register[0], register[1], register[2]);
}

/// Applies `op` to the qubits at `indices`.
operation ApplyToSubregister(op : (Qubit[] => Unit), indices : Int[], target : Qubit[]) : Unit {
    op(Subarray(indices, target));
}

/// `ApplyToSubregister` with an adjoint.
operation ApplyToSubregisterA(
    op : (Qubit[] => Unit is Adj),
    indices : Int[],
    target : Qubit[]
) : Unit is Adj {
    op(Subarray(indices, target));
}

/// `ApplyToSubregister` with a controlled form.
operation ApplyToSubregisterC(
    op : (Qubit[] => Unit is Ctl),
    indices : Int[],
    target : Qubit[]
) : Unit is Ctl {
    op(Subarray(indices, target));
}

/// `ApplyToSubregister` with an adjoint and a controlled form.
operation ApplyToSubregisterCA(
    op : (Qubit[] => Unit is Adj + Ctl),
    indices : Int[],
    target : Qubit[]
) : Unit is Adj + Ctl {
    op(Subarray(indices, target));
}

/// `ApplyToSubregister`, waiting for its target.
function RestrictedToSubregister(op : (Qubit[] => Unit), indices : Int[]) : (Qubit[] => Unit) {
    ApplyToSubregister(op, indices, _)
}

/// `RestrictedToSubregister` with an adjoint.
function RestrictedToSubregisterA(
    op : (Qubit[] => Unit is Adj),
    indices : Int[]
) : (Qubit[] => Unit is Adj) {
    ApplyToSubregisterA(op, indices, _)
}

/// `RestrictedToSubregister` with a controlled form.
function RestrictedToSubregisterC(
    op : (Qubit[] => Unit is Ctl),
    indices : Int[]
) : (Qubit[] => Unit is Ctl) {
    ApplyToSubregisterC(op, indices, _)
}

/// `RestrictedToSubregister` with an adjoint and a controlled form.
function RestrictedToSubregisterCA(
    op : (Qubit[] => Unit is Adj + Ctl),
    indices : Int[]
) : (Qubit[] => Unit is Adj + Ctl) {
    ApplyToSubregisterCA(op, indices, _)
}

/// Applies `op` to the first `count` qubits and the others.
operation ApplyToPartition(
    op : ((Qubit[], Qubit[]) => Unit),
    count : Int,
    target : Qubit[]
) : Unit {
    op(target[0..count - 1], target[count...]);
}

/// `ApplyToPartition` with an adjoint.
operation ApplyToPartitionA(
    op : ((Qubit[], Qubit[]) => Unit is Adj),
    count : Int,
    target : Qubit[]
) : Unit is Adj {
    op(target[0..count - 1], target[count...]);
}

/// `ApplyToPartition` with a controlled form.
operation ApplyToPartitionC(
    op : ((Qubit[], Qubit[]) => Unit is Ctl),
    count : Int,
    target : Qubit[]
) : Unit is Ctl {
    op(target[0..count - 1], target[count...]);
}

/// `ApplyToPartition` with an adjoint and a controlled form.
operation ApplyToPartitionCA(
    op : ((Qubit[], Qubit[]) => Unit is Adj + Ctl),
    count : Int,
    target : Qubit[]
) : Unit is Adj + Ctl {
    op(target[0..count - 1], target[count...]);
}
