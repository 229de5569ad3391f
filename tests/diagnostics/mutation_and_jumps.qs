// check
function Fixed() : Unit { let n = 1; n += 1; }
function Capture() : Unit { mutable n = 1; let f = () -> n; }
operation Changed(q : Qubit) : Unit {
    mutable angle = 0.5;
    within { Rx(angle, q); } apply { angle = 1.0; }
}
function Literal() : Unit { 1 = 2; }
function Stray() : Unit { break; }
