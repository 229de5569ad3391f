// expect: qubit-clone
operation Run(f : Unit -> Int, q : Qubit) : Unit { let n = f(); if n + 1 < n { CNOT(q, q); } }
operation Main() : Unit { use q = Qubit(); Run(() -> 9223372036854775807, q); }
