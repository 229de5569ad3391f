// Noise in simulation. A model is the probabilities of an X, a Y and a Z error after each gate.

/// Sets the simulator's noise from here on.
function ConfigurePauliNoise(px : Double, py : Double, pz : Double) : Unit {
    body intrinsic;
}

/// Exposes a qubit to the simulator's noise once, with no gate.
operation ApplyIdleNoise(qubit : Qubit) : Unit {
    body intrinsic;
}

/// Sets the probability that the simulator loses a qubit wherever noise may strike it.
function ConfigureQubitLoss(p : Double) : Unit {
    body intrinsic;
}

/// An X error with probability `p`.
function BitFlipNoise(p : Double) : (Double, Double, Double) {
    (p, 0.0, 0.0)
}

/// A Z error with probability `p`.
function PhaseFlipNoise(p : Double) : (Double, Double, Double) {
    (0.0, 0.0, p)
}

/// An error with probability `p`, equally likely to be X, Y or Z.
function DepolarizingNoise(p : Double) : (Double, Double, Double) {
    (p / 3.0, p / 3.0, p / 3.0)
}

/// No errors.
function NoNoise() : (Double, Double, Double) {
    (0.0, 0.0, 0.0)
}
