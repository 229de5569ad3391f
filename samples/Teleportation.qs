// Moves a state from one qubit to another with a Bell pair and two classical bits.
// Undoing the preparation on the receiving side gives Zero on every shot.

operation Teleport(sent : Qubit, received : Qubit) : Unit {
    use half = Qubit();
    H(half);
    CNOT(half, received);

    CNOT(sent, half);
    H(sent);
    if MResetZ(half) == One {
        X(received);
    }
    if MResetZ(sent) == One {
        Z(received);
    }
}

operation Prepare(q : Qubit) : Unit is Adj {
    Ry(1.1, q);
    Rz(0.4, q);
}

operation Main() : Result {
    use (sent, received) = (Qubit(), Qubit());
    Prepare(sent);
    Teleport(sent, received);
    Adjoint Prepare(received);
    MResetZ(received)
}
