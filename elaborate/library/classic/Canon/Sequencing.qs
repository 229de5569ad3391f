// Operations in sequence: repeated, chained, or one around another.
// Q# cannot abstract over functors, so each comes four times: plain, A, C and CA.

/// Applies `op` to `input`, `nTimes` times.
operation Repeat<'T>(op : ('T => Unit), nTimes : Int, input : 'T) : Unit {
    for _ in 1..nTimes {
        op(input);
    }
}

/// `Repeat` with an adjoint.
operation RepeatA<'T>(op : ('T => Unit is Adj), nTimes : Int, input : 'T) : Unit is Adj {
    for _ in 1..nTimes {
        op(input);
    }
}

/// `Repeat` with a controlled form.
operation RepeatC<'T>(op : ('T => Unit is Ctl), nTimes : Int, input : 'T) : Unit is Ctl {
    for _ in 1..nTimes {
        op(input);
    }
}

/// `Repeat` with an adjoint and a controlled form.
operation RepeatCA<'T>(
    op : ('T => Unit is Adj + Ctl),
    nTimes : Int,
    input : 'T
) : Unit is Adj + Ctl {
    for _ in 1..nTimes {
        op(input);
    }
}

/// The operation that applies `op` `power` times.
function OperationPow<'T>(op : ('T => Unit), power : Int) : ('T => Unit) {
    Repeat(op, power, _)
}

/// `OperationPow` with an adjoint.
function OperationPowA<'T>(op : ('T => Unit is Adj), power : Int) : ('T => Unit is Adj) {
    RepeatA(op, power, _)
}

/// `OperationPow` with a controlled form.
function OperationPowC<'T>(op : ('T => Unit is Ctl), power : Int) : ('T => Unit is Ctl) {
    RepeatC(op, power, _)
}

/// `OperationPow` with an adjoint and a controlled form.
function OperationPowCA<'T>(
    op : ('T => Unit is Adj + Ctl),
    power : Int
) : ('T => Unit is Adj + Ctl) {
    RepeatCA(op, power, _)
}

/// Applies each operation in turn to `target`.
internal operation ApplyInTurn<'T>(ops : ('T => Unit)[], target : 'T) : Unit {
    for op in ops {
        op(target);
    }
}

/// `ApplyInTurn` with an adjoint.
internal operation ApplyInTurnA<'T>(ops : ('T => Unit is Adj)[], target : 'T) : Unit is Adj {
    for op in ops {
        op(target);
    }
}

/// `ApplyInTurn` with a controlled form.
internal operation ApplyInTurnC<'T>(ops : ('T => Unit is Ctl)[], target : 'T) : Unit is Ctl {
    for op in ops {
        op(target);
    }
}

/// `ApplyInTurn` with an adjoint and a controlled form.
internal operation ApplyInTurnCA<'T>(
    ops : ('T => Unit is Adj + Ctl)[],
    target : 'T
) : Unit is Adj + Ctl {
    for op in ops {
        op(target);
    }
}

/// The operation that applies each of `ops` in turn.
function Bound<'T>(ops : ('T => Unit)[]) : ('T => Unit) {
    ApplyInTurn(ops, _)
}

/// `Bound` with an adjoint.
function BoundA<'T>(ops : ('T => Unit is Adj)[]) : ('T => Unit is Adj) {
    ApplyInTurnA(ops, _)
}

/// `Bound` with a controlled form.
function BoundC<'T>(ops : ('T => Unit is Ctl)[]) : ('T => Unit is Ctl) {
    ApplyInTurnC(ops, _)
}

/// `Bound` with an adjoint and a controlled form.
function BoundCA<'T>(ops : ('T => Unit is Adj + Ctl)[]) : ('T => Unit is Adj + Ctl) {
    ApplyInTurnCA(ops, _)
}

/// Applies `outer`, then `inner`, then the adjoint of `outer`.
operation ApplyWith<'T>(outer : ('T => Unit is Adj), inner : ('T => Unit), target : 'T) : Unit {
    within {
        outer(target);
    } apply {
        inner(target);
    }
}

/// `ApplyWith` with an adjoint.
operation ApplyWithA<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Adj),
    target : 'T
) : Unit is Adj {
    within {
        outer(target);
    } apply {
        inner(target);
    }
}

/// `ApplyWith` with a controlled form.
operation ApplyWithC<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Ctl),
    target : 'T
) : Unit is Ctl {
    within {
        outer(target);
    } apply {
        inner(target);
    }
}

/// `ApplyWith` with an adjoint and a controlled form.
operation ApplyWithCA<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Adj + Ctl),
    target : 'T
) : Unit is Adj + Ctl {
    within {
        outer(target);
    } apply {
        inner(target);
    }
}

/// `ApplyWith`, waiting for its target.
function ConjugatedBy<'T>(outer : ('T => Unit is Adj), inner : ('T => Unit)) : ('T => Unit) {
    ApplyWith(outer, inner, _)
}

/// `ConjugatedBy` with an adjoint.
function ConjugatedByA<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Adj)
) : ('T => Unit is Adj) {
    ApplyWithA(outer, inner, _)
}

/// `ConjugatedBy` with a controlled form.
function ConjugatedByC<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Ctl)
) : ('T => Unit is Ctl) {
    ApplyWithC(outer, inner, _)
}

/// `ConjugatedBy` with an adjoint and a controlled form.
function ConjugatedByCA<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Adj + Ctl)
) : ('T => Unit is Adj + Ctl) {
    ApplyWithCA(outer, inner, _)
}

/// Applies `op` to each index with its item.
operation ApplyToEachIndex<'T>(op : ((Int, 'T) => Unit), register : 'T[]) : Unit {
    for i in 0..Length(register) - 1 {
        op(i, register[i]);
    }
}

/// `ApplyToEachIndex` with an adjoint.
operation ApplyToEachIndexA<'T>(op : ((Int, 'T) => Unit is Adj), register : 'T[]) : Unit is Adj {
    for i in 0..Length(register) - 1 {
        op(i, register[i]);
    }
}

/// `ApplyToEachIndex` with a controlled form.
operation ApplyToEachIndexC<'T>(op : ((Int, 'T) => Unit is Ctl), register : 'T[]) : Unit is Ctl {
    for i in 0..Length(register) - 1 {
        op(i, register[i]);
    }
}

/// `ApplyToEachIndex` with an adjoint and a controlled form.
operation ApplyToEachIndexCA<'T>(
    op : ((Int, 'T) => Unit is Adj + Ctl),
    register : 'T[]
) : Unit is Adj + Ctl {
    for i in 0..Length(register) - 1 {
        op(i, register[i]);
    }
}

/// Applies each operation to the items at its own list of indices.
operation ApplySeriesOfOps<'T>(ops : ('T[] => Unit)[], targets : Int[][], register : 'T[]) : Unit {
    Fact(Length(ops) == Length(targets), "Each operation needs one list of indices.");
    for i in 0..Length(ops) - 1 {
        ops[i](Subarray(targets[i], register));
    }
}

/// `ApplySeriesOfOps` with an adjoint.
operation ApplySeriesOfOpsA<'T>(
    ops : ('T[] => Unit is Adj)[],
    targets : Int[][],
    register : 'T[]
) : Unit is Adj {
    Fact(Length(ops) == Length(targets), "Each operation needs one list of indices.");
    for i in 0..Length(ops) - 1 {
        ops[i](Subarray(targets[i], register));
    }
}

/// `ApplySeriesOfOps` with a controlled form.
operation ApplySeriesOfOpsC<'T>(
    ops : ('T[] => Unit is Ctl)[],
    targets : Int[][],
    register : 'T[]
) : Unit is Ctl {
    Fact(Length(ops) == Length(targets), "Each operation needs one list of indices.");
    for i in 0..Length(ops) - 1 {
        ops[i](Subarray(targets[i], register));
    }
}

/// `ApplySeriesOfOps` with an adjoint and a controlled form.
operation ApplySeriesOfOpsCA<'T>(
    ops : ('T[] => Unit is Adj + Ctl)[],
    targets : Int[][],
    register : 'T[]
) : Unit is Adj + Ctl {
    Fact(Length(ops) == Length(targets), "Each operation needs one list of indices.");
    for i in 0..Length(ops) - 1 {
        ops[i](Subarray(targets[i], register));
    }
}

/// Applies `op` to the qubits at each list of indices.
operation ApplyOpRepeatedlyOver(
    op : (Qubit[] => Unit),
    targets : Int[][],
    register : Qubit[]
) : Unit {
    ApplySeriesOfOps([op, size = Length(targets)], targets, register);
}

/// `ApplyOpRepeatedlyOver` with an adjoint.
operation ApplyOpRepeatedlyOverA(
    op : (Qubit[] => Unit is Adj),
    targets : Int[][],
    register : Qubit[]
) : Unit is Adj {
    ApplySeriesOfOpsA([op, size = Length(targets)], targets, register);
}

/// `ApplyOpRepeatedlyOver` with a controlled form.
operation ApplyOpRepeatedlyOverC(
    op : (Qubit[] => Unit is Ctl),
    targets : Int[][],
    register : Qubit[]
) : Unit is Ctl {
    ApplySeriesOfOpsC([op, size = Length(targets)], targets, register);
}

/// `ApplyOpRepeatedlyOver` with an adjoint and a controlled form.
operation ApplyOpRepeatedlyOverCA(
    op : (Qubit[] => Unit is Adj + Ctl),
    targets : Int[][],
    register : Qubit[]
) : Unit is Adj + Ctl {
    ApplySeriesOfOpsCA([op, size = Length(targets)], targets, register);
}

/// Applies `op` to each run of `size` adjacent items, with the index at which the run starts.
operation ApplyToEachWindow<'T>(size : Int, op : ((Int, 'T[]) => Unit), register : 'T[]) : Unit {
    for start in 0..Length(register) - size {
        op(start, register[start..start + size - 1]);
    }
}

/// `ApplyToEachWindow` with an adjoint.
operation ApplyToEachWindowA<'T>(
    size : Int,
    op : ((Int, 'T[]) => Unit is Adj),
    register : 'T[]
) : Unit is Adj {
    for start in 0..Length(register) - size {
        op(start, register[start..start + size - 1]);
    }
}

/// `ApplyToEachWindow` with a controlled form.
operation ApplyToEachWindowC<'T>(
    size : Int,
    op : ((Int, 'T[]) => Unit is Ctl),
    register : 'T[]
) : Unit is Ctl {
    for start in 0..Length(register) - size {
        op(start, register[start..start + size - 1]);
    }
}

/// `ApplyToEachWindow` with an adjoint and a controlled form.
operation ApplyToEachWindowCA<'T>(
    size : Int,
    op : ((Int, 'T[]) => Unit is Adj + Ctl),
    register : 'T[]
) : Unit is Adj + Ctl {
    for start in 0..Length(register) - size {
        op(start, register[start..start + size - 1]);
    }
}
