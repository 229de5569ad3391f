// expect: qubit-escape
function __quantum__rt__qubit_release(q : Qubit) : Unit { body intrinsic; }
operation Main() : Unit { use q = Qubit(); __quantum__rt__qubit_release(q); H(q); }
