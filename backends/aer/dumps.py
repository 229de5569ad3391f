"""States and matrices as text, in the form that QDK prints.

In the rows here, the first qubit is the highest bit.
"""

import math
from collections.abc import Sequence

from qsharp_core.backends.aer.basis import Amplitudes

_TOLERANCE = 1e-8


def state_text(state: Amplitudes, width: int) -> str:
    lines = [f"|{basis:0{width}b}⟩: {_number(state[basis])}" for basis in sorted(state)]
    return "\n".join(["STATE:", *(lines if width else ["No qubits allocated"])])


def matrix_text(state: Amplitudes, width: int) -> str:
    """The matrix of an operation, from the state that it makes of `width` Bell pairs."""
    size = 2**width
    rows = [
        "".join(
            f" {_number(state.get(row * size + at, 0) * math.sqrt(size))}" for at in range(size)
        )
        for row in range(size)
    ]
    return "\n".join(["MATRIX:", *rows])


def without_bystanders(factors: Sequence[Amplitudes], others: int) -> list[Amplitudes]:
    """Cut each factor that is only of the last `others` qubits down to its first basis state.

    That leaves the answer of `leading_factor` as it is, and spares multiplying them all out.
    """
    return [
        factor if max(factor) >> others else {(row := min(factor)): factor[row] / abs(factor[row])}
        for factor in factors
    ]


def leading_factor(state: Amplitudes, others: int) -> Amplitudes | None:
    """The state of all but the last `others` qubits, or None if it is entangled with theirs.

    Its phase is that which it has beside the first of their basis states.
    """
    columns: dict[int, dict[int, complex]] = {}
    for basis in sorted(state):
        high, low = divmod(basis, 1 << others)
        columns.setdefault(low, {})[high] = state[basis]
    first = next(iter(columns.values()))
    norm = math.hypot(*map(abs, first.values()))
    factor = {basis: amplitude / norm for basis, amplitude in first.items()}
    kept = sum(
        abs(sum(factor.get(basis, 0).conjugate() * each for basis, each in column.items())) ** 2
        for column in columns.values()
    )
    return factor if kept > 1 - _TOLERANCE else None


def _number(value: complex) -> str:
    real_sign = "−" if value.real <= -0.00005 else ""
    imaginary_sign = "−" if value.imag <= -0.00005 else "+"
    return f"{real_sign}{abs(value.real):.4f}{imaginary_sign}{abs(value.imag):.4f}𝑖"
