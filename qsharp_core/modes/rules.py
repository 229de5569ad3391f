"""The paper's typing rules, Γ ⊢ e :ₘ τ and Γ ⊢ insn : m, read as inference over one body.

Each expression gets the earliest mode that the rules allow. Classical code is never at fault: it
can be moved before or after the quantum block. Only a quantum instruction makes demands.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import Protocol, assert_never

from qsharp_core import terms as t
from qsharp_core.intrinsics import INTRINSICS, IntrinsicKind
from qsharp_core.modes import shapes
from qsharp_core.modes.names import Shifted
from qsharp_core.modes.paths import UNIT, Exit, Paths, Unreachable
from qsharp_core.modes.primitives import literal, primitive
from qsharp_core.modes.shapes import (
    ArrayModes,
    Callables,
    ScalarMode,
    Shape,
    TupleModes,
    as_array,
    overall,
)
from qsharp_core.modes.summary import CallContext, GateSite, ModeSummary, Need, Violation
from qsharp_core.modes.when import Mode, When, latest, source
from qsharp_core.source import Span
from qsharp_core.types import UNIT as UNIT_TYPE
from qsharp_core.types import Cmd, Product, Type, may_hold_qubits

_MAX_CONTROLS = 8
"""More layers of `Controlled` than this, which a generic recursion can pile up, count as this."""


class Callees(Protocol):
    def close(self, term: t.Lam | t.Specialized, value_of: Callable[[t.Var], Shape]) -> Shape: ...

    def call(
        self, callee: Callables, argument: Shape, span: Span, context: CallContext
    ) -> ModeSummary: ...


class BodyAnalysis:
    """One analysis of one `Lam`."""

    def __init__(self, callees: Callees, context: CallContext) -> None:
        self._callees = callees
        self._context = context
        self._summary = ModeSummary()
        self._paths = Paths()
        self._variables: dict[t.Var, Shape] = {}
        self._exits: dict[type, Exit] = {}

    def summarize(self, lam: t.Lam, bound: dict[t.Var, Shape]) -> ModeSummary:
        self._variables = {var: self._paths.named(shape) for var, shape in bound.items()}
        try:
            result = self._until(t.Return, partial(self.term, lam.body))
        except Unreachable:
            return self._summary
        # The names that this body gave mean nothing to its callers.
        self._summary.result = shapes.relabel(
            result, lambda when, name, _: (when, None if isinstance(name, int | Shifted) else name)
        )
        return self._summary

    def term(self, term: t.Expr | t.Command) -> Shape:
        if self._context.watch != (term,):
            return self._infer(term)
        control = self._paths.control
        try:
            shape = self._infer(term)
            self._watch(overall(shape))
            return shape
        finally:
            self._watch(control)

    def _watch(self, when: When) -> None:
        self._summary.watched = latest(self._summary.watched, when)

    def _infer(self, term: t.Expr | t.Command) -> Shape:
        """The shape of `term`. The comments give the paper's rule for each case."""
        match term:
            case t.Triv() | t.Distinct():
                return UNIT
            case t.Lit(value):
                return literal(value)
            # x :ₘ τ ∈ Γ gives Γ ⊢ x :ₘ τ
            case t.Local(var):
                return self._value_of(var)
            case t.Global(definition):
                return self._callees.close(definition.value, self._value_of)
            case t.Lam() | t.Specialized():
                return self._callees.close(term, self._value_of)
            case t.Adjoint() | t.Controlled():
                return _with_functor(term, self.term(term.operation))
            case t.Ap():
                return self._apply(term)
            case t.Tuple(items):
                return TupleModes(self._all(items))
            case t.Proj(whole, index):
                return shapes.project(self.term(whole), index)
            case t.ArrayOf(items):
                return ArrayModes(
                    literal(len(items)), reduce(shapes.join_items, self._all(items), None)
                )
            case t.Prim(op, operands):
                return primitive(op, self._all(operands))
            case t.Builtin(_, operands):
                return ScalarMode(overall(*self._all(operands)))
            case t.Cond() | t.If():
                arms = (partial(self.term, arm) for arm in (term.then, term.otherwise))
                return self._paths.branch(self._test(term.test, "branch"), *arms)
            case t.Ret(value) | t.Run(value):
                return self.term(value)
            case t.Seq(steps, last):
                for step in steps:
                    self._step(step)
                return self.term(last)
            # Γ ⊢ e :ₘ τ and Γ ⊢ x :ₘ τ give Γ ⊢ x := e : m
            case t.Set(var, value):
                self._bind(var, self.term(value), term.span)
                return UNIT
            case t.For() | t.While():
                return self._until(t.Break, partial(self._loop, term))
            case t.Break() | t.Continue() | t.Return():
                yielded = self.term(term.value) if isinstance(term, t.Return) else UNIT
                keyword = type(term).__name__.lower()
                raise self._paths.jump(self._exits[type(term)], yielded, term.span, keyword)
            # A failure discards the shot, so it can wait until the quantum block is over.
            case t.Fail():
                raise Unreachable
            # Γ ⊢ eᵢ :C qbit and Γ ⊢ e′ⱼ :R ℝ give Γ ⊢ U(e₁…eₙ)(e′₁…e′ₘ) : Q
            case t.Gate(_, angle, targets, controls):
                qubits = self._all(targets if controls is None else (controls, *targets))
                self._instruction(term.span, qubits, [] if angle is None else [self.term(angle)])
                return UNIT
            # Γ ⊢ e :C qbit gives Γ ⊢ Prep(e) : Q and, with x at Q, Γ ⊢ Meas(e, x) : Q
            case t.Measure(qubit) | t.Reset(qubit):
                self._instruction(term.span, [self.term(qubit)], [])
                return UNIT if isinstance(term, t.Reset) else self._outcome(term.span)
            case t.Host() | t.Extern():
                return self._foreign(term)
            case _:
                assert_never(term)

    def _all(self, terms: Sequence[t.Expr]) -> tuple[Shape, ...]:
        return tuple(map(self.term, terms))

    def _value_of(self, var: t.Var) -> Shape:
        return (self._paths.cells if var.assignable else self._variables)[var]

    def _bind(self, var: t.Var, shape: Shape, span: Span) -> None:
        if not var.generated and overall(shape).mode is not Mode.C:
            message = f"`{var.name}` depends on it"
            shape = shapes.passing(shape, lambda when: when.through(span, message))
        (self._paths.cells if var.assignable else self._variables)[var] = self._paths.named(shape)

    def _step(self, step: t.Step) -> None:
        shape: Shape
        if isinstance(step, t.Dcl):
            shape = ScalarMode()
            if step.size is not None:
                shape = ArrayModes(shapes.as_scalar(self.term(step.size)), shape)
            self._instruction(step.span, [shape], [])
        else:
            shape = self.term(step.value if isinstance(step, t.Let) else step.command)
        if step.var is not None:
            self._bind(step.var, shape, step.var.span)

    def _test(self, test: t.Expr, construct: str) -> When:
        return overall(self.term(test)).through(test.span, f"this {construct} depends on it")

    def _until(self, jump: type, run: Callable[[], Shape]) -> Shape:
        """Follow `run`, at the end of which commands of the class `jump` land."""
        outer = self._exits

        def enter(exit_: Exit) -> Shape:
            self._exits = outer | {jump: exit_}
            try:
                return run()
            finally:
                self._exits = outer

        return self._paths.scope(enter)

    def _loop(self, loop: t.For | t.While) -> Shape:
        body = partial(self._until, t.Continue, partial(self.term, loop.body))
        if isinstance(loop, t.While):
            ending = self._paths.loop(loop, partial(self._test, loop.test, "loop"), body, None)
        else:
            array = as_array(self.term(loop.items))
            ending = self._paths.loop(
                loop, partial(self._item, loop, array), body, array.length.name
            )
        if self._context.watch == (loop,):
            self._watch(ending)
        return UNIT

    def _item(self, loop: t.For, array: ArrayModes) -> When:
        """Bind the loop's variable for one pass, and say when the number of passes is known."""
        count = array.length.when.through(loop.items.span, "this loop depends on it")
        self._bind(loop.var, shapes.pick(array, count), loop.var.span)
        return count

    def _apply(self, call: t.Ap) -> Shape:
        """A call that leads to a gate counts as that gate, so whether it runs must be C."""
        callee, argument = self.term(call.callee), self.term(call.argument)
        if not isinstance(callee, Callables):
            return self._apply_unseen(call, overall(callee), argument)
        in_kernel, watch = self._context
        watch = watch[1:] if watch[:1] == (call,) else ()
        summary = self._callees.call(callee, argument, call.span, CallContext(in_kernel, watch))
        choice = callee.when.through(call.callee.span, "which callable this is depends on it")
        if watch:
            self._watch(latest(summary.watched, choice, self._paths.control))
        if summary.instruction is not None:
            self._demand(Need.CONTROL, choice, summary.instruction)
            self._reach(summary.instruction)
        for violation in summary.violations.values():
            self._summary.add(violation)
        if summary.result is None:
            raise Unreachable
        return summary.result

    def _apply_unseen(self, call: t.Ap, choice: When, argument: Shape) -> Shape:
        """A callable that was passed to code that nothing calls. An operation counts as a gate."""
        if not isinstance(call.type, Cmd):
            return ScalarMode(latest(choice, overall(argument)))
        self._demand(Need.CONTROL, choice, GateSite(call.span))
        self._intrinsic(call.span, _operands(call.argument.type, argument))
        return UNIT if call.type.result is UNIT_TYPE else self._outcome(call.span)

    def _foreign(self, term: t.Host | t.Extern) -> Shape:
        operands = self._all(term.operands)
        acts = _acts_on_qubits(term)
        if acts:
            types = Product(tuple(operand.type for operand in term.operands))
            self._intrinsic(term.span, _operands(types, TupleModes(operands)))
        if term.type is UNIT_TYPE:
            return UNIT
        if acts:
            return self._outcome(term.span)
        made = source(Mode.R, term.span, f"`{term.name}` gives this only at run time")
        return ScalarMode(latest(made, overall(*operands)))

    def _outcome(self, span: Span) -> Shape:
        """A measurement is Q in a kernel. Elsewhere it is a block of its own, and so gives R."""
        return ScalarMode(
            source(Mode.Q if self._context.in_kernel else Mode.R, span, "measured here")
        )

    def _intrinsic(self, span: Span, operands: list[tuple[Type, Shape]]) -> None:
        qubits = [shape for type_, shape in operands if may_hold_qubits(type_)]
        self._instruction(span, qubits, [shape for _, shape in operands])

    def _instruction(self, span: Span, qubits: Sequence[Shape], others: Sequence[Shape]) -> None:
        place = GateSite(span)
        if not (self._reach(place) or self._demand(Need.QUBIT, overall(*qubits), place)):
            self._demand(Need.PARAMETER, overall(*others), place)

    # Γ ⊢ e :C 𝔹 and Γ ⊢ insnᵢ : Q give Γ ⊢ if e then insn₁ else insn₂ : Q, and so for loops
    def _reach(self, place: GateSite) -> bool:
        """Note that control gets to a gate, and say whether that is known too late."""
        if not self._context.in_kernel:
            return False
        self._summary.instruction = self._summary.instruction or place
        return self._demand(Need.CONTROL, self._paths.control, place)

    def _demand(self, need: Need, when: When, place: GateSite) -> bool:
        """Whether `when` is too late, which is then recorded."""
        late = self._context.in_kernel and when.mode > need.latest
        if late:
            self._summary.add(Violation(need, when, place))
        return late


def _acts_on_qubits(term: t.Host | t.Extern) -> bool:
    if isinstance(term, t.Host):
        return INTRINSICS[term.name].kind is IntrinsicKind.RELABEL
    return term.kind is not t.ExternKind.FUNCTION


def _operands(type_: Type, shape: Shape) -> list[tuple[Type, Shape]]:
    if not isinstance(type_, Product):
        return [(type_, shape)]
    nested = (_operands(item, shapes.project(shape, i)) for i, item in enumerate(type_.items))
    return [operand for operands in nested for operand in operands]


def _with_functor(term: t.Adjoint | t.Controlled, operation: Shape) -> Shape:
    if not isinstance(operation, Callables):
        return ScalarMode(overall(operation))
    closures = {
        code._replace(adjoint=not code.adjoint)
        if isinstance(term, t.Adjoint)
        else code._replace(controls=min(code.controls + 1, _MAX_CONTROLS)): captured
        for code, captured in operation.closures
    }
    return Callables(tuple(closures.items()), operation.when)
