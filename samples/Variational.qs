// A variational search: find the angle that turns |0⟩ into |1⟩, from measurements alone.
//
//     qsc run samples/Variational.qs --shots 20
//     qsc build samples/Variational.qs --profile kernels
//
// The kernel becomes one block of gates whose parameter is the angle. The loop around it stays
// classical, and feeds each round's measurements into the next round's angle.
import Std.Convert.IntAsDouble;
import Std.Math.PI;

/// The share of `samples` trials in which a qubit that is turned by `angle` reads One.
// qsc: kernel
operation Estimate(angle : Double, samples : Int) : Double {
    use q = Qubit();
    mutable ones = 0;
    for _ in 1..samples {
        Ry(angle, q);
        // No gate depends on this branch, so it runs after the block.
        if MResetZ(q) == One {
            ones += 1;
        }
    }
    IntAsDouble(ones) / IntAsDouble(samples)
}

/// Climbs to an angle near π. Two estimates, a quarter turn to either side, give the slope.
operation Main() : Double {
    mutable angle = 1.0;
    for _ in 1..20 {
        let slope = (Estimate(angle + PI() / 2.0, 16) - Estimate(angle - PI() / 2.0, 16)) / 2.0;
        angle += 0.8 * slope;
    }
    angle
}
