"""Attributes: which there are, and what each asks of its declaration."""

from collections.abc import Iterable, Iterator

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.configuration import PROFILES
from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.signatures import Scheme
from qsharp_core.elaborate.inference.types import INVALID, InferredArrow, InferredTuple, Type
from qsharp_core.elaborate.scopes import Item
from qsharp_core.elaborate.scopes.config import condition
from qsharp_core.elaborate.scopes.errors import UnknownName, duplicate
from qsharp_core.elaborate.scopes.suggestions import closest
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import QREF, RESULT, UNIT

_ON_INTRINSICS = ("Measurement", "Reset", "NoiseIntrinsic")
_KNOWN = ("Config", "EntryPoint", "SimulatableIntrinsic", "Test", "Unimplemented", *_ON_INTRINSICS)
_CLASSIC = ("Attribute", "Deprecated", "Inline", "RequiresCapability", "TargetInstruction")


def has_attribute(declaration: tree.Declaration, name: str) -> bool:
    return any(each.name.text == name for each in declaration.attributes)


def is_intrinsic(node: tree.Callable) -> bool:
    """Whether a target provides the callable, even if a simulator has a body to run."""
    if has_attribute(node, "SimulatableIntrinsic"):
        return True
    bodies = [each.body for each in node.body] if isinstance(node.body, list) else []
    return tree.Generator.INTRINSIC in bodies


def check_attributes(item: Item, scheme: Scheme, findings: Findings) -> None:
    """Classic Q# lets a program declare attributes of its own, so there any is allowed."""
    node = item.declaration
    for attribute in node.attributes:
        if not item.classic:
            findings.errors += _faults(attribute, node, scheme)
        elif attribute.name.text in _CLASSIC:
            findings.classic_names.append(attribute.span)
        elif attribute.name.text == "EntryPoint" and scheme.arrow.input is not UNIT:
            findings.classic_signatures.append(attribute.span)


def check_intrinsic_names(items: Iterable[Item], findings: Findings) -> None:
    """A target knows an intrinsic by its name alone, whatever namespace declares it."""
    seen: dict[str, Item] = {}
    for item in items:
        node = item.declaration
        if isinstance(node, tree.Callable) and is_intrinsic(node):
            first = seen.setdefault(item.name, item)
            if first.namespace != item.namespace:
                findings.errors.append(duplicate(node.name, first))


def _faults(
    attribute: tree.Attribute, node: tree.Declaration, scheme: Scheme
) -> Iterator[Diagnostic]:
    name = attribute.name.text
    if name not in _KNOWN:
        similar = closest(name, _KNOWN)
        advice = f"did you mean `{similar}`?" if similar else f"there are {errors.listed(_KNOWN)}"
        yield UnknownName(attribute.name.span, "attribute", name, advice)
    elif expected := _expected_argument(attribute):
        yield errors.BadAttribute(attribute.argument.span, name, f"takes {expected}")
    elif isinstance(node, tree.Callable) and (needs := _unmet(name, node, scheme)):
        yield errors.BadAttribute(attribute.span, name, f"is only for {needs}")


def _expected_argument(attribute: tree.Attribute) -> str | None:
    name, argument = attribute.name.text, attribute.argument
    if name == "Config":
        return None if condition(attribute) else "a capability, as in `Adaptive` or `not Base`"
    if isinstance(argument, tree.Tuple) and not argument.items:
        return None
    if name != "EntryPoint":
        return "no argument"
    is_profile = isinstance(argument, tree.Path) and argument.text.lower() in PROFILES
    return None if is_profile else "nothing, or a profile such as `Base` or `Adaptive_RI`"


def _unmet(name: str, node: tree.Callable, scheme: Scheme) -> str | None:
    """What the attribute called `name` is for, if `node` is not that."""
    arrow = scheme.arrow
    if name in _ON_INTRINSICS and not (arrow.is_operation and is_intrinsic(node)):
        return "intrinsic operations"
    if name in ("Measurement", "Reset") and not _only(QREF, arrow.input):
        return "operations that take one or more qubits and nothing else"
    match name:
        case "Measurement" if not _only(RESULT, arrow.output):
            return "operations that return one or more results and nothing else"
        case "Reset" | "NoiseIntrinsic" if arrow.output is not UNIT:
            return "operations that return `Unit`"
        case "EntryPoint" | "Test" if arrow.input is not UNIT or scheme.parameters:
            return "callables with no parameters or type parameters"
        case "SimulatableIntrinsic" if scheme.parameters or _takes_callable(arrow.input):
            return "callables that are not generic and take no callable"
    return None


def _only(wanted: Type, type_: Type) -> bool:
    items = type_.items if isinstance(type_, InferredTuple) else (type_,)
    return all(item is wanted or item is INVALID for item in items)


def _takes_callable(type_: Type) -> bool:
    return (
        any(map(_takes_callable, type_.items))
        if isinstance(type_, InferredTuple)
        else isinstance(type_, InferredArrow)
    )
