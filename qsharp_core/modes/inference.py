"""Inference across calls.

A callable is polymorphic in its modes: it is analysed once for each pattern of modes and closures
that it is applied to. A recursive call gets the summary so far, and the whole is then repeated
until no summary grows.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

from qsharp_core import terms as t
from qsharp_core.limits import Limits
from qsharp_core.modes import shapes
from qsharp_core.modes.rules import BodyAnalysis
from qsharp_core.modes.shapes import (
    ArrayModes,
    Callables,
    ClosureCode,
    ScalarMode,
    Shape,
    TupleModes,
)
from qsharp_core.modes.summary import Arguments, CallContext, ModeSummary, Violation
from qsharp_core.modes.when import Mode, When, latest
from qsharp_core.source import Span
from qsharp_core.traverse import free_variables
from qsharp_core.types import Functors

_MAX_NESTING = 12
"""Data that is nested deeper than this has one mode for the rest."""

_Term: TypeAlias = t.Lam | t.Specialized
_Key: TypeAlias = tuple[t.Lam, Shape, CallContext]


class ModeInference:
    def __init__(self, kernels: Mapping[_Term, str], limits: Limits) -> None:
        self._kernels = kernels
        self._limits = limits
        self.invoked: set[_Term] = set()
        """The kernels that have been analysed."""
        self._captures: dict[_Term, list[t.Var]] = {}
        self._pool: dict[_Term, Shape] = {}
        self._summaries: dict[_Key, ModeSummary] = {}
        self._current: set[_Key] = set()
        """The summaries that have been begun in this round."""
        self._open: set[_Key] = set()
        """Those of them that are still being made."""
        self._assumed: set[_Key] = set()
        """The summaries that a recursive call has used before they were finished."""
        self._stale = False
        """Whether one of those has grown since, so that another round is needed."""

    def solve(
        self, code: ClosureCode, argument: Shape, span: Span, context: CallContext
    ) -> ModeSummary:
        """The summary of a call from outside the program. What `code` captures is at C."""
        captured = TupleModes((ScalarMode(),) * len(self._captures_of(code.term)))
        while True:
            self._stale = False
            summary = self.call(Callables(((code, captured),)), argument, span, context)
            if not self._stale:
                return summary
            self._current.clear()

    def close(self, term: _Term, value_of: Callable[[t.Var], Shape]) -> Shape:
        """The shape of the closure that `term` makes, given the shapes of the variables."""
        captured = TupleModes(tuple(map(value_of, self._captures_of(term))))
        inside = (part for part in shapes.parts(captured) if isinstance(part, Callables))
        if all(code.term is not term for part in inside for code, _ in part.closures):
            return Callables(
                ((ClosureCode(term), captured),), name=None if captured.items else term
            )
        # A loop such as `f = x -> f(x) + 1` nests closures of one term without end. So all such
        # closures share one shape for what they capture, which is kept in `_pool`.
        loose = shapes.relabel(captured, lambda when, *_: (when._replace(parameter=None), None))
        pooled = shapes.join(self._pool.get(term, loose), loose)
        self._stale |= pooled != self._pool.get(term)
        self._pool[term] = pooled
        return Callables(((ClosureCode(term, pooled=True), TupleModes(())),))

    def call(
        self, callee: Callables, argument: Shape, span: Span, context: CallContext
    ) -> ModeSummary:
        whole = ModeSummary()
        for code, captured in callee.closures:
            held = self._pool[code.term] if code.pooled else captured
            one = self._call(code, held, argument, span, context)
            result = shapes.join_items(whole.result, one.result, callee.when)
            whole = whole.joined(one)
            whole.result = result
        return whole

    def _call(
        self, code: ClosureCode, captured: Shape, argument: Shape, span: Span, context: CallContext
    ) -> ModeSummary:
        """The summary of one closure's body, put in terms of this call's own arguments."""
        lam, argument = _specialize(code, argument)
        kernel = self._kernels.get(code.term)
        if kernel is not None:
            self.invoked.add(code.term)
        invokes = kernel is not None and not context.in_kernel
        passed = None if lam.span.source.library else "passed on here"
        actual = shapes.truncate(TupleModes((captured, argument)), _MAX_NESTING)
        arguments = Arguments(actual, span, passed)
        inner = context._replace(in_kernel=context.in_kernel or invokes)
        inside = self._summarize(code.term, (lam, arguments.formal, inner))

        outside = ModeSummary(watched=arguments.when(inside.watched))
        for need, when, place, name in inside.violations.values():
            if context.in_kernel:
                place = place.called_at(span)
            outside.add(Violation(need, arguments.when(when), place, name or kernel or ""))
        if inside.instruction is not None and context.in_kernel:
            outside.instruction = inside.instruction.called_at(span)
        if inside.result is not None:
            outside.result = arguments.result(inside.result)
            if invokes:
                outside.result = shapes.passing(outside.result, lambda w: _invoked(w, span))
        return outside

    def _summarize(self, term: _Term, key: _Key) -> ModeSummary:
        """Analyse a body once in each round. A recursive call gets the summary so far."""
        before = self._summaries.get(key) or ModeSummary()
        if key in self._current:
            if key in self._open:
                self._assumed.add(key)
            return before
        lam, formal, context = key
        if len(self._open) >= self._limits.call_depth:
            raise self._limits.exceeded("call_depth", lam.span)
        captured, argument = shapes.project(formal, 0), shapes.project(formal, 1)
        bound = _unpack(self._captures_of(term), captured)
        bound |= (
            {lam.params[0]: argument} if len(lam.params) == 1 else _unpack(lam.params, argument)
        )
        self._current.add(key)
        self._open.add(key)
        found = BodyAnalysis(self, context).summarize(lam, bound)
        self._open.remove(key)
        if found.result is not None:
            found.result = shapes.truncate(found.result, _MAX_NESTING)
        after = self._summaries[key] = before.joined(found)
        self._stale |= key in self._assumed and after != before
        return after

    def _captures_of(self, term: _Term) -> list[t.Var]:
        if term not in self._captures:
            self._captures[term] = free_variables(term)
        return self._captures[term]


# Γ ⊢ insn : Q gives R·Γ ⊢ invoke(insn) : R
def _invoked(when: When, call: Span) -> When:
    if when.mode is not Mode.Q:
        return when
    return when._replace(mode=Mode.R).through(
        call, "returned by the kernel, and so known at run time"
    )


def _unpack(variables: Sequence[t.Var], shape: Shape) -> dict[t.Var, Shape]:
    return {var: shapes.project(shape, index) for index, var in enumerate(variables)}


def _specialize(code: ClosureCode, argument: Shape) -> tuple[t.Lam, Shape]:
    """The form that `code` runs, and its argument once the layers of controls are joined."""
    if isinstance(code.term, t.Lam):
        return code.term, argument
    functors = Functors.ADJ if code.adjoint else Functors.NONE
    if not code.controls:
        return code.term.form(functors), argument
    layers = []
    for _ in range(code.controls):
        layers.append(shapes.as_array(shapes.project(argument, 0)))
        argument = shapes.project(argument, 1)
    length = ScalarMode(latest(*(layer.length.when for layer in layers)))
    controls = ArrayModes(length, ScalarMode(shapes.overall(*layers)))
    return code.term.form(functors | Functors.CTL), TupleModes((controls, argument))
