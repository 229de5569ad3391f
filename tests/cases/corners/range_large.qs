// expect: qubit-clone
operation Run(r : Range, q : Qubit) : Unit { let n = r.End; if n + 1 < n { CNOT(q, q); } }
operation Main() : Unit { use q = Qubit(); Run(0..9223372036854775807, q); }
