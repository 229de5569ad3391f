"""Seeded random Q# programs that measure and branch, each with its exact distribution.

The distribution comes from density matrices, one for each list of results so far, so it shares
nothing with the simulator and covers noise.
"""

import math
from collections import defaultdict
from functools import cache
from random import Random

import numpy as np

from support.programs import compile_text

_WIDTH = 5
_SCRATCH = 4
_X, _Y, _Z = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_FIXED = {
    "X": _X,
    "Y": _Y,
    "Z": _Z,
    "H": (_X + _Z) / math.sqrt(2),
    "S": np.diag([1, 1j]),
    "SX": np.array([[1 + 1j, 1 - 1j], [1 - 1j, 1 + 1j]]) / 2,
    "T": np.diag([1, 1j**0.5]),
}
_MEASURING = ["m", "mreset", "reset", "if", "scratch"]
_PHASES = {
    "general": [["turn"] * 7 + ["cnot"] * 6 + ["flip", "phase", "undo", *_MEASURING]],
    "clifford": [["clifford"] * 10 + ["cnot"] * 5 + ["pauli"] * 4 + _MEASURING],
    "reversible": [
        ["h"] * 2,
        ["cnot"] * 8 + ["flip"] * 12 + ["phase"] * 3 + ["and"] * 2,
        ["h"] * 3,
    ],
    "clifford, then not": [
        ["h"] * 3,
        ["clifford"] * 4 + ["cnot"] * 4 + ["pauli"] * 2 + ["if", "scratch"],
        ["turn"] * 3 + ["cnot"] * 3 + ["flip", "and"],
    ],
}
FAMILIES = list(_PHASES)


def assert_follows(counts, exact):
    """Each count is within five standard deviations, and nothing impossible was seen."""
    total = sum(counts.values())
    assert set(counts) <= set(exact)
    for key, chance in exact.items():
        slack = 5 * math.sqrt(total * chance * max(0, 1 - chance)) + 2
        assert abs(counts.get(key, 0) - total * chance) <= slack, key


@cache
def exact_program(family, seed, noise=(0.0, 0.0, 0.0)):
    """An entry point, and the probability of each `Result[]` that it returns under Pauli noise."""
    writer = _Writer(Random(seed), noise)
    for kinds in _PHASES[family]:
        for kind in writer.rng.sample(kinds, len(kinds)):
            writer.statement(kind)
    for qubit in writer.rng.sample(range(_SCRATCH), 3):
        writer.measure("MResetZ", qubit)
    body = f"use qs = Qubit[4]; mutable seen = []; {' '.join(writer.lines)} ResetAll(qs); seen"
    chances = {f"[{', '.join(seen)}]": rho.trace().real for seen, rho in writer.paths.items()}
    return compile_text(f"operation Main() : Result[] {{ {body} }}").entry, chances


def _operator(matrix, target, controls=()):
    whole = np.kron(np.kron(np.eye(2 ** (_WIDTH - 1 - target)), matrix), np.eye(2**target))
    mask = sum(1 << control for control in controls)
    active = np.arange(2**_WIDTH) & mask == mask
    return np.where(active[:, None], whole, np.eye(2**_WIDTH))


def _rotation(pauli, angle):
    return math.cos(angle / 2) * np.eye(2) - 1j * math.sin(angle / 2) * pauli


def _name(qubit):
    return "s" if qubit == _SCRATCH else f"qs[{qubit}]"


class _Writer:
    def __init__(self, rng, noise):
        self.rng, self.noise = rng, noise
        self.lines = []
        self.paths = {(): np.diag([1.0 + 0j] + [0] * (2**_WIDTH - 1))}

    def statement(self, kind):
        rng = self.rng
        a, b, c = rng.sample(range(_SCRATCH), 3)
        if kind == "turn":
            axis, angle = rng.choice("XYZ"), round(rng.uniform(0.5, 2.6), 2)
            self.gate(f"R{axis.lower()}", a, [b] * (rng.random() < 0.3), angle)
        elif kind == "clifford" and rng.random() < 0.3:
            self.gate(rng.choice(["Rx", "Ry", "Rz"]), a, angle=rng.randint(-3, 3) * math.pi / 2)
        elif kind in ("clifford", "h"):
            self.gate(rng.choice(["H", "H", "H", "S", "SX", "Y"]) if kind != "h" else "H", a)
        elif kind in ("cnot", "pauli"):
            self.gate("X" if kind == "cnot" else rng.choice("YZ"), a, [b])
        elif kind in ("flip", "phase"):
            name = "X" if kind == "flip" else rng.choice(["T", "Z", "S"])
            self.gate(name, a, [b, c][: rng.choice([0, 1, 2, 2])])
        elif kind == "if":
            self.measure("M", b)
            self.lines.append("if seen[Length(seen) - 1] == One {")
            self.gate("H", a, when=lambda seen: seen[-1] == "One")
            self.lines.append("}")
        elif kind in ("scratch", "undo", "and"):
            self.lines.append("{ use s = Qubit();")
            self._use_scratch(kind, a, b, c)
            self.lines.append("}")
            self._collapse(_SCRATCH, reset=True, kept=False)
        elif kind == "reset":
            self.lines.append(f"Reset(qs[{a}]);")
            self._collapse(a, reset=True, kept=False)
        else:
            self.measure("M" if kind == "m" else "MResetZ", a)

    def _use_scratch(self, kind, a, b, c):
        """It is released just measured, or else clean, unless noise has left it dirty."""
        if kind == "scratch":
            self.gate("H", _SCRATCH)
            self.gate("X", a, [_SCRATCH])
            self.gate("H", _SCRATCH)
            self.measure("M", _SCRATCH)
        else:
            controls = [a, b] if kind == "and" else [a]
            self.gate("X", _SCRATCH, controls)
            self.gate("Y", c, [_SCRATCH])
            self.gate("X", _SCRATCH, controls)

    def gate(self, name, target, controls=(), angle=None, when=lambda seen: True):
        operands = _name(target) if angle is None else f"({angle!r}, {_name(target)})"
        self.lines.append(f"Controlled {name}([{', '.join(map(_name, controls))}], {operands});")
        matrix = _FIXED[name] if angle is None else _rotation(_FIXED[name[1].upper()], angle)
        self._evolve([(1, _operator(matrix, target, controls))], when)
        for qubit in (*controls, target):
            self._disturb(qubit, when)

    def measure(self, name, qubit):
        self.lines.append(f"seen += [{name}({_name(qubit)})];")
        self._disturb(qubit, lambda seen: True)
        self._collapse(qubit, reset=name == "MResetZ", kept=True)

    def _disturb(self, qubit, when):
        if any(self.noise):
            chances, paulis = (1 - sum(self.noise), *self.noise), (np.eye(2), _X, _Y, _Z)
            errors = [_operator(pauli, qubit) for pauli in paulis]
            self._evolve(list(zip(chances, errors, strict=True)), when)

    def _evolve(self, mixture, when):
        for seen, rho in self.paths.items():
            if when(seen):
                self.paths[seen] = sum(p * u @ rho @ u.conj().T for p, u in mixture)

    def _collapse(self, qubit, *, reset, kept):
        paths = defaultdict(int)
        for bit, result in enumerate(("Zero", "One")):
            matrix = np.zeros((2, 2))
            matrix[0 if reset else bit, bit] = 1
            projector = _operator(matrix, qubit)
            for seen, rho in self.paths.items():
                after = projector @ rho @ projector.T
                if after.trace().real > 1e-12:
                    paths[(*seen, result) if kept else seen] += after
        self.paths = dict(paths)
