// Classical randomness: draws, and distributions as values.

/// A distribution of integers.
newtype DiscreteDistribution = (Sample : (Unit => Int));

/// A distribution of real numbers.
newtype ContinuousDistribution = (Sample : (Unit => Double));

/// A distribution of large integers.
newtype BigDiscreteDistribution = (Sample : (Unit => BigInt));

/// A distribution of complex numbers.
newtype ComplexDistribution = (Sample : (Unit => Complex));

/// A uniformly random integer in [0, maxInt).
operation RandomInt(maxInt : Int) : Int {
    DrawRandomInt(0, maxInt - 1)
}

/// A uniformly random integer of `maxBits` bits.
operation RandomIntPow2(maxBits : Int) : Int {
    RandomInt(1 <<< maxBits)
}

/// A uniformly random number in [0, 1), with `bitsRandom` binary digits.
operation RandomReal(bitsRandom : Int) : Double {
    let bits = MinI(bitsRandom, 53);
    IntAsDouble(RandomIntPow2(bits)) / IntAsDouble(1 <<< bits)
}

/// One of the four Pauli operators, uniformly.
operation DrawRandomPauli() : Pauli {
    IntToPauli(DrawRandomInt(0, 3))
}

/// An index of `probs`, with a probability in proportion to the item there.
operation DrawCategorical(probs : Double[]) : Int {
    Fact(All(p -> p >= 0.0, probs), "A probability cannot be negative.");
    let totals = CumulativeFolded(PlusD, 0.0, probs);
    let point = DrawRandomDouble(0.0, Tail(totals));
    Count(total -> total <= point, Most(totals))
}

/// True and the item at a random index, or false and a default if the index is out of range.
operation MaybeChooseElement<'T>(data : 'T[], indices : DiscreteDistribution) : (Bool, 'T) {
    let index = indices::Sample();
    0 <= index and index < Length(data) ? (true, data[index]) | (false, Default<'T>())
}

/// The distribution of `DrawCategorical`.
function CategoricalDistribution(probs : Double[]) : DiscreteDistribution {
    DiscreteDistribution(Delayed(DrawCategorical, probs))
}

/// The distribution of `DrawRandomInt`.
function DiscreteUniformDistribution(min : Int, max : Int) : DiscreteDistribution {
    DiscreteDistribution(Delayed(DrawRandomInt, (min, max)))
}

/// The distribution of `DrawRandomDouble`.
function ContinuousUniformDistribution(min : Double, max : Double) : ContinuousDistribution {
    ContinuousDistribution(Delayed(DrawRandomDouble, (min, max)))
}

/// The normal distribution with the given mean and variance.
function NormalDistribution(mean : Double, variance : Double) : ContinuousDistribution {
    ContinuousDistribution(Delayed(DrawNormal, (mean, variance)))
}

/// The normal distribution with mean 0 and variance 1.
function StandardNormalDistribution() : ContinuousDistribution {
    NormalDistribution(0.0, 1.0)
}

/// A normally distributed number, by the Box-Muller transform.
internal operation DrawNormal(mean : Double, variance : Double) : Double {
    let radius = Sqrt(-2.0 * variance * Log(1.0 - DrawRandomDouble(0.0, 1.0)));
    mean + radius * Cos(DrawRandomDouble(0.0, 2.0 * PI()))
}

/// The distribution of `transform` of a sample.
function TransformedContinuousDistribution(
    transform : (Double -> Double),
    distribution : ContinuousDistribution
) : ContinuousDistribution {
    ContinuousDistribution(() => transform(distribution::Sample()))
}
