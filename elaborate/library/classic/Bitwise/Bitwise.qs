// Functions on the bits of an integer.

/// `<<<` on `Int`.
function LeftShiftedI(value : Int, amount : Int) : Int {
    value <<< amount
}

/// `<<<` on `BigInt`.
function LeftShiftedL(value : BigInt, amount : Int) : BigInt {
    value <<< amount
}

/// `>>>` on `Int`.
function RightShiftedI(value : Int, amount : Int) : Int {
    value >>> amount
}

/// `>>>` on `BigInt`.
function RightShiftedL(value : BigInt, amount : Int) : BigInt {
    value >>> amount
}

/// 1 if an odd number of bits is set, and else 0.
function Parity(a : Int) : Int {
    HammingWeightI(a) % 2
}

/// The mask of the places that hold `PauliX` or `PauliY`.
function XBits(paulis : Pauli[]) : Int {
    BoolArrayAsInt(Mapped(pauli -> pauli == PauliX or pauli == PauliY, paulis))
}

/// The mask of the places that hold `PauliZ` or `PauliY`.
function ZBits(paulis : Pauli[]) : Int {
    BoolArrayAsInt(Mapped(pauli -> pauli == PauliZ or pauli == PauliY, paulis))
}
