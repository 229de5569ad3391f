"""The types of literals, names, tuples, arrays and ranges."""

from collections.abc import Sequence

from attrs import evolve

from qsharp_core.diagnostics import Label
from qsharp_core.elaborate.inference import classes, errors
from qsharp_core.elaborate.inference.attributes import has_attribute
from qsharp_core.elaborate.inference.context import Inference
from qsharp_core.elaborate.inference.records import field_of
from qsharp_core.elaborate.inference.types import (
    INVALID,
    InferredArray,
    InferredArrow,
    InferredTuple,
    MetaVariable,
    Named,
    OpenRangeType,
    Type,
    instantiate,
    known,
    show,
    tuple_of,
)
from qsharp_core.elaborate.scopes import Item, LocalSymbol
from qsharp_core.elaborate.scopes.names import BUILT_IN_TYPES
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import INT, RANGE, STRING, Functors


def literal(cx: Inference, node: tree.Literal) -> Type:
    if node.kind is tree.LiteralKind.IMAGINARY:
        return cx.signatures.complex(node.span)
    return BUILT_IN_TYPES[node.kind]


def interpolation(cx: Inference, node: tree.Interpolation) -> Type:
    for part in node.parts:
        if not isinstance(part, str):
            classes.require(cx, "Show", cx.infer(part), part.span)
    return STRING


def hole(cx: Inference, node: tree.Hole) -> Type:
    return cx.report(errors.StrayHole(node.span))


def path(cx: Inference, node: tree.Path) -> Type:
    """A declared item, or a variable followed by any of its fields."""
    symbol = cx.symbols.get(node)
    if isinstance(symbol, Item):
        return _instance(cx, node, symbol)
    if not isinstance(symbol, LocalSymbol):
        cx.failed = True
        return INVALID
    if symbol.mutable:
        cx.frame.reads.append((symbol, node))
        if symbol not in cx.frame.mutables:
            declared = Label(symbol.span, "declared mutable here")
            cx.report_once(
                symbol, errors.MutableCapture(node.span, symbol.name, labels=(declared,))
            )
    type_ = cx.locals[symbol]
    for name in node.parts[1:]:
        type_ = field_of(cx, type_, name)
    return type_


def _instance(cx: Inference, node: tree.Path, item: Item) -> Type:
    """The type of one mention of `item`, with a fresh unknown for each type parameter."""
    if item is cx.config_value:
        return cx.report(errors.BadConfigValue(node.span))
    if has_attribute(item.declaration, "Unimplemented"):
        cx.report(
            errors.BadAttribute(node.span, "Unimplemented", f"forbids any use of `{item.name}`")
        )
    parameters, arrow = cx.signatures.scheme(item)
    if not parameters:
        return arrow
    arguments = {each: cx.fresh(node.span) for each in parameters.values()}
    cx.typing.type_arguments[node] = list(arguments.values())
    for parameter, argument in arguments.items():
        for name, operand in parameter.classes.items():
            operand = None if operand is None else instantiate(operand, arguments)
            classes.constrain(cx, name, operand, argument, node.span)
    return instantiate(arrow, arguments)


def type_application(cx: Inference, node: tree.TypeApplication) -> Type:
    type_ = cx.infer(node.path)
    unknowns = cx.typing.type_arguments.get(node.path, [])
    if len(unknowns) == len(node.arguments):
        for unknown, argument in zip(unknowns, node.arguments, strict=True):
            cx.expect(unknown, cx.reader.read(argument), argument.span)
    elif type_ is not INVALID:
        cx.report(errors.TypeArgumentCount(node.span, node.path.text, len(unknowns)))
    return type_


def tuple_(cx: Inference, node: tree.Tuple) -> Type:
    return tuple_of([cx.infer(item) for item in node.items])


def array(cx: Inference, node: tree.Array) -> Type:
    if not node.items:
        return InferredArray(cx.fresh(node.span))
    items = [(cx.infer(item), item.span) for item in node.items]
    return InferredArray(common(cx, items, "the first item has this type"))


def common(cx: Inference, alternatives: Sequence[tuple[Type, Span]], reason: str) -> Type:
    """The type of the first alternative, which all the others must fit.

    In classic Q# the first gives up any functor that another lacks.
    """
    result, first = alternatives[0]
    for type_, span in alternatives[1:]:
        if type_ is not result:
            result = _weakened(result, type_) if cx.classic else result
            cx.expect(result, type_, span, Label(first, reason))
    return result


def _weakened(type_: Type, other: Type) -> Type:
    match known(type_), known(other):
        case InferredArrow(functors=Functors() as own) as arrow, InferredArrow(
            functors=Functors() as others
        ):
            return evolve(arrow, functors=own & others)
        case InferredArray(item), InferredArray(other_item):
            return InferredArray(_weakened(item, other_item))
        case InferredTuple(items), InferredTuple(other_items) if len(items) == len(other_items):
            return InferredTuple(tuple(map(_weakened, items, other_items)))
        case _:
            return type_


def sized_array(cx: Inference, node: tree.SizedArray) -> Type:
    item = cx.infer(node.value)
    cx.check(node.size, INT)
    return InferredArray(item)


def default_array(cx: Inference, node: tree.DefaultArray) -> Type:
    cx.check(node.size, INT)
    return InferredArray(cx.reader.read(node.item))


def range_(cx: Inference, node: tree.Range) -> Type:
    for part in (node.start, node.step, node.end):
        if part:
            cx.check(part, INT)
    if node.start:
        return RANGE if node.end else OpenRangeType.FROM
    return OpenRangeType.TO if node.end else OpenRangeType.FULL


def index(cx: Inference, node: tree.Index) -> Type:
    return indexed(cx, cx.infer(node.array), node.array.span, node.index)


def indexed(cx: Inference, container: Type, span: Span, subscript: tree.Expression) -> Type:
    """The type of an item of the array `container`, or of a slice if `subscript` is a range."""
    position = known(cx.infer(subscript))
    if (
        position is INT and type(container) is InferredArray
    ):  # The usual case, with nothing left to solve.
        return container.item
    if isinstance(position, MetaVariable) and position.diverges:
        cx.expect(INT, position, subscript.span)
    if isinstance(known(container), MetaVariable):
        cx.expect(container, InferredArray(cx.fresh(span)), span)
    whole = known(container)
    if not isinstance(whole, InferredArray):
        return cx.when_known(
            whole, span, lambda other: cx.report(errors.NotAnArray(span, show(other)))
        )

    def rule(solved: Type) -> Type:
        if solved is INT:
            return whole.item
        if solved is RANGE or isinstance(solved, OpenRangeType):
            return whole
        return cx.report(errors.BadIndex(subscript.span, show(solved)))

    return cx.when_known(position, subscript.span, rule)


def update(cx: Inference, node: tree.Update | tree.AssignUpdate) -> Type:
    record = node.record if isinstance(node, tree.Update) else node.target
    type_ = cx.infer(record)
    subscript = node.index
    if isinstance(subscript, tree.Path) and _is_field(cx, type_, subscript):
        part = field_of(cx, type_, subscript.parts[0], updating=True)
    else:
        part = indexed(cx, type_, record.span, subscript)
    cx.check(node.value, part)
    return type_


def _is_field(cx: Inference, record: Type, subscript: tree.Path) -> bool:
    """A variable hides a field of its name, except in classic Q#, where the type decides."""
    if len(subscript.parts) > 1:
        return False
    return subscript not in cx.symbols or (cx.classic and isinstance(known(record), Named))
