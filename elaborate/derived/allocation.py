"""`use` and `borrow`, with one `dcl` for each qubit or register.

use (a, b) = (Qubit(), Qubit[n]); …  ⇒  dcl(a. dcl(b[n]. …))
"""

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import done, local, tuple_of
from qsharp_core.elaborate.derived.context import Lowering, temporary
from qsharp_core.elaborate.derived.patterns import bind, variable
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import Type


def use(cx: Lowering, node: tree.Use, type_: Type) -> t.Command:
    if node.body is None:
        _allocate(cx, node, node.pattern, node.qubits)
        return done(node.span)
    outer = cx.begin()
    _allocate(cx, node, node.pattern, node.qubits)
    return cx.end(outer, cx.command(node.body, type_), node.span)


def _allocate(cx: Lowering, node: tree.Use, pattern: tree.Pattern, qubits: tree.Qubits) -> None:
    if not isinstance(qubits, tree.QubitTuple):
        _declare(cx, node, variable(cx, pattern), qubits)
    elif isinstance(pattern, tree.TuplePattern):
        for item, part in zip(pattern.items, qubits.items, strict=True):
            _allocate(cx, node, item, part)
    else:
        bind(cx, pattern, _unnamed(cx, node, qubits))


def _unnamed(cx: Lowering, node: tree.Use, qubits: tree.Qubits) -> t.Expr:
    if isinstance(qubits, tree.QubitTuple):
        return tuple_of([_unnamed(cx, node, item) for item in qubits.items], qubits.span)
    var = temporary("qubits", cx.type_of(qubits), qubits.span)
    _declare(cx, node, var, qubits)
    return local(var, qubits.span)


def _declare(cx: Lowering, node: tree.Use, var: t.Var, qubits: tree.Qubits) -> None:
    size = cx.expression(qubits.size) if isinstance(qubits, tree.QubitArray) else None
    cx.steps.append(t.Dcl(var, size, node.span.to(node.qubits.span), node.borrow))
