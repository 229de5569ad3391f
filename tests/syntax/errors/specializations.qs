operation Mixed() : Unit {
    body ... { }
    H(q);
}
operation Late() : Unit {
    H(q);
    adjoint self;
}
operation Parameters(q : Qubit) : Unit {
    body (q) { }
}
