operation Main() : Unit {
    for q in qs
        H(q);
    }
    X(q);
}
