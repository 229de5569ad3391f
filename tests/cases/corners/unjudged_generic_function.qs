// expect: qubit-unproven
function Lib<'R>(k : (Qubit => Unit) -> 'R) : 'R { k(x => CNOT(x, x)) }
export Lib;
