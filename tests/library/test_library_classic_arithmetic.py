"""Signed and fixed-point arithmetic gives what Python's integers give, on every small input."""

from itertools import product
from math import floor, trunc

import pytest

from qsharp_core.elaborate import Dialect
from support.running import shown

# `Table` runs `op` on each row of inputs, and fails unless the adjoint then restores that row.
HELPERS = """
operation Read(qubits : Qubit[]) : Int {
    return ResultArrayAsInt(MultiM(qubits));
}
operation Row(widths : Int[], op : (Qubit[][] => Unit is Adj + Ctl), inputs : Int[]) : Int[] {
    use (qubits, control) = (Qubit[Fold(PlusI, 0, widths)], Qubit());
    let registers = Partitioned(widths, qubits)[0..Length(widths) - 1];
    for (value, register) in Zipped(inputs, registers) {
        ApplyXorInPlace(value, LittleEndian(register));
    }
    Controlled op([control], registers);
    op(registers);
    let outputs = ForEach(Read, registers);
    Adjoint op(registers);
    AllEqualityFactI(ForEach(Read, registers), inputs, "not restored");
    ResetAll(qubits);
    return outputs;
}
function LE(qubits : Qubit[]) : LittleEndian { return LittleEndian(qubits); }
function SI(qubits : Qubit[]) : SignedLittleEndian { return SignedLittleEndian(LE(qubits)); }
function Fx(point : Int, qubits : Qubit[]) : FixedPoint { return FixedPoint(point, qubits); }
"""


def signed(width):
    return range(-(2 ** (width - 1)), 2 ** (width - 1))


def horner(coefficients, x):
    """With two bits after the point, and each product rounded down. Numbers are in quarters."""
    value = 0
    for coefficient in reversed(coefficients):
        value = floor(value * x / 4) + coefficient
    return value


ZERO = [0]
CASES = {
    "DivideI(LE(r[0]), LE(r[1]), LE(r[2]))": (
        [(3, range(8)), (3, [0, 1, 3, 6]), (3, ZERO)],
        lambda x, y, _: (x % y, y, x // y) if y else (x, y, 7),
    ),
    "ComputeReciprocalI(LE(r[0]), LE(r[1]))": (
        [(2, range(4)), (4, ZERO)],
        lambda x, _: (x, 8 // x if x else 15),
    ),
    "MultiplySI(SI(r[0]), SI(r[1]), SI(r[2]))": (
        [(2, signed(2)), (3, signed(3)), (5, ZERO)],
        lambda x, y, _: (x, y, x * y),
    ),
    "SquareSI(SI(r[0]), SI(r[1]))": ([(3, signed(3)), (6, ZERO)], lambda x, _: (x, x * x)),
    "CompareGTSI(SI(r[0]), SI(r[1]), r[2][0])": (
        [(2, signed(2)), (2, signed(2)), (1, ZERO)],
        lambda x, y, _: (x, y, x > y),
    ),
    "CompareGreaterThanFxP(Fx(1, r[0]), Fx(1, r[1]), r[2][0])": (
        [(2, signed(2)), (2, [-1]), (1, ZERO)],
        lambda x, y, _: (x, y, x > y),
    ),
    "AddFxP(Fx(1, r[0]), Fx(3, r[1]))": (
        [(2, signed(2)), (4, [-8, 0, 7])],
        lambda x, y: (x, x + y),
    ),
    "SubtractFxP(Fx(1, r[0]), Fx(1, r[1]))": ([(2, signed(2))] * 2, lambda x, y: (x - y, y)),
    "InvertFxP(Fx(1, r[0]))": ([(3, signed(3))], lambda x: (-x,)),
    "MultiplyFxP(Fx(1, r[0]), Fx(2, r[1]), Fx(5, r[2]))": (
        [(2, signed(2)), (3, signed(3)), (6, ZERO)],
        lambda x, y, _: (x, y, floor(x * y / 2)),
    ),
    "SquareFxP(Fx(2, r[0]), Fx(3, r[1]))": (
        [(2, signed(2)), (4, ZERO)],
        lambda x, _: (x, 2 * x * x),
    ),
    "ComputeReciprocalFxP(Fx(2, r[0]), Fx(3, r[1]))": (
        [(3, [-4, -3, -1, 1, 3]), (5, ZERO)],
        lambda x, _: (x, trunc(8 / x)),
    ),
    "EvaluatePolynomialFxP([0.25, -1.0, 0.5], Fx(2, r[0]), Fx(3, r[1]))": (
        [(4, [-5, 3]), (5, ZERO)],
        lambda x, _: (x, horner([1, -4, 2], x)),
    ),
    "EvaluateOddPolynomialFxP([1.0, -0.5], Fx(2, r[0]), Fx(2, r[1]))": (
        [(4, [-5]), (4, ZERO)],
        lambda x, _: (x, floor(x * horner([4, -2], x * x // 4) / 4)),
    ),
}


@pytest.mark.parametrize("call", CASES, ids=lambda call: call.partition("(")[0])
def test_arithmetic(call):
    registers, meaning = CASES[call]
    widths = [width for width, _ in registers]
    rows = list(product(*(values for _, values in registers)))

    def unsigned(row):
        return [value % 2**width for value, width in zip(row, widths, strict=True)]

    table = f"ForEach(Row({widths}, r => {call}, _), {list(map(unsigned, rows))})"
    expected = [unsigned(meaning(*row)) for row in rows]
    assert shown(table, HELPERS, dialect=Dialect.CLASSIC) == str(expected)


def test_a_fixed_point_number_is_measured_as_it_was_prepared():
    text = """operation Held(value : Double) : Double {
        use qubits = Qubit[5];
        PrepareFxP(value, FixedPoint(3, qubits));
        return MeasureFxP(FixedPoint(3, qubits));
    }"""
    held = shown("ForEach(Held, [-4.0, -0.3, 0.125, 3.75])", text, dialect=Dialect.CLASSIC)
    assert held == "[-4.0, -0.25, 0.25, 3.75]"
