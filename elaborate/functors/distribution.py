"""`controlled distribute`: C(m), the command that does m only where the controls c are all |1⟩.

    C(f e) = Controlled f (c, e)        C(gateapr(e; U)) = ctrlapr(c; e; U)

C passes through every other construct, and stops at an exempt command.
"""

from collections.abc import Container
from typing import assert_never

from attrs import evolve

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.traverse import is_classical
from qsharp_core.types import QUBITS, controlled


def distribute(command: t.Command, controls: t.Var, exempt: Container[t.Command]) -> t.Command:
    """C(m), where `controls` holds the array c."""

    def control(command: t.Command) -> t.Command:
        if command in exempt:
            return command
        match command:
            case t.Seq(steps, last):
                return evolve(command, steps=tuple(map(control_step, steps)), last=control(last))
            case t.If(_, then, otherwise):
                return evolve(command, then=control(then), otherwise=control(otherwise))
            case t.For() | t.While():
                return evolve(command, body=control(command.body))
            case t.Run(call):
                return t.Run(_controlled_call(call, controls), type=command.type, span=command.span)
            case t.Gate():
                return evolve(command, controls=_joined(controls, command.controls, command))
            case t.Distinct(qubits):
                return evolve(command, qubits=_joined(controls, qubits, command))
            case t.Ret() | t.Set() | t.Break() | t.Continue() | t.Return() | t.Fail():
                return command
            case t.Measure() | t.Reset() | t.Host() | t.Extern():
                assert is_classical(command), f"{type(command).__name__} cannot be controlled"
                return command
            case _:
                assert_never(command)

    def control_step(step: t.Step) -> t.Step:
        return t.Bnd(step.var, control(step.command)) if isinstance(step, t.Bnd) else step

    return control(command)


def _controlled_call(call: t.Ap, controls: t.Var) -> t.Ap:
    arrow = controlled(t.arrow_of(call.callee))
    items = (t.Local(controls, type=QUBITS, span=call.span), call.argument)
    callee = t.Controlled(call.callee, type=arrow, span=call.callee.span)
    argument = t.Tuple(items, type=arrow.param, span=call.argument.span)
    return t.Ap(callee, argument, type=call.type, span=call.span)


def _joined(controls: t.Var, others: t.Expr | None, at: t.Command) -> t.Expr:
    outer = t.Local(controls, type=QUBITS, span=at.span)
    return outer if others is None else t.Prim(Op.ADD, (outer, others), type=QUBITS, span=at.span)
