operation Main() : Unit {
    Message($"first {n");
    Message("second");
}
