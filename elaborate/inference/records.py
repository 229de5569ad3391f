"""The types of fields, of `new`, and of unwrapping."""

from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.context import Inference
from qsharp_core.elaborate.inference.types import (
    INVALID,
    RANGE_FIELDS,
    InferredArray,
    Named,
    OpenRangeType,
    Type,
    show,
)
from qsharp_core.elaborate.scopes.errors import Duplicate, UnknownName
from qsharp_core.elaborate.scopes.suggestions import closest
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import INT, RANGE


def field(cx: Inference, node: tree.Field) -> Type:
    return field_of(cx, cx.infer(node.record), node.name)


def field_of(cx: Inference, record: Type, name: tree.Name, *, updating: bool = False) -> Type:
    """The type of a field. If `updating`, the name follows `w/` and may be a mistyped index."""

    def rule(solved: Type) -> Type:
        fields = _fields(solved)
        if name.text in fields:
            return fields[name.text]
        if updating and isinstance(solved, InferredArray):
            return cx.report(UnknownName(name.span, "variable", name.text, ""))
        if name.text == "Length" and isinstance(solved, InferredArray):
            advice = "write `Length(array)`"
        elif similar := closest(name.text, fields):
            advice = f"did you mean `{similar}`?"
        else:
            advice = f"its fields are {errors.listed(fields)}" if fields else ""
        return cx.report(errors.NoField(name.span, show(solved), name.text, advice))

    return cx.when_known(record, name.span, rule)


def _fields(record: Type) -> dict[str, Type]:
    if isinstance(record, Named):
        return {name: each.type for name, each in record.fields.items()}
    if isinstance(record, OpenRangeType):
        return dict.fromkeys(record.fields, INT)
    return dict.fromkeys(RANGE_FIELDS if record is RANGE else (), INT)


def unwrap(cx: Inference, node: tree.Unwrap) -> Type:
    def rule(solved: Type) -> Type:
        if isinstance(solved, Named):
            return solved.underlying
        return cx.report(errors.NotWrapped(node.operand.span, show(solved)))

    return cx.when_known(cx.infer(node.operand), node.span, rule)


def new_struct(cx: Inference, node: tree.NewStruct) -> Type:
    """Each field is given once, and all of them are unless there is a value to copy."""
    record = cx.reader.path(node.path)
    if record is not INVALID and not (isinstance(record, Named) and record.is_struct):
        record = cx.report(errors.NotAStruct(node.path.span, show(record)))
    if node.copy:
        cx.check(node.copy, record)
    given: set[str] = set()
    for each in node.fields:
        if each.name.text in given:
            cx.report(Duplicate(each.name.span, each.name.text))
        given.add(each.name.text)
        cx.check(each.value, field_of(cx, record, each.name))
    if isinstance(record, Named) and not node.copy and given < record.fields.keys():
        missing = errors.listed(name for name in record.fields if name not in given)
        cx.report(errors.MissingFields(node.span, record.name, missing))
    return record
