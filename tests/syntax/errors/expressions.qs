operation Main() : Unit {
    let a = 1 + ;
    CNOT(q, r;
    CNOT(q,, r);
    let b = [1, 2;
    let c = 9223372036854775809;
    let d = "a\qb";
    let e = $"{1 +} and {}";
    let f = $"{}";
    let g = a + 1 -> a;
    let h = w/2;
    let i = a−b;
    let j = “text”;
    let (k, ...) = pair;
    let l = ...1..2..3;
    let m = new (Int, Int) { };
    let n = a::b<Int>(y);
    use q = Qbit();
    use r = Qubit;
    else { }
    // qsc: kernal
}
