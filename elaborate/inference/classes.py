"""The built-in classes: which types can be added, compared, shown and so on."""

from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.context import Inference
from qsharp_core.elaborate.inference.types import (
    InferredArray,
    InferredTuple,
    MetaVariable,
    Named,
    OpenRangeType,
    RigidVariable,
    Type,
    known,
    parts,
    show,
)
from qsharp_core.source import Span
from qsharp_core.types import BIGINT, DOUBLE, INT, RANGE, STRING, UNIT, Base

_NUMBERS = (INT, DOUBLE, BIGINT)
_BASE_MEMBERS: dict[str, tuple[Base, ...]] = {
    **dict.fromkeys(("Sub", "Mul", "Div", "Mod", "Signed", "Ord", "Exp"), _NUMBERS),
    "Add": (*_NUMBERS, STRING),
    "Integral": (INT, BIGINT),
    "Eq": tuple(Base),
    "Show": tuple(Base),
}
_COMPLEX_CLASSES = ("Add", "Sub", "Mul", "Div", "Signed", "Exp", "Eq")


def require(cx: Inference, name: str, type_: Type, span: Span) -> None:
    """Require that `type_` is in the class called `name`."""
    if type_ not in _BASE_MEMBERS[name]:
        _fall_back(type_, INT)
        cx.when_known(type_, span, lambda solved: _check(cx, name, solved, span))


def _fall_back(type_: Type, fallback: Type) -> None:
    if isinstance(unknown := known(type_), MetaVariable):
        unknown.fallback = fallback


def _check(cx: Inference, name: str, type_: Type, span: Span) -> Type:
    if name in ("Eq", "Show") and isinstance(type_, InferredTuple | InferredArray):
        for part in parts(type_):
            require(cx, name, part, span)
    elif not (_is_member(name, type_) or (name == "Show" and cx.classic)):
        is_parameter = isinstance(type_, RigidVariable)
        cx.report(errors.not_in_class(span, name, show(type_), is_parameter=is_parameter))
    return UNIT


def _is_member(name: str, type_: Type) -> bool:
    match type_:
        case RigidVariable():
            return name in type_.classes
        case Named():
            return type_.is_complex and name in _COMPLEX_CLASSES
        case InferredArray():
            return name == "Add"
        case OpenRangeType():
            return name == "Show"
        case _:
            return type_ in _BASE_MEMBERS[name]


def exponent(cx: Inference, base: Type, span: Span) -> Type:
    """The type of the powers that `base` can be raised to."""

    def rule(solved: Type) -> Type:
        if not _is_member("Exp", solved):
            is_parameter = isinstance(solved, RigidVariable)
            return cx.report(
                errors.not_in_class(span, "Exp", show(solved), is_parameter=is_parameter)
            )
        if isinstance(solved, RigidVariable):
            return solved.classes["Exp"] or solved
        return INT if solved is BIGINT else solved

    _fall_back(base, INT)
    return cx.when_known(base, span, rule)


def iterated(cx: Inference, container: Type, span: Span) -> Type:
    """The type of the items that a loop over `container` yields."""

    def rule(solved: Type) -> Type:
        if isinstance(solved, InferredArray):
            return solved.item
        return INT if solved is RANGE else cx.report(errors.NotIterable(span, show(solved)))

    if isinstance(unknown := known(container), MetaVariable) and unknown.diverges:
        cx.expect(unknown, InferredArray(cx.fresh(span, diverges=True)), span)
    return cx.when_known(container, span, rule)


def constrain(cx: Inference, name: str, argument: Type | None, type_: Type, span: Span) -> None:
    """Hold a type argument to one constraint of its parameter."""
    if argument is None:
        require(cx, name, type_, span)
    else:
        derive = exponent if name == "Exp" else iterated
        cx.expect(derive(cx, type_, span), argument, span)
