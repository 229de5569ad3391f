"""Which operands of the user's call hold the qubit at fault, and how they came to.

Nothing is tracked for this while the checker runs. Its history is followed backwards afterwards,
through the bindings in the source and the values that the obligation has kept.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.slots import flat, slots_of
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.logic.axioms import atoms_in
from qsharp_core.borrow.logic.nodes import Int, Term
from qsharp_core.borrow.run.flow import ActiveCall, Frame
from qsharp_core.borrow.run.obligations import Obligation
from qsharp_core.diagnostics import Label
from qsharp_core.source import Span
from qsharp_core.traverse import free_variables, walk

_MAX_EXCERPT = 48
_MAX_CALLERS = 3
_MAX_ALIASES = 5


def excerpt(span: Span) -> str:
    text = " ".join(span.text.split())
    return text if len(text) <= _MAX_EXCERPT else text[: _MAX_EXCERPT - 1] + "…"


class Operand(NamedTuple):
    term: t.Expr
    value: Value
    times: int
    """How often it holds the qubit, or may."""


class FaultyQubit:
    """The qubit at fault in a obligation."""

    def __init__(self, obligation: Obligation) -> None:
        self._obligation = obligation
        self._model = model = obligation.answer.model
        true = (each for each in obligation.clashes if model and model.holds(each.condition))
        _, self.root, index = next(true, obligation.clashes[0])
        self._index = tuple(map(self.number, index))

    def number(self, term: Int) -> int | None:
        """The value of `term` in the counterexample."""
        if not isinstance(term, Term):
            return term
        if self._model and all(atom in self._model.atoms for atom in atoms_in(term, set())):
            return self._model.value(term)
        return None

    @property
    def name(self) -> str:
        name = self.root.name
        for position in self._index:
            subscript = f"[{'…' if position is None else position}]"
            name = name.replace("[]", subscript, 1) if "[]" in name else name + subscript
        return name

    def times_in(self, value: Value) -> int:
        return sum(
            slot.root is self.root
            and all(
                isinstance(a, Term) or b in (a, None)
                for a, b in zip(slot.indices, self._index, strict=True)
            )
            for slot in flat(slots_of(value, budgets.REAL_RUN.listed_qubits))
        )

    def operands(self, call: ActiveCall) -> list[Operand]:
        parts = [(call.term.callee, call.callee), *operand_parts(call.term.argument, call.argument)]
        return [Operand(*part, times) for part in parts if (times := self.times_in(part[1]))]

    def _user_calls(self) -> Iterator[tuple[ActiveCall, dict[t.Var, Value]]]:
        """The user's calls that were under way, innermost first, and the variables around each."""
        call, seen = self._obligation.call, set[Span]()
        while call and len(seen) <= _MAX_CALLERS:
            call = call.blamed
            if call.term.span not in seen:
                yield call, call.frame.env if seen else self._obligation.variables
                seen.add(call.term.span)
            call = call.caller

    def callers(self) -> list[Label]:
        return [Label(call.term.span, "called from here") for call, _ in self._user_calls()][1:]

    def history(self) -> list[Label]:
        """The bindings and calls through which the operands came to hold the qubit."""
        labels = []
        for depth, (call, variables) in enumerate(self._user_calls()):
            operands = self.operands(call)
            if depth:
                twice = sum(operand.times for operand in operands) > 1
                words = f"`{self.name}` is passed in twice here" if twice else "called from here"
                labels.append(Label(call.term.span, words))
            for var in variables_behind(call.frame, [operand.term for operand in operands]):
                is_alias = var in _bindings(call.frame) and not var.generated
                if is_alias and self.times_in(variables.get(var, ())):
                    last = call.frame.assignments.get(var)
                    words = f"`{var.name}` comes to hold `{self.name}` here"
                    labels.append(Label(last.span if last else var.span, words))
        return labels[:_MAX_ALIASES]

    def numbers(self) -> dict[str, int]:
        """The integers and lengths that the operands were computed from."""
        found: dict[str, int] = {}
        for call, variables in self._user_calls():
            sources = variables_behind(
                call.frame, [operand.term for operand in self.operands(call)]
            )
            for var in sorted(sources, key=lambda var: var.span.start):
                value, name = variables.get(var), var.name
                if isinstance(value, v.Array) and var not in _bindings(call.frame):
                    value, name = value.length, f"Length({name})"
                elif var.type is not types.INT or not isinstance(value, int | Term):
                    continue
                if not var.generated and (number := self.number(value)) is not None:
                    found.setdefault(name, number)
            if found:
                break
        return found


def operand_parts(term: t.Expr, value: Value) -> Iterator[tuple[t.Expr, Value]]:
    """The operands that an argument is written as: `([a, b], c)` has three."""
    values = value.values if isinstance(value, v.Items) else value
    if isinstance(term, t.Tuple | t.ArrayOf) and isinstance(values, tuple):
        for item, each in zip(term.items, values, strict=True):
            yield from operand_parts(item, each)
    else:
        yield term, value


@lru_cache(maxsize=8)
def _bindings_in(lam: t.Lam) -> dict[t.Var, t.Node]:
    found: dict[t.Var, t.Node] = {}
    for node in walk(lam):
        if isinstance(node, t.Let):
            found[node.var] = node.value
        elif isinstance(node, t.Bnd) and node.var:
            found[node.var] = node.command
        elif isinstance(node, t.For):
            found[node.var] = node.items
    return found


def _bindings(frame: Frame) -> dict[t.Var, t.Node]:
    """What each variable of a frame is made from, unless it is a parameter or an allocation."""
    return _bindings_in(frame.lam) if frame.lam else {}


def variables_behind(frame: Frame, terms: Iterable[t.Node]) -> list[t.Var]:
    """The variables that `terms` depend on, at any remove, nearest first."""
    bindings, pending = _bindings(frame), list(terms)
    found: dict[t.Var, None] = {}
    for term in pending:
        for var in free_variables(term):
            if var not in found:
                found[var] = None
                pending += [
                    each for each in (bindings.get(var), frame.assignments.get(var)) if each
                ]
    return list(found)
