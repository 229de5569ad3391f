// A GHZ state from a chain of CNOTs. `Most(qs)` and `Rest(qs)` overlap almost entirely, yet the two
// qubits of each pair differ; `qsc check --contracts` shows what that asks of a caller.

import Std.Arrays.*;

operation Chain(qs : Qubit[]) : Unit is Adj + Ctl {
    ApplyToEachCA(CNOT, Zipped(Most(qs), Rest(qs)));
}

operation Main() : Result[] {
    use qs = Qubit[5];
    H(Head(qs));
    Chain(qs);
    MResetEachZ(qs)
}
