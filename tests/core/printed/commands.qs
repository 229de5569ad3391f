operation Search(limit : Int) : Int {
    use qs = Qubit[limit];
    mutable found = 0;
    for q in qs {
        borrow helper = Qubit();
        if M(q) == Zero { continue; } elif found > 2 { break; }
        while found < 0 { fail "negative"; }
        found += 1;
    }
    if found == limit { return -1; }
    found
}

operation Sweep(qs : Qubit[]) : Unit is Adj + Ctl {
    for q in qs { T(q); }
}

operation Provided(q : Qubit) : Unit { body intrinsic; }

@SimulatableIntrinsic()
operation Simulated(q : Qubit) : Unit { X(q); }
