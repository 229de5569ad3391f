// Names from the first releases, which later ones replaced.

/// The earlier name of `IntAsDouble`.
function ToDouble(a : Int) : Double {
    IntAsDouble(a)
}

/// The earlier name of `IntAsBigInt`.
function ToBigInt(a : Int) : BigInt {
    IntAsBigInt(a)
}

/// The earlier name of `IntAsString`.
function ToStringI(a : Int) : String {
    IntAsString(a)
}

/// The earlier name of `DoubleAsString`.
function ToStringD(a : Double) : String {
    DoubleAsString(a)
}

/// The earlier name of `BoolAsString`.
function ToStringB(a : Bool) : String {
    BoolAsString(a)
}

/// The earlier name of `IntAsBoolArray`.
function BoolArrFromPositiveInt(number : Int, bits : Int) : Bool[] {
    IntAsBoolArray(number, bits)
}

/// The earlier name of `BoolArrayAsInt`.
function PositiveIntFromBoolArr(bits : Bool[]) : Int {
    BoolArrayAsInt(bits)
}

/// The earlier name of `ResultArrayAsInt`.
function PositiveIntFromResultArr(results : Result[]) : Int {
    ResultArrayAsInt(results)
}

/// The earlier name of `ResultArrayAsInt`.
function ResultAsInt(results : Result[]) : Int {
    ResultArrayAsInt(results)
}

/// The earlier name of `ResultAsBool`.
function BoolFromResult(input : Result) : Bool {
    ResultAsBool(input)
}

/// The earlier name of `BoolAsResult`.
function ResultFromBool(input : Bool) : Result {
    BoolAsResult(input)
}

/// The earlier name of `ResultArrayAsBoolArray`.
function BoolArrFromResultArr(input : Result[]) : Bool[] {
    ResultArrayAsBoolArray(input)
}

/// The earlier name of `BoolArrayAsResultArray`.
function ResultArrFromBoolArr(input : Bool[]) : Result[] {
    BoolArrayAsResultArray(input)
}

/// The earlier name of `Mapped`.
function Map<'T, 'U>(mapper : ('T -> 'U), array : 'T[]) : 'U[] {
    Mapped(mapper, array)
}

/// The earlier name of `Filtered`.
function Filter<'T>(predicate : ('T -> Bool), array : 'T[]) : 'T[] {
    Filtered(predicate, array)
}

/// The earlier name of `All`.
function ForAll<'T>(predicate : ('T -> Bool), array : 'T[]) : Bool {
    All(predicate, array)
}

/// The earlier name of `Any`.
function ForAny<'T>(predicate : ('T -> Bool), array : 'T[]) : Bool {
    Any(predicate, array)
}

/// The earlier name of `Reversed`.
function Reverse<'T>(array : 'T[]) : 'T[] {
    Reversed(array)
}

/// The earlier name of `Excluding`.
function Exclude<'T>(remove : Int[], array : 'T[]) : 'T[] {
    Excluding(remove, array)
}

/// The earlier name of `Zipped`.
function Zip<'T, 'U>(left : 'T[], right : 'U[]) : ('T, 'U)[] {
    Zipped(left, right)
}

/// The earlier name of `Zipped3`.
function Zip3<'A, 'B, 'C>(first : 'A[], second : 'B[], third : 'C[]) : ('A, 'B, 'C)[] {
    Zipped3(first, second, third)
}

/// The earlier name of `Xor`.
function XOR(first : Bool, second : Bool) : Bool {
    Xor(first, second)
}

/// The earlier name of `BitSizeI`.
function BitSize(a : Int) : Int {
    BitSizeI(a)
}

/// The earlier name of `GreatestCommonDivisorI`.
function GCD(a : Int, b : Int) : Int {
    GreatestCommonDivisorI(a, b)
}

/// The earlier name of `IsCoprimeI`.
function IsCoprime(a : Int, b : Int) : Bool {
    IsCoprimeI(a, b)
}

/// The earlier name of `ModulusI`.
function Modulus(value : Int, modulus : Int) : Int {
    ModulusI(value, modulus)
}

/// The earlier name of `ExpModI`.
function ExpMod(expBase : Int, power : Int, modulus : Int) : Int {
    ExpModI(expBase, power, modulus)
}

/// The earlier name of `InverseModI`.
function InverseMod(a : Int, modulus : Int) : Int {
    InverseModI(a, modulus)
}

/// The earlier name of `ContinuedFractionConvergentI`.
function ContinuedFractionConvergent(fraction : Fraction, denominatorBound : Int) : Fraction {
    ContinuedFractionConvergentI(fraction, denominatorBound)
}

/// The earlier name of `EqualityFactB`.
function AssertBoolEqual(actual : Bool, expected : Bool, message : String) : Unit {
    EqualityFactB(actual, expected, message);
}

/// The earlier name of `EqualityFactI`.
function AssertIntEqual(actual : Int, expected : Int, message : String) : Unit {
    EqualityFactI(actual, expected, message);
}

/// The earlier name of `EqualityFactR`.
function AssertResultEqual(actual : Result, expected : Result, message : String) : Unit {
    EqualityFactR(actual, expected, message);
}

/// The earlier name of `AllEqualityFactB`.
function AssertBoolArrayEqual(actual : Bool[], expected : Bool[], message : String) : Unit {
    AllEqualityFactB(actual, expected, message);
}

/// The earlier name of `NearEqualityFactD`.
function AssertAlmostEqual(actual : Double, expected : Double) : Unit {
    NearEqualityFactD(actual, expected);
}

/// The earlier name of `EqualityWithinToleranceFact`.
function AssertAlmostEqualTol(actual : Double, expected : Double, tolerance : Double) : Unit {
    EqualityWithinToleranceFact(actual, expected, tolerance);
}

/// The earlier name of `AssertMeasurement`.
operation Assert(
    bases : Pauli[],
    qubits : Qubit[],
    result : Result,
    msg : String
) : Unit is Adj + Ctl {
    AssertMeasurement(bases, qubits, result, msg);
}

/// The earlier name of `AssertMeasurementProbability`.
operation AssertProb(
    bases : Pauli[],
    qubits : Qubit[],
    result : Result,
    prob : Double,
    msg : String,
    tolerance : Double
) : Unit is Adj + Ctl {
    AssertMeasurementProbability(bases, qubits, result, prob, msg, tolerance);
}

/// The earlier name of `DrawCategorical`.
operation Random(probs : Double[]) : Int {
    DrawCategorical(probs)
}

/// The earlier name of `DrawRandomPauli`.
operation RandomSingleQubitPauli() : Pauli {
    DrawRandomPauli()
}

/// The earlier name of `ApplyXorInPlace`.
operation InPlaceXorLE(value : Int, target : LittleEndian) : Unit is Adj + Ctl {
    ApplyXorInPlace(value, target);
}

/// The earlier name of `IncrementByInteger`.
operation IntegerIncrementLE(increment : Int, target : LittleEndian) : Unit is Adj + Ctl {
    IncrementByInteger(increment, target);
}

/// The earlier name of `IncrementByModularInteger`.
operation ModularIncrementLE(
    increment : Int,
    modulus : Int,
    target : LittleEndian
) : Unit is Adj + Ctl {
    IncrementByModularInteger(increment, modulus, target);
}

/// The earlier name of `MultiplyAndAddByModularInteger`.
operation ModularAddProductLE(
    factor : Int,
    modulus : Int,
    multiplier : LittleEndian,
    summand : LittleEndian
) : Unit is Adj + Ctl {
    MultiplyAndAddByModularInteger(factor, modulus, multiplier, summand);
}

/// The earlier name of `MultiplyByModularInteger`.
operation ModularMultiplyByConstantLE(
    factor : Int,
    modulus : Int,
    multiplier : LittleEndian
) : Unit is Adj + Ctl {
    MultiplyByModularInteger(factor, modulus, multiplier);
}

/// The earlier name of `PreparePauliEigenstate`.
operation PrepareQubit(basis : Pauli, qubit : Qubit) : Unit {
    PreparePauliEigenstate(basis, qubit);
}

/// The earlier name of `PrepareArbitraryStateCP`.
operation PrepareArbitraryState(
    coefficients : ComplexPolar[],
    qubits : LittleEndian
) : Unit is Adj + Ctl {
    PrepareArbitraryStateCP(coefficients, qubits);
}

/// The earlier name of `ApplyWith`.
operation With<'T>(outer : ('T => Unit is Adj), inner : ('T => Unit), target : 'T) : Unit {
    ApplyWith(outer, inner, target);
}

/// The earlier name of `Bound`.
function Bind<'T>(ops : ('T => Unit)[]) : ('T => Unit) {
    Bound(ops)
}

/// The earlier name of `ApplyWithA`.
operation WithA<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Adj),
    target : 'T
) : Unit is Adj {
    ApplyWithA(outer, inner, target);
}

/// The earlier name of `BoundA`.
function BindA<'T>(ops : ('T => Unit is Adj)[]) : ('T => Unit is Adj) {
    BoundA(ops)
}

/// The earlier name of `ApplyWithC`.
operation WithC<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Ctl),
    target : 'T
) : Unit is Ctl {
    ApplyWithC(outer, inner, target);
}

/// The earlier name of `BoundC`.
function BindC<'T>(ops : ('T => Unit is Ctl)[]) : ('T => Unit is Ctl) {
    BoundC(ops)
}

/// The earlier name of `ApplyWithCA`.
operation WithCA<'T>(
    outer : ('T => Unit is Adj),
    inner : ('T => Unit is Adj + Ctl),
    target : 'T
) : Unit is Adj + Ctl {
    ApplyWithCA(outer, inner, target);
}

/// The earlier name of `BoundCA`.
function BindCA<'T>(ops : ('T => Unit is Adj + Ctl)[]) : ('T => Unit is Adj + Ctl) {
    BoundCA(ops)
}
