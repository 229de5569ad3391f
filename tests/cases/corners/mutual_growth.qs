// expect: qubit-clone
operation A(s : Int, n : Int, q : Qubit) : Unit { if s > 0 and n > 0 { if 3 * s < 0 { CNOT(q, q); } B(3 * s, n - 1, q); } }
operation B(s : Int, n : Int, q : Qubit) : Unit { A(s, n, q); }
operation Main() : Unit { use q = Qubit(); A(1, 50, q); }
