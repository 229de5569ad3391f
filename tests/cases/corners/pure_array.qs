// expect: qubit-unproven
operation F(f : Int[] -> Bool, q : Qubit) : Unit { if f([1]) != f([1]) { CNOT(q, q); } }
