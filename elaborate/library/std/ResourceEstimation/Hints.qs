// Hints to a resource estimator. qsc has none, so they do nothing, as in QDK's simulator.

/// Whether an estimator is running the program.
function IsResourceEstimating() : Bool {
    false
}

/// The variant of a cached block that has only one.
function SingleVariant() : Int {
    0
}

/// Opens a block whose cost may be cached, and tells whether to run it.
function BeginEstimateCaching(name : String, variant : Int) : Bool {
    true
}

/// Closes the block that `BeginEstimateCaching` opened.
function EndEstimateCaching() : Unit {}

/// A number of auxiliary qubits, for `AccountForEstimates`.
function AuxQubitCount(amount : Int) : (Int, Int) {
    (0, amount)
}

/// A number of T gates, for `AccountForEstimates`.
function TCount(amount : Int) : (Int, Int) {
    (1, amount)
}

/// A number of rotations, for `AccountForEstimates`.
function RotationCount(amount : Int) : (Int, Int) {
    (2, amount)
}

/// A number of layers of rotations, for `AccountForEstimates`.
function RotationDepth(amount : Int) : (Int, Int) {
    (3, amount)
}

/// A number of CCZ gates, for `AccountForEstimates`.
function CczCount(amount : Int) : (Int, Int) {
    (4, amount)
}

/// A number of measurements, for `AccountForEstimates`.
function MeasurementCount(amount : Int) : (Int, Int) {
    (5, amount)
}

/// The layout by parallel synthesis and sequential Pauli computation.
function PSSPCLayout() : Int {
    1
}

/// Charges the cost of an operation that is not written out.
operation AccountForEstimates(
    estimates : (Int, Int)[],
    layout : Int,
    arguments : Qubit[]
) : Unit is Adj {}

/// Opens a block that runs once and is charged `count` times.
operation BeginRepeatEstimates(count : Int) : Unit is Adj {}

/// Closes the block that `BeginRepeatEstimates` opened.
operation EndRepeatEstimates() : Unit is Adj {}

/// As a `within` block, has the `apply` block charged `count` times.
operation RepeatEstimates(count : Int) : Unit is Adj {}

/// Assumes `computeCapacity` qubits that compute, and memory for the others.
operation EnableMemoryComputeArchitecture(computeCapacity : Int, strategy : Int) : Unit {}

/// Assumes that the program moves qubits to and from memory itself.
operation EnableManualMemoryComputeArchitecture() : Unit {}

/// The strategy that stores the qubit that has been idle longest.
function LeastRecentlyUsed() : Int {
    0
}

/// The strategy that stores the qubit that has been used least.
function LeastFrequentlyUsed() : Int {
    1
}
