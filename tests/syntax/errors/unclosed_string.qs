operation Main() : Unit {
    Message("first);
    Message("second");
    Message("third");
}
