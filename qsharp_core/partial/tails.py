"""The calls that a callable makes of itself as its last act. They can be run as a loop."""

from collections.abc import Iterator

from qsharp_core import terms as t
from qsharp_core.types import UNIT, may_hold_qubits


def self_tail_calls(lam: t.Lam) -> frozenset[t.Ap]:
    return frozenset(
        call
        for call, allocated in _tail_calls(lam.body, last=True, allocated=False)
        if isinstance(call.callee, t.Global) and call.callee.definition.value is lam
        if not allocated or _takes_no_local_qubit(call.argument, lam)
    )


def _tail_calls(term: t.Term, last: bool, allocated: bool) -> Iterator[tuple[t.Ap, bool]]:
    """Each call whose value is returned at once, and whether a `use` is in scope there."""
    match term:
        case t.Ap() if last:
            yield term, allocated
        case t.Ret(inner) | t.Run(inner):
            yield from _tail_calls(inner, last, allocated)
        case t.Return(value):
            yield from _tail_calls(value, True, allocated)
        case t.If() | t.Cond():
            yield from _tail_calls(term.then, last, allocated)
            yield from _tail_calls(term.otherwise, last, allocated)
        case t.For() | t.While():
            yield from _tail_calls(term.body, False, allocated)
        case t.Seq(steps, end):
            ends = last or isinstance(end, t.Return)
            for step in steps:
                allocated |= isinstance(step, t.Dcl)
                if isinstance(step, t.Bnd):
                    returned = ends and step is steps[-1] and _yields(end, step)
                    yield from _tail_calls(step.command, returned, allocated)
            yield from _tail_calls(end, last, allocated)


def _yields(end: t.Command, step: t.Bnd) -> bool:
    """Whether `end` only returns the value of `step`."""
    match end:
        case t.Ret(t.Local(var)) | t.Return(t.Local(var)):
            return var is step.var
        case t.Ret(t.Triv()) | t.Return(t.Triv()):
            return step.command.type is UNIT
        case _:
            return False


def _takes_no_local_qubit(argument: t.Expr, lam: t.Lam) -> bool:
    """A loop releases the caller's qubits before the next iteration, which must not need them."""
    if isinstance(argument, t.Tuple):
        return all(_takes_no_local_qubit(item, lam) for item in argument.items)
    is_parameter = isinstance(argument, t.Local) and argument.var in lam.params
    return is_parameter or not may_hold_qubits(argument.type)
