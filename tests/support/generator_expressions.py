"""Filling the holes of a form with expressions that are well typed where they stand."""

import re
from enum import IntEnum
from itertools import count
from random import Random
from typing import NamedTuple

from attrs import evolve, frozen

from support import generator_forms as forms

QUANTUM_TYPES = ["Qubit", "Qubit", "Qubit[]", "Op", "Wire"]


class Effect(IntEnum):
    PURE = 0
    UNITARY = 1
    ANY = 2


class Variable(NamedTuple):
    """A name, or an expression such as `qs[0]` that serves as one."""

    text: str
    type: str
    mutable: bool = False
    assignable: bool = False
    qubits: frozenset = frozenset()
    """The qubits that it may hold."""


class Call(NamedTuple):
    """How to call something that the program has declared."""

    form: str
    type: str
    effect: Effect
    measurements: int = 0


@frozen
class Place:
    """What the code at some place may use and do."""

    variables: tuple = ()
    effect: Effect = Effect.PURE
    invertible: bool = False
    """Whether an adjoint is generated from it, so that it cannot assign or jump."""
    exits: tuple = ()
    """The forms of the jumps that are open to it."""
    depth: int = 3
    repeats: int = 1
    """How often it may run."""

    def having(self, *variables):
        names = {each.text for each in variables}
        kept = [each for each in self.variables if each.text not in names]
        return evolve(self, variables=(*kept, *variables))

    def deeper(self, **changes):
        return evolve(self, depth=self.depth - 1, **changes)

    def in_lambda(self, effect):
        constants = tuple(each for each in self.variables if not each.mutable)
        return self.deeper(variables=constants, effect=effect, invertible=bool(effect), exits=())


class DeadEnd(Exception):
    """A form needs more qubits or measurements than are left."""


class Expressions:
    def __init__(self, seed, *, hardware, aliasing):
        self.rng = Random(seed)
        self.types = forms.HARDWARE_TYPES if hardware else forms.TYPES
        self.hardware, self.aliasing = hardware, aliasing
        self.calls = []
        self.measurements = 0
        """How many more one run may make. The reference interpreter follows all their outcomes."""
        self._numbers = count()

    def fresh(self, stem):
        return f"{stem}{next(self._numbers)}"

    def chance(self, probability):
        return self.rng.random() < probability

    def spend(self, measurements, place):
        if measurements * place.repeats > self.measurements:
            raise DeadEnd
        self.measurements -= measurements * place.repeats

    def fill(self, form, place, taken=None):
        """`taken` gathers the qubits that the holes use, so that each hole gets others."""
        taken = set() if taken is None else taken
        return re.sub("«(.*?)»", lambda hole: self._hole(hole[1], place, taken), form)

    def _hole(self, hole, place, taken):
        match hole.split(" ", 1):
            case ["tag"]:
                return self.fresh("")
            case ["held", type_]:
                return self._variable(type_, place, taken)
            case ["block", type_]:
                effect = Effect.PURE if place.effect is Effect.UNITARY else place.effect
                return self.block(
                    evolve(place, effect=effect), self.rng.randint(0, 2), f"«{type_}»"
                )
            case ["function"]:
                x = Variable(self.fresh("x"), "Int")
                body = self.fill("«Int»", place.in_lambda(Effect.PURE).having(x))
                return f"({x.text} -> {x.text} + {body})"
            case ["operation"]:
                return self._lambda(place.in_lambda(Effect.UNITARY), taken)
        classical = hole not in (*QUANTUM_TYPES, "Controls")
        return self._expression(hole, place, set() if classical else taken)

    def _lambda(self, place, taken):
        """A lambda on one qubit, which may capture one more."""
        target = self.fresh("q")
        free = {qubit for each in place.variables for qubit in each.qubits} - taken
        captured = set(self.rng.sample(sorted(free), min(len(free), self.rng.randint(0, 1))))
        taken |= captured
        visible = tuple(each for each in place.variables if each.qubits <= captured)
        inside = evolve(place, variables=visible).having(qubit(target))
        body = self.block(inside, self.rng.randint(0, 2), f"«Op»({target})", [target])
        return f"({target} => {body})"

    def _variable(self, type_, place, taken):
        careless = self.chance(self.aliasing)
        found = [
            each
            for each in place.variables
            if each.type == type_ and (careless or not each.qubits & taken)
        ]
        if not found:
            raise DeadEnd
        chosen = self.rng.choice(found)
        taken |= chosen.qubits
        return chosen.text

    def _expression(self, type_, place, taken):
        for attempt in range(6):
            mine = set(taken)
            try:
                simple = attempt > 2 or place.depth <= 0 or self.chance(0.4)
                text = self.fill(self._form(type_, place, simple), place.deeper(), mine)
            except DeadEnd:
                continue
            taken |= mine
            return text
        if type_ in (*QUANTUM_TYPES, "Controls"):
            raise DeadEnd
        return self.fill(self.rng.choice(forms.LEAVES[type_]), evolve(place, depth=0))

    def _form(self, type_, place, simple):
        if simple:
            held = any(each.type == type_ for each in place.variables) and self.chance(0.7)
            return f"«held {type_}»" if held else self.rng.choice(forms.LEAVES[type_])
        if place.effect is Effect.ANY and type_ in forms.MEASUREMENTS and self.chance(0.3):
            self.spend(1, place)
            return self.rng.choice(forms.MEASUREMENTS[type_])
        calls = [each for each in self.calls if each.type == type_ and each.effect <= place.effect]
        if calls and self.chance(0.3):
            call = self.rng.choice(calls)
            self.spend(call.measurements, place)
            return call.form
        if type_ in self.types and self.chance(0.25):
            return re.sub(r"\bT»", f"{type_}»", self.rng.choice(forms.OF_ANY_TYPE))
        more = [] if self.hardware else forms.HOST_ONLY.get(type_, [])
        return self.rng.choice(forms.COMPOUNDS.get(type_, forms.LEAVES[type_]) + more)

    def block(self, place, length, last=None, taken=()):
        raise NotImplementedError


def qubit(name):
    return Variable(name, "Qubit", qubits=frozenset([name]))


def register(name, size):
    """The variables that reach a register of at least `size` qubits."""
    items = [qubit(f"{name}[{index}]") for index in range(size)]

    def view(text, part):
        return Variable(text, "Qubit[]", qubits=frozenset(each.text for each in part))

    slices = [view(f"{name}[{i}..{i + 1}]", items[i : i + 2]) for i in range(size - 1)]
    return [*items, *slices, view(name, items)]
