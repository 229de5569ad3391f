"""Long runs of calls, as circuit generators write them, held as data and not compiled.

CPython takes about a hundred times as long to compile `CNOT(q[0], q[1])` as to run it. So a long
run of such statements becomes a table of rows `slots[k] = f(slots[i], slots[j], …)`, which one loop
runs. Nothing is assigned during a run, so an operand such as `q[0]` is computed only once.
"""

import ast
from collections.abc import Callable, Sequence
from operator import itemgetter
from typing import TypeAlias

from qsharp_core import terms as t
from qsharp_core.evaluate import python as py
from qsharp_core.evaluate.expressions import DEPTH, Expressions, is_spread
from qsharp_core.evaluate.operators import meaning
from qsharp_core.evaluate.source_map import Row, run_rows
from qsharp_core.evaluate.values import Value
from qsharp_core.traverse import children

SHORTEST_RUN = 50

_Slot: TypeAlias = int
_DEPTH_SLOT, _DROPPED_SLOT = 0, 1
_LEAVES = t.Lit, t.Local, t.Triv
_COMPOUNDS = t.Prim, t.Tuple, t.ArrayOf
_FUNCTORS = t.Adjoint, t.Controlled


def call_in(step: t.Step) -> t.Ap | None:
    """The call that `step` is, if a table can hold it."""
    if isinstance(step, t.Bnd) and step.var is None and isinstance(step.command, t.Run):
        call = step.command.call
        if _fits(call):
            return call
    return None


def _fits(term: t.Node) -> bool:
    if isinstance(term, _LEAVES):
        return True
    if isinstance(term, t.Ap):
        callee = term.callee
        while isinstance(callee, _FUNCTORS):
            callee = callee.operation
        return isinstance(callee, t.Global) and _fits(term.argument)
    if isinstance(term, t.Tuple) and term.range_fields:
        return False
    return isinstance(term, _COMPOUNDS) and all(map(_fits, children(term)))


def tabulated(calls: Sequence[t.Ap], within: Expressions) -> ast.stmt:
    """One statement that makes all the `calls`, which `call_in` gave."""
    table = _Table(within)
    for call in calls:
        table.add_call(call, _DROPPED_SLOT)
    within.makes_calls = True
    variables = [py.load(within.name(var)) for var in table.variables]
    return py.do(py.call(within.refer(table.runner()), py.load(DEPTH), *variables))


class _Table:
    def __init__(self, within: Expressions) -> None:
        self.variables: dict[t.Var, _Slot] = {}
        self._within = within
        self._rows: list[Row] = []
        self._initial: list[Value] = [None, None]
        """The literals, each in its slot. A run fills the other slots."""
        self._shared: dict[tuple[object, ...], _Slot] = {}
        self._getters: dict[tuple[_Slot, ...], Callable[[list[Value]], Sequence[Value]]] = {}

    def runner(self) -> Callable[..., None]:
        """A function of the depth and the `variables`. It keeps none of the translator alive."""
        initial, inputs, rows = self._initial, [_DEPTH_SLOT, *self.variables.values()], self._rows
        namespace, owner = self._within.linker.namespace, self._within.owner

        def run(*given: Value) -> None:
            slots = initial.copy()
            for slot, value in zip(inputs, given, strict=True):
                slots[slot] = value
            run_rows(rows, slots, namespace, owner)

        return run

    def add_call(self, call: t.Ap, result: _Slot) -> _Slot:
        callee, argument = self._within.known_callee(call.callee), call.argument
        assert callee is not None
        parts: Sequence[t.Expr] = (argument,)
        if not callee.controls and isinstance(argument, t.Tuple) and len(argument.items) > 1:
            function, parts = callee.routine.name(callee.functors), argument.items
        elif not callee.controls and not is_spread(self._within.type_of(argument)):
            function = callee.routine.name(callee.functors)
        else:
            function = self._within.linker.constant(callee.run)
        return self._add_row(call, function, (_DEPTH_SLOT, *map(self._operand, parts)), result)

    def _operand(self, term: t.Expr) -> _Slot:
        """The slot that holds the value of `term` once the rows so far have run."""
        if isinstance(term, t.Local):
            if term.var not in self.variables:
                self.variables[term.var] = self._new_slot()
            return self.variables[term.var]
        if isinstance(term, _LEAVES):
            value = term.value if isinstance(term, t.Lit) else ()
            # Python takes 1, 1.0 and True for one key, and 0.0 and -0.0 for another.
            key: tuple[object, ...] = (
                type(value),
                value.hex() if isinstance(value, float) else value,
            )
            if key not in self._shared:
                self._shared[key] = self._new_slot(value)
            return self._shared[key]
        if isinstance(term, t.Ap):
            return self.add_call(term, self._new_slot())
        assert isinstance(term, _COMPOUNDS)
        operands = tuple(
            map(self._operand, term.operands if isinstance(term, t.Prim) else term.items)
        )
        key = term.op if isinstance(term, t.Prim) else type(term), term.type, operands
        if key not in self._shared:
            function = self._within.linker.constant(self._function_of(term))
            self._shared[key] = self._add_row(term, function, operands, self._new_slot())
        return self._shared[key]

    def _function_of(self, term: t.Prim | t.Tuple | t.ArrayOf) -> Callable[..., Value]:
        if isinstance(term, t.Prim):
            return meaning(term, self._within.bindings)
        return _tuple_of if isinstance(term, t.Tuple) else _list_of

    def _new_slot(self, value: Value = None) -> _Slot:
        self._initial.append(value)
        return len(self._initial) - 1

    def _add_row(
        self, term: t.Expr, function: str, operands: tuple[_Slot, ...], result: _Slot
    ) -> _Slot:
        if operands not in self._getters:
            self._getters[operands] = (
                itemgetter(*operands)
                if len(operands) > 1
                # `itemgetter` gives a lone item bare, and cannot give none.
                else lambda slots: [slots[each] for each in operands]
            )
        self._rows.append((term.span, result, function, self._getters[operands]))
        return result


def _tuple_of(*items: Value) -> Value:
    return items


def _list_of(*items: Value) -> Value:
    return list(items)
