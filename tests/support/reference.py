"""The reference interpreter: the transition rules of docs/lambda-qsharp.md, one for one.

It is written to be read, not to be fast, and shares nothing with the evaluator. A configuration is
a stack of frames, a focus, the assignables μ and the quantum state ψ. A measurement forks it, so
`explore` gives every way in which a program can end, each with its exact probability. Where the
premise of a rule fails, as for a cloned or a released qubit, no rule applies and the run is stuck.
"""

from collections import Counter, namedtuple
from typing import NamedTuple

from attrs import define, evolve

from qsharp_core import terms as t
from qsharp_core.constants import Result
from qsharp_core.traverse import children
from qsharp_core.types import Functors, substitute
from support.reference_state import NEGLIGIBLE, State
from support.reference_values import (
    BUILTINS,
    Closure,
    Failure,
    QLoc,
    Range,
    delta,
    qubits_in,
    require,
    show,
)

FAILED = "failed"
CLONED = "stuck on a cloned qubit"
RELEASED = "stuck on a released qubit"


class Stuck(Exception):
    pass


class TooLong(Exception):
    """The program needs more transitions than `explore` was allowed."""


class Ending(NamedTuple):
    """One way in which a run ends."""

    probability: float
    outcome: str
    """The value as interpolation shows it, or `FAILED`, `CLONED` or `RELEASED`."""
    messages: tuple
    dumps: tuple
    """The amplitudes at each `DumpMachine`."""
    state: State | None = None


# What the focus can be: ρ ▷ term, ◁ value, ⇑ jump, or one of the poster's opaque gates.
Enter = namedtuple("Enter", "term env")
Yield = namedtuple("Yield", "value")
Jump = namedtuple("Jump", "kind value")
GateAp = namedtuple("GateAp", "unitary angle targets controls")

# The frames of the stack.
Operands = namedtuple("Operands", "term env values")
Binder = namedtuple("Binder", "seq position env")
Loop = namedtuple("Loop", "term env items")
Release = namedtuple("Release", "qubit borrowed")
Call = namedtuple("Call", "")


@define
class Configuration:
    focus: object
    stack: list
    store: dict
    state: State
    probability: float = 1.0
    messages: tuple = ()
    dumps: tuple = ()

    def step(self):
        """Make one transition. A measurement instead returns a configuration for each outcome."""
        match self.focus:
            case Enter(term, env):
                return self._operands(term, env, ())
            case Yield(value):
                return self._resume(self.stack.pop(), value)
            case Jump():
                return self._unwind(self.stack.pop(), self.focus)
            case GateAp(unitary, angle, targets, controls):  # trSm-GateAp
                return self._go(Yield(()), state=self.state.gate(unitary, angle, targets, controls))

    def _go(self, focus, *frames, state=None):
        self.focus, self.state = focus, state or self.state
        self.stack += frames

    def _operands(self, term, env, values):
        operands = _strict_operands(term)
        if len(values) < len(operands):  # trSm-Operand
            return self._go(Enter(operands[len(values)], env), Operands(term, env, values))
        if isinstance(term, t.Expr):
            return self._expression(term, env, values)
        return self._command(term, env, values)

    def _expression(self, term, env, values):
        match term:
            case t.Local(var):  # trSm-Var
                self._go(Yield(self.store[env[var]] if var.assignable else env[var]))
            case t.Triv():  # trSm-Value
                self._go(Yield(()))
            case t.Lit(value):  # trSm-Value
                self._go(Yield(value))
            case t.Tuple():  # trSm-Value
                self._go(Yield(values))
            case t.ArrayOf():  # trSm-Value
                self._go(Yield(list(values)))
            case t.Lam() | t.Specialized():  # trSm-Close
                self._go(Yield(Closure(term, env)))
            case t.Global(definition, type_args):  # trSm-Inst
                closed = [substitute(each, env) for each in type_args]
                types = dict(zip(definition.type_params, closed, strict=True))
                self._go(Enter(definition.value, types))
            case t.Adjoint():  # trSm-Adjoint
                self._go(Yield(evolve(values[0], adjoint=not values[0].adjoint)))
            case t.Controlled():  # trSm-Controlled
                self._go(Yield(evolve(values[0], controlled=values[0].controlled + 1)))
            case t.Ap():
                self._apply(*values)
            case t.Proj(_, index):  # trSm-Proj
                self._go(Yield(values[0][index]))
            case t.Cond(_, then, otherwise):  # trSm-If
                self._go(Enter(then if values[0] else otherwise, env))
            case t.Prim(op):  # trSm-Prim
                self._go(Yield(delta(op, values, substitute(term.type, env))))
            case t.Builtin(name):  # trSm-Prim
                self._go(Yield(self._builtin(name, values)))

    def _builtin(self, name, values):
        if name == "Message":
            self.messages += values
        elif name == "DumpMachine":
            self.dumps += (self.state.amplitudes.flatten(),)
        else:
            return BUILTINS[name](*values)
        return ()

    def _apply(self, closure, argument):
        functors = Functors.ADJ if closure.adjoint else Functors.NONE
        if closure.controlled:  # trSm-ApControlled
            controls = []
            for _ in range(closure.controlled):
                more, argument = argument
                controls += more
            self._distinct(controls)
            if set(controls) & set(qubits_in(argument)):
                raise Stuck(CLONED)
            functors, argument = functors | Functors.CTL, (controls, argument)
        # trSm-Ap
        lam = closure.term if isinstance(closure.term, t.Lam) else closure.term.form(functors)
        arguments = [argument] if len(lam.params) == 1 else argument
        env = closure.env | dict(zip(lam.params, arguments, strict=True))
        self._go(Enter(lam.body, env), Call())

    def _command(self, term, env, values):
        match term:
            case t.Ret() | t.Run():  # trSm-Ret
                self._go(Yield(values[0]))
            case t.Seq():
                self._sequence(term, 0, env)
            case t.Gate(unitary, angle, _, controls):  # trSm-GateApRefInstr, trSm-CtrlApRefInstr
                values = list(values)
                controls = values.pop(0) if controls else []
                angle = values.pop(0) if angle else None
                self._distinct(controls + values)
                self._go(GateAp(unitary, angle, values, controls))
            case t.Measure(_, reset):  # trSm-Measure
                return self._fork(values[0], reset, [Yield(Result.ZERO), Yield(Result.ONE)])
            case t.Reset():  # trSm-Reset
                return self._fork(values[0], True, [Yield(())] * 2)
            case t.Distinct():  # trSm-Distinct
                self._distinct(values[0])
                self._go(Yield(()))
            case t.Set(var):  # trSm-Set
                self.store[env[var]] = values[0]
                self._go(Yield(()))
            case t.If(_, then, otherwise):  # trSm-If
                self._go(Enter(then if values[0] else otherwise, env))
            case t.For(backwards=backwards):  # trSm-For
                items = values[0].items() if isinstance(values[0], Range) else values[0]
                self._go(Yield(()), Loop(term, env, items[::-1] if backwards else items))
            case t.While(_, body) if values[0]:  # trSm-WhileTrue
                self._go(Enter(body, env), Loop(term, env, None))
            case t.While():  # trSm-WhileFalse
                self._go(Yield(()))
            case t.Break() | t.Continue() | t.Return():  # trSm-Jump
                self._go(Jump(type(term), values[0] if values else ()))
            case t.Fail():  # trSm-Fail
                raise Failure(values[0])
            case _:
                raise NotImplementedError(f"`{term.name}` is up to the target")
        return None

    def _sequence(self, seq, position, env):
        if position == len(seq.steps):
            self._go(Enter(seq.last, env))
        else:  # trSm-Binder
            operands = children(seq.steps[position])
            focus = Enter(operands[0], env) if operands else Yield(None)
            self._go(focus, Binder(seq, position, env))

    def _bind(self, step, value):
        """What ρ gives for the variable of a step, now that the step's operand has a value."""
        if isinstance(step, t.Dcl):  # trSm-Dcl
            require(value is None or value >= 0, "a negative number of qubits")
            qubits = [QLoc() for _ in range(1 if value is None else value)]
            for qubit in qubits:
                self.state = self.state.allocate(qubit)
            self.stack += [Release(qubit, step.borrowed) for qubit in qubits]
            return qubits[0] if value is None else qubits
        if step.var and step.var.assignable:  # trSm-Declare
            address = len(self.store)
            self.store[address] = value
            return address
        return value  # trSm-Bnd

    def _resume(self, frame, value):
        match frame:
            case Operands(term, env, values):  # trSm-Operand
                return self._operands(term, env, (*values, value))
            case Binder(seq, position, env):
                step = seq.steps[position]
                self._sequence(seq, position + 1, env | {step.var: self._bind(step, value)})
            case Call():  # trSm-Called
                pass
            case Loop(t.While() as term, env):  # trSm-Again
                self._go(Enter(term, env))
            case Loop(term, env, items) if items:  # trSm-Next
                self._go(Enter(term.body, env | {term.var: items[0]}), Loop(term, env, items[1:]))
            case Loop():  # trSm-Done
                pass
            case Release():
                return self._release(frame)
        return None

    def _unwind(self, frame, jump):
        match frame, jump.kind:
            case (Call(), t.Return) | (Loop(), t.Break):  # trSm-Catch
                self._go(Yield(jump.value))
            case Loop(), t.Continue:  # trSm-Continue
                self._go(Yield(()), frame)
            case Release(), _:
                return self._release(frame)
            case _:  # trSm-Unwind
                pass
        return None

    def _release(self, frame):
        if frame.borrowed:  # trSm-ReleaseBorrowed
            self.stack.append(Release(frame.qubit, borrowed=False))
            return self._fork(frame.qubit, True, [self.focus] * 2)
        # trSm-Release
        state = self.state.release(frame.qubit)
        require(state, "a qubit is released in some other state than |0⟩")
        return self._go(self.focus, state=state)

    def _distinct(self, qubits):
        """The premise Σ ⊢ qubits distinct."""
        if not set(qubits) <= set(self.state.qubits):
            raise Stuck(RELEASED)
        if len(set(qubits)) < len(qubits):
            raise Stuck(CLONED)

    def _fork(self, qubit, reset, foci):
        self._distinct([qubit])
        return [
            evolve(
                self,
                focus=foci[bit],
                stack=self.stack.copy(),
                store=self.store.copy(),
                state=state,
                probability=self.probability * probability,
            )
            for bit, probability, state in self.state.outcomes(qubit, reset)
        ]


def _strict_operands(term):
    """The operands that have to be values, from left to right, before a term's own rule applies."""
    kind = type(term)
    if kind in (t.Lam, t.Specialized, t.Seq):
        return ()
    return children(term)[: 1 if kind in (t.Cond, t.If, t.For, t.While) else None]


def explore(operation, argument=(), state=None, *, transitions=1_000_000):
    """Every ending of a call of `operation`, a closed `Lam` or `Specialized`, or a `Closure`."""
    closure = operation if isinstance(operation, Closure) else Closure(operation, {})
    call = t.Ap(*[t.Triv(type=None, span=None)] * 2, type=None, span=None)
    start = Configuration(Yield(argument), [Operands(call, {}, (closure,))], {}, state or State())
    pending, endings = [start], []
    while pending:
        now, forks = pending.pop(), None
        try:
            while forks is None and (now.stack or not isinstance(now.focus, Yield)):
                if (transitions := transitions - 1) < 0:
                    raise TooLong
                forks = now.step()
            if forks is not None:
                pending += [fork for fork in forks if fork.probability > NEGLIGIBLE]
                continue
            outcome = show(now.focus.value)
        except Failure:
            outcome = FAILED
        except Stuck as stuck:
            outcome = str(stuck)
        endings.append(Ending(now.probability, outcome, now.messages, now.dumps, now.state))
    return endings


def distribution(endings):
    found = Counter()
    for ending in endings:
        found[ending.outcome] += ending.probability
    return found
