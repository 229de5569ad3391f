"""Conditional compilation: whether `@Config(...)` keeps an item under the target's profile."""

from collections.abc import Sequence

from qsharp_core.elaborate.syntax import tree

_ADAPTIVE = frozenset(
    {
        "Adaptive",
        "BackwardsBranching",
        "CallSupport",
        "FloatingPointComputations",
        "IntegerComputations",
        "StaticSizedArrays",
    }
)
_UNRESTRICTED = _ADAPTIVE | {"DynamicQubitAllocation", "HigherLevelConstructs", "Unrestricted"}
_CAPABILITIES = {
    "base": frozenset({"Base"}),
    "adaptive": _ADAPTIVE,
    "kernels": _ADAPTIVE,
    "unrestricted": _UNRESTRICTED,
}


def condition(attribute: tree.Attribute) -> tuple[str, bool] | None:
    """The capability that a well-formed `@Config` names, and whether the target must have it."""
    argument, wanted = attribute.argument, True
    if isinstance(argument, tree.Unary) and argument.operator == "not":
        argument, wanted = argument.operand, False
    if isinstance(argument, tree.Path) and argument.text in _UNRESTRICTED | {"Base"}:
        return argument.text, wanted
    return None


def holds(conditions: Sequence[tuple[str, bool]], profile: str) -> bool:
    """The target has every capability that is asked for, and not all of those that are negated.

    As in QDK, `Base` and `not Base` count only where no other capability is named.
    """
    conditions = [each for each in conditions if each[0] != "Base"] or conditions
    wanted = {name for name, positive in conditions if positive}
    negated = {name for name, positive in conditions if not positive}
    has = _CAPABILITIES[profile]
    return wanted <= has and not (negated and negated <= has)


def is_enabled(attributes: Sequence[tree.Attribute], profile: str) -> bool:
    conditions = [condition(each) for each in attributes if each.name.text == "Config"]
    return holds(list(filter(None, conditions)), profile)


def for_library(profile: str) -> str:
    """A kernel cannot branch, so beside one the library takes the forms that it has for Base."""
    return "base" if profile == "kernels" else profile
