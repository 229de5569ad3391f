"""Generic walks over the surface tree, for passes that care about a few kinds of node only."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.syntax.tree import Node


def _nodes(*parts: object) -> list[Node]:
    return [part for part in parts if isinstance(part, Node)]


def _of_callable(node: tree.Callable) -> list[Node]:
    body = node.body if isinstance(node.body, list) else [node.body]
    return [*node.type_parameters, node.parameter, node.output, *body]


_CHILDREN: dict[type, Callable[[Any], Sequence[Node]]] = {
    tree.ArrayType: lambda node: (node.item,),
    tree.TupleType: lambda node: node.items,
    tree.ArrowType: lambda node: (node.input, node.output),
    tree.FieldType: lambda node: (node.type,),
    tree.BindPattern: lambda node: _nodes(node.type),
    tree.DiscardPattern: lambda node: _nodes(node.type),
    tree.TuplePattern: lambda node: node.items,
    tree.Interpolation: lambda node: _nodes(*node.parts),
    tree.TypeApplication: lambda node: (node.path, *node.arguments),
    tree.Tuple: lambda node: node.items,
    tree.Array: lambda node: node.items,
    tree.SizedArray: lambda node: (node.value, node.size),
    tree.DefaultArray: lambda node: (node.item, node.size),
    tree.NewStruct: lambda node: _nodes(node.copy, *(field.value for field in node.fields)),
    tree.Range: lambda node: _nodes(node.start, node.step, node.end),
    tree.Unary: lambda node: (node.operand,),
    tree.Binary: lambda node: (node.left, node.right),
    tree.FunctorApplication: lambda node: (node.operand,),
    tree.Call: lambda node: (node.callee, node.argument),
    tree.Index: lambda node: (node.array, node.index),
    tree.Field: lambda node: (node.record,),
    tree.Unwrap: lambda node: (node.operand,),
    tree.Conditional: lambda node: (node.condition, node.then, node.otherwise),
    tree.Update: lambda node: (node.record, node.index, node.value),
    tree.Lambda: lambda node: (node.parameter, node.body),
    tree.Assign: lambda node: (node.target, node.value),
    tree.AssignUpdate: lambda node: (node.target, node.index, node.value),
    tree.Block: lambda node: _nodes(*node.statements, node.result),
    tree.If: lambda node: _nodes(*(part for arm in node.branches for part in arm), node.otherwise),
    tree.For: lambda node: (node.pattern, node.iterable, node.body),
    tree.While: lambda node: (node.condition, node.body),
    tree.Repeat: lambda node: _nodes(node.body, node.until, node.fixup),
    tree.Conjugation: lambda node: (node.within, node.apply),
    tree.Parallel: lambda node: _nodes(node.limit, node.body),
    tree.Return: lambda node: (node.value,),
    tree.Fail: lambda node: (node.message,),
    tree.Let: lambda node: (node.pattern, node.value),
    tree.QubitArray: lambda node: (node.size,),
    tree.QubitTuple: lambda node: node.items,
    tree.Use: lambda node: _nodes(node.pattern, node.qubits, node.body),
    tree.ExpressionStatement: lambda node: (node.expression,),
    tree.Constraint: lambda node: node.arguments,
    tree.TypeParameter: lambda node: node.constraints,
    tree.Specialization: lambda node: _nodes(node.controls, node.body),
    tree.Callable: _of_callable,
    tree.Newtype: lambda node: (node.definition,),
    tree.Struct: lambda node: node.fields,
    tree.Namespace: lambda node: node.items,
    tree.File: lambda node: node.items,
}


def children(node: Node) -> Sequence[Node]:
    """The types, patterns, expressions, statements and items directly under `node`, in order."""
    of = _CHILDREN.get(type(node))
    return of(node) if of else ()


def walk(root: Node) -> Iterator[Node]:
    """`root` and everything under it, parents first."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        pending.extend(reversed(children(node)))


def has_hole(argument: tree.Expression) -> bool:
    """Whether a call with this argument is a partial application."""
    if type(argument) is not tree.Tuple:
        return type(argument) is tree.Hole
    kinds = set(map(type, argument.items))
    return tree.Hole in kinds or (tree.Tuple in kinds and any(map(has_hole, argument.items)))


def yielding_part(block: tree.Block) -> tree.Expression | tree.Use | None:
    """What gives a block its value: its result, or a `use` that ends it with no `;` after."""
    if block.result or not block.statements or not isinstance(block.statements[-1], tree.Use):
        return block.result
    last = block.statements[-1]
    after = block.span.source.text[last.span.end : block.span.end]
    return None if after.lstrip().startswith(";") else last
