"""`adjoint invert`: m†, the command that undoes m.

    (m₁; m₂)† = m₂†; m₁†        (for x in e m)† = for x in e backwards m†
    (f e)†    = Adjoint f e     (if e m₁ m₂)†   = if e m₁† m₂†

An invertible command assigns nothing and never jumps, so its classical steps can all run first, in
their own order, and its quantum steps then run backwards.
"""

from attrs import evolve

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.traverse import is_classical
from qsharp_core.types import DOUBLE, UNIT


def invert(command: t.Command, exempt: set[t.Command]) -> t.Command:
    """m†, which yields unit. The inverse of an exempt command joins `exempt`."""
    inverse = _inverse(command, exempt)
    if command in exempt:
        exempt.add(inverse)
    return inverse


def _inverse(command: t.Command, exempt: set[t.Command]) -> t.Command:
    match command:
        case t.Seq():
            return _sequence(command, exempt)
        case t.If(_, then, otherwise):
            then, otherwise = invert(then, exempt), invert(otherwise, exempt)
            return evolve(command, then=then, otherwise=otherwise, type=UNIT)
        case t.For():
            body = invert(command.body, exempt)
            return evolve(command, body=body, backwards=not command.backwards)
        case t.Run(call):
            return evolve(command, call=evolve(call, callee=_adjoint(call.callee)))
        case t.Gate(unitary, angle):
            negated = angle and t.Prim(Op.NEG, (angle,), type=DOUBLE, span=angle.span)
            return evolve(command, unitary=unitary.inverse, angle=negated)
        case t.Distinct():
            return command
        case _:
            assert is_classical(command), f"{type(command).__name__} has no inverse"
            if command.type is UNIT:
                return command
            return t.Seq((t.Bnd(None, command),), _done(command), type=UNIT, span=command.span)


def _sequence(sequence: t.Seq, exempt: set[t.Command]) -> t.Command:
    first: list[t.Step] = []
    quantum: list[t.Command] = []
    steps = list(sequence.steps)
    if not _only_yields(sequence.last):
        steps.append(t.Bnd(None, sequence.last))
    for step in steps:
        if isinstance(step, t.Bnd) and not is_classical(step.command):
            quantum.append(invert(step.command, exempt))
            if step.var is not None and step.var.type is UNIT:
                first.append(t.Let(step.var, t.Triv(type=UNIT, span=step.var.span)))
        else:
            first.append(step)
    undone = [t.Bnd(None, command) for command in reversed(quantum)]
    return t.Seq((*first, *undone), _done(sequence), type=UNIT, span=sequence.span)


def _only_yields(command: t.Command) -> bool:
    return isinstance(command, t.Ret) and isinstance(command.value, t.Triv | t.Local)


def _adjoint(operation: t.Expr) -> t.Expr:
    if isinstance(operation, t.Adjoint):
        return operation.operation
    return t.Adjoint(operation, type=operation.type, span=operation.span)


def _done(command: t.Command) -> t.Ret:
    return t.Ret(t.Triv(type=UNIT, span=command.span), type=UNIT, span=command.span)
