"""`adjoint invert`: m†, the command that undoes m.

    (m₁; m₂)† = m₂†; m₁†        (for x in e m)† = for x in e backwards m†
    (f e)†    = Adjoint f e     (if e m₁ m₂)†   = if e m₁† m₂†
    (u; m; u†)† = u; m†; u†     where u and u† are exempt

An invertible command assigns nothing and never jumps, so its classical steps can all run first, in
their own order, and its quantum steps then run backwards.
"""

from collections.abc import Iterable
from typing import assert_never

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
        case t.Run(call):
            undo = t.Ap(_adjoint(call.callee), call.argument, type=call.type, span=call.span)
            return t.Run(undo, type=command.type, span=command.span)
        case _ if is_classical(command):
            return command if command.type is UNIT else _sequence([t.Bnd(None, command)], command)
        case t.Seq(_, last) if command.parallel:
            return evolve(command, last=invert(last, exempt), type=UNIT)
        case t.Seq((t.Bnd(_, outer) as before, *middle, after)) if outer in exempt:
            return _sequence([before, *_reversed(middle, exempt), after], command)
        case t.Seq(steps, last):
            ending = [] if _only_yields(last) else [t.Bnd(None, last)]
            return _sequence(_reversed([*steps, *ending], exempt), command)
        case t.If(_, then, otherwise):
            then, otherwise = invert(then, exempt), invert(otherwise, exempt)
            return evolve(command, then=then, otherwise=otherwise, type=UNIT)
        case t.For():
            body = invert(command.body, exempt)
            return evolve(command, body=body, backwards=not command.backwards)
        case t.Gate(unitary, angle):
            negated = angle and t.Prim(Op.NEG, (angle,), type=DOUBLE, span=angle.span)
            return evolve(command, unitary=unitary.inverse, angle=negated)
        case t.Distinct():
            return command
        case t.Measure() | t.Reset() | t.Host() | t.Extern() | t.While():
            raise AssertionError(f"inference lets no {type(command).__name__} be inverted")
        case t.Ret() | t.Set() | t.Break() | t.Continue() | t.Return() | t.Fail():
            raise AssertionError(f"{type(command).__name__} is always classical")
        case _:
            assert_never(command)


def _reversed(steps: Iterable[t.Step], exempt: set[t.Command]) -> list[t.Step]:
    first: list[t.Step] = []
    undone: list[t.Step] = []
    for step in steps:
        if isinstance(step, t.Bnd) and not is_classical(step.command):
            undone.append(t.Bnd(None, invert(step.command, exempt)))
            if step.var is not None and step.var.type is UNIT:
                first.append(t.Let(step.var, t.Triv(type=UNIT, span=step.var.span)))
        else:
            first.append(step)
    return first + undone[::-1]


def _only_yields(command: t.Command) -> bool:
    return isinstance(command, t.Ret) and isinstance(command.value, t.Triv | t.Local)


def _adjoint(operation: t.Expr) -> t.Expr:
    if isinstance(operation, t.Adjoint):
        return operation.operation
    return t.Adjoint(operation, type=operation.type, span=operation.span)


def _sequence(steps: Iterable[t.Step], origin: t.Command) -> t.Seq:
    done = t.Ret(t.Triv(type=UNIT, span=origin.span), type=UNIT, span=origin.span)
    return t.Seq(tuple(steps), done, type=UNIT, span=origin.span)
