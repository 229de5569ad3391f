// Classical minimization.

/// Where a minimum is, its value, and how many calls of the function it took to find.
newtype UnivariateOptimizationResult = (Coordinate : Double, Value : Double, NQueries : Int);

/// A local minimum of `fn` between two bounds, to within `tolerance`, by golden-section search.
function LocalUnivariateMinimum(
    fn : (Double -> Double),
    bounds : (Double, Double),
    tolerance : Double
) : UnivariateOptimizationResult {
    // The best point so far divides the interval in the golden ratio, and is nearer to `near`.
    let share = (3.0 - Sqrt(5.0)) / 2.0;
    mutable (near, far) = bounds;
    mutable best = near + share * (far - near);
    mutable (least, nQueries) = (fn(best), 1);
    while AbsD(far - near) > tolerance {
        let probe = best + share * (far - best);
        let value = fn(probe);
        set nQueries += 1;
        if value < least {
            set (near, best, least) = (best, probe, value);
        } else {
            set (near, far) = (probe, near);
        }
    }
    UnivariateOptimizationResult(best, least, nQueries)
}
