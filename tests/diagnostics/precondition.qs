// check
operation Connect(qs : Qubit[], from : Int, to : Int) : Unit {
    CNOT(qs[from], qs[to]);
}
