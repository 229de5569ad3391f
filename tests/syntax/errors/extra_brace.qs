operation Main() : Unit {
    H(q);
    }
    X(q);
    Y(q);
}
