"""`ConfigValue("name", default)`, which is settled at compile time and so must be written out."""

from qsharp_core.elaborate.configuration import ConfigValue
from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.context import Inference
from qsharp_core.elaborate.inference.types import Type
from qsharp_core.elaborate.scopes.names import BUILT_IN_TYPES
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.syntax.tree import LiteralKind

_KINDS: dict[type, LiteralKind] = {
    bool: LiteralKind.BOOL,
    int: LiteralKind.INT,
    float: LiteralKind.DOUBLE,
    str: LiteralKind.STRING,
}


def config_value(cx: Inference, node: tree.Call) -> Type:
    """The type of the call, whose value is left in the typing for lowering to use."""
    match node.argument:
        case tree.Tuple(items=[tree.Literal(kind=LiteralKind.STRING) as name, default]):
            if not (isinstance(default, tree.Literal) and default.kind in _KINDS.values()):
                return cx.report(errors.BadConfigValue(default.span))
        case _:
            return cx.report(errors.BadConfigValue(node.argument.span))
    value = cx.configuration.values.get(str(name.value), default.value)
    if (kind := _kind_of(value)) is not default.kind:
        return cx.report(errors.ConfiguredType(default.span, name.span.text, kind, default.kind))
    cx.typing.configured[node] = value
    return BUILT_IN_TYPES[kind]


def _kind_of(value: ConfigValue) -> LiteralKind:
    kind = next(kind for type_, kind in _KINDS.items() if isinstance(value, type_))
    too_large = isinstance(value, int) and not -(2**63) <= value < 2**63
    return LiteralKind.BIG_INT if too_large else kind
