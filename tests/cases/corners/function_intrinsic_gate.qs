// expect: qubit-clone
function __quantum__qis__cx__body(a : Qubit, b : Qubit) : Unit { body intrinsic; }
operation Main() : Unit { use q = Qubit(); __quantum__qis__cx__body(q, q); }
