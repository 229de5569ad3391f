namespace Every.Form {
    open Std.Math as Maths;
    import Std.Arrays.*, Std.Convert.IntAsDouble as Widen;
    export Pair, Sum as Total;

    struct Pair { First : Int, Second : (Double, Bool[]), }
    newtype Nested = (Int, (Name : String, Apply : Qubit => Unit is Adj));

    internal function Sum<'T : Add + Exp[Int], 'U>(items : 'T[], (zero : 'T, _ : 'U)) : 'T {
        mutable total = zero;
        for item in items {
            set total += item;
        }
        total
    }

    operation Turn(angle : Double, q : Qubit) : Unit is (Adj + Ctl) * Ctl + Adj {
        body (...) {
            Rz(angle, q);
        }
        adjoint invert;
        controlled (controls, ...) {
            Controlled Rz(controls, (angle, q));
        }
        controlled adjoint auto;
    }

    @EntryPoint()
    operation Main() : Result[] {
        function Twice(n : Int) : Int { 2 * n }
        use (q, qs) = (Qubit(), Qubit[Twice(2)]);
        borrow spare = Qubit() {
            within { H(q); } apply { Adjoint Turn(0.5e-1, spare); }
        }
        let pair = new Pair { First = 0x1F, Second = (1., [true, size = 3]) };
        let copy = new Pair { ...pair, First = -pair.First ^ 2 };
        let (first, _) = copy!;
        let (add, flip) = ((a, b) -> a + b, () => X(q));
        mutable results = [Zero, One] w/ 0 <- One;
        results w/= 1 <- M(q);
        results[0] = copy::First > 3 ? Zero | One;
        repeat { flip(); } until M(q) == Zero or not false fixup { Reset(q); }
        while Length(qs[1...]) < 2 and (1L <<< 3) != 8L {
            if qs[...] == [] { break; } elif ~~~1 &&& 2 == 0 { continue; } else { fail "no\n"; }
        }
        parallel for i in 0..2..3 { Turn(1.0, _)(qs[i]); }
        Message($"{pair.Second} and {$"{add(1, 2)}"} in {PauliX}");
        return results[...-1...];
    }
}
