"""Generic walks over λQ#, for passes that care about a few kinds of node only."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from qsharp_core import terms as t
from qsharp_core.terms import Node
from qsharp_core.types import Functors

T = TypeVar("T")


def _present(*nodes: Node | None) -> list[Node]:
    return [node for node in nodes if node is not None]


_CHILDREN: dict[type, Callable[[Any], Sequence[Node]]] = {
    **dict.fromkeys((t.Triv, t.Lit, t.Local, t.Global, t.Break, t.Continue), lambda _: ()),
    **dict.fromkeys((t.Let, t.Ret, t.Set, t.Return), lambda node: (node.value,)),
    **dict.fromkeys((t.Adjoint, t.Controlled), lambda node: (node.operation,)),
    **dict.fromkeys((t.Tuple, t.ArrayOf), lambda node: node.items),
    **dict.fromkeys((t.Prim, t.Builtin, t.Host), lambda node: node.operands),
    **dict.fromkeys((t.Cond, t.If), lambda node: (node.test, node.then, node.otherwise)),
    **dict.fromkeys((t.Measure, t.Reset), lambda node: (node.qubit,)),
    t.Lam: lambda node: (node.body,),
    t.Specialized: lambda node: [node.form(each) for each in written_forms(node)],
    t.Ap: lambda node: (node.callee, node.argument),
    t.Proj: lambda node: (node.tuple,),
    t.Bnd: lambda node: (node.command,),
    t.Dcl: lambda node: _present(node.size),
    t.Seq: lambda node: (*_present(node.parallel), *node.steps, node.last),
    t.Run: lambda node: (node.call,),
    t.Gate: lambda node: _present(node.controls, node.angle, *node.targets),
    t.Distinct: lambda node: (node.qubits,),
    t.Extern: lambda node: _present(*node.operands, node.simulation),
    t.For: lambda node: (node.items, node.body),
    t.While: lambda node: (node.test, node.body),
    t.Fail: lambda node: (node.message,),
}


def written_forms(operation: t.Specialized) -> list[Functors]:
    """The specializations that stand in the source, in a stable order."""
    return sorted(operation.written, key=lambda functors: functors.value)


def children(node: Node) -> Sequence[Node]:
    """The nodes directly under `node`, in order. Derived specializations are left out."""
    return _CHILDREN[type(node)](node)


def preorder(root: T, children: Callable[[T], Sequence[T]]) -> Iterator[T]:
    """The nodes of any tree, parents first. A deep tree is no deep recursion."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def walk(root: Node) -> Iterator[Node]:
    """`root` and everything under it, parents first."""
    return preorder(root, children)


def free_variables(root: Node) -> list[t.Var]:
    """The variables that `root` uses and does not bind, in order of first use."""
    bound: set[t.Var | None] = set()
    used: dict[t.Var, None] = {}
    for node in walk(root):
        if isinstance(node, t.Local | t.Set):
            used[node.var] = None
        elif isinstance(node, t.Let | t.Bnd | t.Dcl | t.For):
            bound.add(node.var)
        elif isinstance(node, t.Lam):
            bound.update(node.params)
    return [var for var in used if var not in bound]


def is_classical(command: t.Command) -> bool:
    """Whether a function could run `command`: it calls no operation and touches no qubit."""
    match command:
        case t.Ret() | t.Set() | t.Break() | t.Continue() | t.Return() | t.Fail():
            return True
        case t.Seq(steps, last):
            return is_classical(last) and all(
                isinstance(step, t.Let) or (isinstance(step, t.Bnd) and is_classical(step.command))
                for step in steps
            )
        case t.If(_, then, otherwise):
            return is_classical(then) and is_classical(otherwise)
        case t.For() | t.While():
            return is_classical(command.body)
        case t.Extern():
            return command.kind is t.ExternKind.FUNCTION
        case _:
            return False
