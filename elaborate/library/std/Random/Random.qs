// Classical randomness, which only a simulator has.

/// A uniformly random integer from `min` up to and including `max`.
operation DrawRandomInt(min : Int, max : Int) : Int {
    body intrinsic;
}

/// A uniformly random number between `min` and `max`.
operation DrawRandomDouble(min : Double, max : Double) : Double {
    body intrinsic;
}

/// True with probability `successProbability`.
operation DrawRandomBool(successProbability : Double) : Bool {
    Fact(
        0.0 <= successProbability and successProbability <= 1.0,
        "A probability must lie between 0 and 1."
    );
    // Shots that draw alike are simulated together, and no two draw the same `Double`.
    if successProbability == 0.5 {
        DrawRandomInt(0, 1) == 1
    } else {
        DrawRandomDouble(0.0, 1.0) < successProbability
    }
}
