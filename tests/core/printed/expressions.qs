function Constants() : (Int, BigInt, Double, String, Bool, Result, Pauli, Range) {
    (-3, 4L, 1e-7, "a \"b\"\n", true, One, PauliY, 5..-2..0)
}

function Operators(x : Int, xs : Int[]) : Int[] {
    let y = (-2) ^ x * (x - (x - 1)) >>> ~~~x;
    let ys = xs[1...] + [y, size = Length(xs)];
    not (x < y) or xs[0] == -y ? (ys w/ 0 <- x) | (ys w/ 0..1 <- [])
}

function Swapped<'A, 'B>(pair : ('A, 'B)) : ('B, ('A,)) {
    let (first, second) = pair;
    (second, (first,))
}

function Shadows(x : Int) : (Int -> String) {
    let x = Swapped((x, ()));
    x -> $"<{x}>"
}
