"""Generic walks over λQ#, for passes that care about a few kinds of node only."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from qsharp_core import terms as t
from qsharp_core.terms import Node
from qsharp_core.types import Functors


def _present(*nodes: Node | None) -> list[Node]:
    return [node for node in nodes if node is not None]


def written_forms(operation: t.Specialized) -> list[Functors]:
    """The specializations that stand in the source, in a stable order."""
    return sorted(operation.written, key=lambda functors: functors.value)


def children(node: Node) -> Sequence[Node]:
    """The nodes directly under `node`, in order. Derived specializations are left out."""
    match node:  # The commonest kinds come first, since the cases are tried in turn.
        case t.Local() | t.Lit() | t.Global():
            return ()
        case t.Prim():
            return node.operands
        case t.Ap():
            return node.callee, node.argument
        case t.Bnd():
            return (node.command,)
        case t.Run():
            return (node.call,)
        case t.Tuple() | t.ArrayOf():
            return node.items
        case t.Let() | t.Ret() | t.Set() | t.Return():
            return (node.value,)
        case t.Triv() | t.Break() | t.Continue():
            return ()
        case t.Seq():
            return *_present(node.parallel), *node.steps, node.last
        case t.Proj():
            return (node.tuple,)
        case t.Cond() | t.If():
            return node.test, node.then, node.otherwise
        case t.Adjoint() | t.Controlled():
            return (node.operation,)
        case t.For():
            return node.items, node.body
        case t.While():
            return node.test, node.body
        case t.Lam():
            return (node.body,)
        case t.Specialized():
            return [node.form(each) for each in written_forms(node)]
        case t.Builtin() | t.Host():
            return node.operands
        case t.Dcl():
            return _present(node.size)
        case t.Gate():
            return _present(node.controls, node.angle, *node.targets)
        case t.Measure() | t.Reset():
            return (node.qubit,)
        case t.Distinct():
            return (node.qubits,)
        case t.Extern():
            return _present(*node.operands, node.simulation)
        case t.Fail():
            return (node.message,)
        case _:
            assert_never(node)


def walk(root: Node) -> Iterator[Node]:
    """`root` and everything under it, parents first. A shared `Seq` is entered only once."""
    entered: set[t.Seq] = set()
    pending = [root]
    while pending:
        node = pending.pop()
        if type(node) is t.Seq:
            if node in entered:
                continue
            entered.add(node)
        yield node
        pending.extend(reversed(children(node)))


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
        case t.Run() | t.Gate() | t.Measure() | t.Reset() | t.Distinct() | t.Host():
            return False
        case t.Ret() | t.Set() | t.Break() | t.Continue() | t.Return() | t.Fail():
            return True
        case t.Seq(steps, last):
            if command.classical is None:
                command.classical = is_classical(last) and all(map(_is_classical_step, steps))
            return command.classical
        case t.If(_, then, otherwise):
            return is_classical(then) and is_classical(otherwise)
        case t.For() | t.While():
            return is_classical(command.body)
        case t.Extern():
            return command.kind is t.ExternKind.FUNCTION
        case _:
            assert_never(command)


def _is_classical_step(step: t.Step) -> bool:
    return isinstance(step, t.Let) or (isinstance(step, t.Bnd) and is_classical(step.command))
