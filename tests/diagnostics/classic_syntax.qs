// check --dialect modern
operation Main() : Unit {
    using (q = Qubit()) {}
}
