"""What all the strict runs over one program share: plans, and what is known of the library."""

from collections.abc import Iterator

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain.values import Closure, Code, Stranger, Value
from qsharp_core.borrow.run.session import Session, reachable, references
from qsharp_core.limits import Limits
from qsharp_core.program import Program
from qsharp_core.strict.loans import Plan, plan_of
from qsharp_core.strict.timeline import Act
from qsharp_core.traverse import walk

_MODELS = {
    "Std.Intrinsic.Measure": Act.MEASURE,  # a joint measurement only measures an ancilla inside
    "Std.Intrinsic.ResetAll": Act.RESET,
    "Std.Measurement.MResetEachZ": Act.RESET,
}
"""What these do to every qubit of their argument."""


class Survey(Session):
    def __init__(self, program: Program, limits: Limits) -> None:
        super().__init__(program, limits)
        self._plans: dict[t.Lam, Plan] = {}
        self._only_uses: dict[Code, bool] = {Stranger.ASSUMED: True, Stranger.INVALID: True}
        self._models = {
            each.value: _MODELS[each.qualified_name]
            for each in reachable(program.definitions, references)
            if each.in_library and each.qualified_name in _MODELS
        }

    def plan(self, closure: Closure, lam: t.Lam) -> Plan:
        """Functions touch no qubit, and the library is trusted, so neither has anything to keep."""
        if lam not in self._plans:
            is_held = _is_operation(lam) and not lam.span.source.library
            derived = is_derived(closure, lam)
            self._plans[lam] = plan_of(lam, derived=derived) if is_held else Plan()
        return self._plans[lam]

    def act(self, callee: Closure, argument: Value) -> Act | None:
        """What a call does to all the qubits that it is given, if its body need not be run."""
        if isinstance(callee.code, t.Lam) and callee.code in self._models:
            return self._models[callee.code]
        if callee.code is Stranger.ASSUMED:
            return Act.USE
        codes = _codes(shapes.shape_of((callee, argument)))
        return Act.USE if all(map(self._is_plain, codes)) else None

    def _is_plain(self, code: Code) -> bool:
        """Whether it is library code that leaves no qubit measured and resets none."""
        if code not in self._only_uses:
            self._only_uses[code] = (
                not isinstance(code, Stranger)
                and code.span.source.library
                and (isinstance(code, t.Specialized) or not _measures(code))
            )
        return self._only_uses[code]


def is_derived(closure: Closure, lam: t.Lam) -> bool:
    code = closure.code
    return isinstance(code, t.Specialized) and lam not in map(code.form, code.written)


def _is_operation(lam: t.Lam) -> bool:
    return isinstance(t.arrow_of(lam).result, types.Cmd)


def _measures(lam: t.Lam) -> bool:
    named = [node.definition for node in walk(lam) if isinstance(node, t.Global)]
    bodies = [lam, *(each.value for each in reachable(named, references))]
    return any(isinstance(node, t.Measure | t.Reset) for body in bodies for node in walk(body))


def _codes(shape: shapes.Shape) -> Iterator[Code]:
    match shape:
        case shapes.TupleShape(items):
            for item in items:
                yield from _codes(item)
        case shapes.ArrayShape(item):
            yield from _codes(item)
        case shapes.CallableShape(cases):
            for case in cases:
                yield case.example.code
                yield from _codes(case.captured)
