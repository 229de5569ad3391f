// Finds the one marked value among 16 with three queries. It is 11, or 1101 with the lowest bit
// first, and 96% of the shots return it.

import Std.Arrays.Most, Std.Arrays.Tail;
import Std.Convert.IntAsDouble;
import Std.Math.*;

/// Negates the amplitude of `value`.
operation FlipPhaseOf(value : Int, register : Qubit[]) : Unit is Adj {
    within {
        ApplyXorInPlace(2^Length(register) - 1 - value, register);
    } apply {
        Controlled Z(Most(register), Tail(register));
    }
}

operation Search(oracle : Qubit[] => Unit, register : Qubit[]) : Unit {
    let rounds = Floor(PI() / 4.0 * Sqrt(IntAsDouble(2^Length(register))));
    ApplyToEach(H, register);
    for _ in 1..rounds {
        oracle(register);
        within {
            ApplyToEachA(H, register);
        } apply {
            FlipPhaseOf(0, register);
        }
    }
}

operation Main() : Result[] {
    use register = Qubit[4];
    Search(FlipPhaseOf(11, _), register);
    MResetEachZ(register)
}
