import Std.Arrays.Mapped, Std.Arrays.Reversed as Backwards;
import Std.Math.*;
open Std.Convert as Convert;

struct Point { X : Int, Y : Double }
struct Single { Only : Point }
newtype Nested = (Double, (Count : Int, Label : String));
newtype Register = Qubit[];

function Sum<'T : Add + Eq>(first : 'T, rest : 'T[]) : 'T {
    mutable total = first;
    for item in rest {
        if item == first { continue; }
        total += item;
    }
    total
}

function Compose<'A, 'B, 'C>(f : 'A -> 'B, g : 'B -> 'C) : 'A -> 'C {
    x -> g(f(x))
}

function Square<'T : Exp[Int] + Show>(x : 'T) : String {
    $"{x ^ 2}"
}

function Records(p : Point) : (Int, String) {
    let moved = new Point { ...p, Y = 2.0 };
    let single = new Single { Only = moved };
    mutable nested = Nested(1.0, (2, "two"));
    nested w/= Count <- single.Only.X;
    let (_, (count, label)) = nested!;
    let xs = Mapped(point -> point.X, [p, moved]);
    return (count + xs[0], label + nested::Label);
}

function Numbers(n : Int) : Double {
    let z = (1.0 + 2.0i) * Complex(PI(), 0.0);
    let big = 2L ^ n <<< 1;
    mutable grid = [[0, size = n], size = 2];
    grid[1][0] += ~~~n &&& 7;
    grid[0][...1] = Backwards(grid[1])[0..1];
    mutable (a, b) = (1, 2);
    (a, b) = (b, a % 2);
    let tail = 1...;
    while a < Length(grid[tail]) and big != 0L {
        a *= 2;
        if a > 100 { break; }
    }
    if a > b { -z.Real } elif a == b { fail "equal" } else { Convert.IntAsDouble(a) }
}

operation Rotate(angle : Double, (control : Qubit, target : Qubit)) : Unit is Adj + Ctl {
    body ... {
        Controlled Ry([control], (angle, target));
    }
    adjoint invert;
    controlled (controls, ...) {
        Controlled Ry(controls + [control], (angle, target));
    }
    controlled adjoint auto;
}

operation Twice(op : Qubit => Unit is Adj, register : Register) : Unit is Adj {
    let qs = register!;
    for i in Length(qs) - 1..-1..0 {
        within {
            op(qs[i]);
        } apply {
            i > 0 ? op(qs[0]) | Z(qs[i]);
        }
    }
}

function Flipper(flag : Bool) : Qubit => Unit is Adj + Ctl {
    flag ? X | q => { H(q); S(q); }
}

operation Retry(limit : Int) : Result {
    function Next(n : Int) : Int { n + 1 }
    use (a, qs) = (Qubit(), Qubit[2]);
    let turn = Rotate(0.5, (a, _));
    let prepare = q => H(q);
    mutable tries = 0;
    mutable outcome = Zero;
    repeat {
        Twice(prepare, Register(qs));
        Controlled Adjoint turn([qs[0]], qs[1]);
        outcome = MResetZ(qs[1]);
    } until outcome == One or tries > limit
    fixup {
        tries = Next(tries);
        Flipper(true)(a);
    }
    borrow spare = Qubit() {
        CNOT(a, spare);
    }
    Message(Compose(Sum(_, [1, 2]), Square)(tries));
    within { H(a); } apply { M(a) }
}
