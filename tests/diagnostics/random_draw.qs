// build
operation Main() : Int {
    Std.Random.DrawRandomInt(1, 6)
}
