// The parts of a range `start..step..end`.

/// The start of a range.
function RangeStart(r : Range) : Int {
    r.Start
}

/// The step of a range.
function RangeStep(r : Range) : Int {
    r.Step
}

/// The end of a range as written, which its steps need not reach.
function RangeEnd(r : Range) : Int {
    r.End
}

/// The same integers from last to first.
function RangeReverse(r : Range) : Range {
    let count = (r.End - r.Start + r.Step) / r.Step;
    r.Start + (count - 1) * r.Step..-r.Step..r.Start
}

/// Whether a range holds no integer.
function IsRangeEmpty(rng : Range) : Bool {
    rng.Step == 0 or (rng.Step > 0 ? rng.Start > rng.End | rng.Start < rng.End)
}
