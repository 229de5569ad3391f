// expect: qubit-clone
import Std.Random.*;
operation Main() : Unit { use q = Qubit(); mutable w : (Qubit => Unit) -> (Qubit => Unit) = f -> f; for i in 1..DrawRandomInt(100, 200) { let g = w; w = f -> g(f); } w(x => CNOT(x, x))(q); }
