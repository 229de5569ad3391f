"""Where a program starts."""

from collections.abc import Sequence

from qsharp_core.diagnostics import Label
from qsharp_core.elaborate import errors
from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.inference.attributes import has_attribute
from qsharp_core.elaborate.scopes import Declared, Item
from qsharp_core.elaborate.syntax import tree


def entry_of_expression(expression: tree.Expression, package: Declared) -> Item:
    """An operation with no parameters and this body, which sees all the package's namespaces."""
    span = expression.span
    declaration = tree.Callable(
        span,
        attributes=[],
        internal=False,
        name=tree.Name(span, "Entry"),
        kind=tree.CallableKind.OPERATION,
        type_parameters=[],
        parameter=tree.TuplePattern(span, []),
        output=tree.InferredType(span),
        functors=frozenset(),
        body=tree.Block(span, [], expression),
    )
    return Item("", "Entry", False, package.outside(), lambda: declaration, infers_output=True)


def declared_entry(items: Sequence[Item], findings: Findings) -> Item | None:
    """The one `@EntryPoint()`, or else the one `Main` that needs no arguments."""
    callables = [item for item in items if not item.is_type]
    marked = [item for item in callables if has_attribute(item.declaration, "EntryPoint")]
    if len(marked) > 1 and not marked[0].classic:
        first = Label(marked[0].declaration.name.span, "the first is here")
        findings.errors.append(
            errors.SecondEntryPoint(marked[1].declaration.name.span, labels=(first,))
        )
    candidates = marked or [item for item in callables if item.name == "Main" and _is_closed(item)]
    return candidates[0] if len(candidates) == 1 else None


def _is_closed(item: Item) -> bool:
    node = item.declaration
    assert isinstance(node, tree.Callable)
    no_input = isinstance(node.parameter, tree.TuplePattern) and not node.parameter.items
    return no_input and not node.type_parameters
