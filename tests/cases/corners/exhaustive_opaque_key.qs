// expect: qubit-unproven
operation Lib(p : String -> Bool, q : Qubit) : Unit { if p($"q{0}") and not p($"q{1}") { CNOT(q, q); } }
export Lib;
