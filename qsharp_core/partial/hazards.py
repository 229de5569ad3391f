"""Which code can be left to the evaluator, which is many times faster than the interpreter.

The evaluator can make an unknown `Result`, and carry it about, but cannot look at one. So a call
is safe to hand over unless it both has such a result and inspects results, or has any other
unknown. This decides only who runs the code, and never what the residual program means.
"""

from collections.abc import Collection

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.constants import Op, Pauli, Result
from qsharp_core.evaluate.values import Closure, DeadQubit, InvalidCallable, Qubit, Range, Value
from qsharp_core.intrinsics import INTRINSICS, IntrinsicKind
from qsharp_core.partial.unknowns import UnknownResult, parts_of
from qsharp_core.traverse import walk
from qsharp_core.types import UNIT, Array, Product, Type, TypeVar

# Plain bits, since they are joined at every call and a `Flag` is slow.
MEASURES = 1
"""It may make, or holds, an unknown `Result`."""
INSPECTS = 2
"""It may compare a `Result`, or show one."""
GENERAL = MEASURES | INSPECTS
"""Only the interpreter can run it. Any unknown other than a `Result` has both bits."""
INVOKES = 4 | GENERAL
"""It may call a kernel."""
READS_LOSS = 8
"""It may ask whether a measured qubit had been lost."""

_PLAIN = frozenset({bool, int, float, str, Result, Pauli, Qubit, DeadQubit, InvalidCallable})
_LONG = 16
_REMEMBERED = 256


def is_harmless(hazards: int) -> bool:
    """Whether the evaluator can run code that has `hazards`."""
    return hazards & GENERAL != GENERAL


class Hazards:
    def __init__(self, kernels: Collection[t.Node]) -> None:
        self._kernels = kernels
        self._terms: dict[t.Node, int] = {}
        self._arrays: dict[int, tuple[list[Value], int]] = {}
        """Long arrays that were scanned lately, each held here so that its id stays its own."""

    def of_term(self, root: t.Node) -> int:
        """Those of `root` and of all the definitions that it can reach."""
        if root not in self._terms:
            self._explore(root)
        return self._terms[root]

    def of_value(self, value: Value) -> int:
        kind = type(value)
        if kind in _PLAIN:
            return 0
        if kind is list and len(value) >= _LONG:
            return self._of_long_array(value)
        if kind is UnknownResult:
            return MEASURES
        if kind not in (tuple, list, Range, Closure):
            return GENERAL
        found = self.of_term(value.routine.term) if kind is Closure else 0
        for part in parts_of(value):
            found |= self.of_value(part)
        return found

    def _of_long_array(self, array: list[Value]) -> int:
        if id(array) not in self._arrays:
            kinds, found = set(map(type, array)) - _PLAIN, 0
            if kinds == {UnknownResult}:
                found = MEASURES
            elif kinds:
                for item in array:
                    found |= self.of_value(item)
            if len(self._arrays) >= _REMEMBERED:
                self._arrays.clear()
            self._arrays[id(array)] = array, found
        return self._arrays[id(array)][1]

    def _explore(self, root: t.Node) -> None:
        """Find each new definition's own hazards, and then propagate them up the call graph."""
        callers: dict[t.Node, list[t.Node]] = {root: []}
        pending = [root]
        while pending:
            term = pending.pop()
            found = INVOKES if term in self._kernels else 0
            for node in walk(term):
                found |= _own(node)
                if isinstance(node, t.Global):
                    callee: t.Node = node.definition.value
                    if callee not in callers and callee not in self._terms:
                        pending.append(callee)
                    callers.setdefault(callee, []).append(term)
            self._terms[term] = found
        pending = list(callers)
        while pending:
            callee = pending.pop()
            for caller in callers[callee]:
                if self._terms[callee] & ~self._terms[caller]:
                    self._terms[caller] |= self._terms[callee]
                    pending.append(caller)


def _own(node: t.Node) -> int:
    if isinstance(node, t.Prim):
        looks = node.op is Op.EQ or node.op is Op.NE or node.op is Op.SHOW
        return INSPECTS if looks and _may_hold_results(node.operands[0].type) else 0
    if isinstance(node, t.Builtin) and INTRINSICS[node.name].is_pure:
        return 0
    if isinstance(node, t.Builtin) and INTRINSICS[node.name].kind is IntrinsicKind.READ_LOSS:
        return GENERAL | READS_LOSS
    if isinstance(node, t.Builtin | t.Host | t.Extern):
        return 0 if node.type is UNIT else GENERAL
    return MEASURES if isinstance(node, t.Measure) else 0


def _may_hold_results(type_: Type) -> bool:
    match type_:
        case Product(items):
            return any(map(_may_hold_results, items))
        case Array(item):
            return _may_hold_results(item)
        case _:
            return type_ is types.RESULT or isinstance(type_, TypeVar)
