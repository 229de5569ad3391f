"""Recognising Clifford steps, and writing them with H, S, X, Z, CNOT and CZ alone.

Everything here holds up to a global phase, which a stabilizer tableau does not keep.
"""

from cmath import phase
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations
from math import pi

from qsharp_core.backends.aer.basis import NEGLIGIBLE, Amplitudes, slots_in
from qsharp_core.backends.aer.gates import Applied, H, OneQubitGate, S, X, Z
from qsharp_core.backends.aer.steps import Collapse, Prepare, Step

_SAME_AMPLITUDE = 1e-10


def is_clifford(steps: Iterable[Step]) -> bool:
    """Whether a stabilizer tableau can take all of `steps`."""
    for action, target, controls in steps:
        if isinstance(action, OneQubitGate):
            if of_gate(action, target, controls) is None:
                return False
        elif isinstance(action, Prepare):
            if of_state(action.amplitudes) is None:
                return False
        elif not isinstance(action, Collapse):
            return False
    return True


@lru_cache(maxsize=2**12)
def of_gate(gate: OneQubitGate, target: int, controls: tuple[int, ...]) -> Sequence[Applied] | None:
    """A circuit for the gate, or None if it is not a Clifford gate."""
    if controls:
        return _of_controlled(gate, target, controls)
    # U(θ, φ, λ) is Rz(φ) Ry(θ) Rz(λ), and a quarter turn about Y is Z followed by H.
    theta, phi, lam, _ = gate.angles
    first, middle, last = (_quarter_turns(angle) for angle in (lam, theta, phi))
    if first is None or middle is None or last is None:
        return None
    about_y = ([], [Z, H], [Z, X], [H, Z])[middle]
    return [(each, target, ()) for each in (*[S] * first, *about_y, *[S] * last)]


def _of_controlled(
    gate: OneQubitGate, target: int, controls: tuple[int, ...]
) -> list[Applied] | None:
    """Under a control, only a Pauli operator times a power of i is a Clifford gate."""
    a, b, c, d = gate.matrix
    flips = abs(a) < NEGLIGIBLE
    if len(controls) > 1 or not (flips or abs(b) < NEGLIGIBLE):
        return None
    on_zero, on_one = (c, b) if flips else (a, d)
    turns, more = _quarter_turns(phase(on_zero)), _quarter_turns(phase(on_one / on_zero))
    if turns is None or more not in (0, 2):
        return None
    paulis = [Z] * bool(more) + [X] * flips
    return [*[(S, controls[0], ())] * turns, *[(pauli, target, controls) for pauli in paulis]]


def of_state(amplitudes: Amplitudes) -> list[Applied] | None:
    """A circuit that prepares the state, or None if it is not a stabilizer state.

    The rows of a stabilizer state are an affine space over GF(2). Their amplitudes have one
    magnitude, and phases that S and CZ gates on the free coordinates of that space can make.
    """
    origin = next(iter(amplitudes))
    basis = _echelon_basis(row ^ origin for row in amplitudes)
    if len(amplitudes) != 1 << len(basis):
        return None
    for pivot, vector in basis.items():
        if origin >> pivot & 1:
            origin ^= vector
    ratio = {row ^ origin: each / amplitudes[origin] for row, each in amplitudes.items()}
    turns = {pivot: round(phase(ratio[vector]) * 2 / pi) % 4 for pivot, vector in basis.items()}
    edges = [
        (a, b)
        for a, b in combinations(basis, 2)
        if (ratio[basis[a] ^ basis[b]] / ratio[basis[a]] / ratio[basis[b]]).real < 0
    ]
    for row, actual in ratio.items():
        quarters = sum(count for pivot, count in turns.items() if row >> pivot & 1)
        quarters += 2 * sum(row >> a & row >> b & 1 for a, b in edges)
        if abs(actual - 1j ** (quarters % 4)) > _SAME_AMPLITUDE:
            return None
    return [
        *[(gate, pivot, ()) for pivot, count in turns.items() for gate in (H, *[S] * count)],
        *[(Z, a, (b,)) for a, b in edges],
        *[(X, slot, (pivot,)) for pivot in basis for slot in slots_in(basis[pivot] ^ 1 << pivot)],
        *[(X, slot, ()) for slot in slots_in(origin)],
    ]


def _echelon_basis(vectors: Iterable[int]) -> dict[int, int]:
    """A basis of their span, by pivot: a bit that one vector of the basis has, and no other."""
    basis: dict[int, int] = {}
    for vector in vectors:
        for pivot, other in basis.items():
            if vector >> pivot & 1:
                vector ^= other
        if vector:
            new = vector.bit_length() - 1
            basis = {at: old ^ vector if old >> new & 1 else old for at, old in basis.items()}
            basis[new] = vector
    return basis


def _quarter_turns(angle: float) -> int | None:
    turns = round(angle * 2 / pi)
    # A huge angle is a whole number of quarter turns only because doubles are coarse out there.
    exact = abs(angle) < 1000 and abs(angle - turns * pi / 2) < NEGLIGIBLE
    return turns % 4 if exact else None
