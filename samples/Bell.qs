// Two qubits in the state (|00⟩ + |11⟩) / √2. Each result is random, and the two always agree.

operation Main() : (Result, Result) {
    use (left, right) = (Qubit(), Qubit());
    H(left);
    CNOT(left, right);
    (MResetZ(left), MResetZ(right))
}
