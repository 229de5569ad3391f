"""Conditional compilation: whether `@Config(...)` keeps an item under the target's profile."""

from collections.abc import Sequence

from qsharp_core.elaborate.configuration import CAPABILITIES, PROFILES, Configuration
from qsharp_core.elaborate.syntax import tree


def condition(attribute: tree.Attribute) -> tuple[str, bool] | None:
    """The capability that a well-formed `@Config` names, and whether the target must have it."""
    argument, wanted = attribute.argument, True
    if isinstance(argument, tree.Unary) and argument.operator == "not":
        argument, wanted = argument.operand, False
    if isinstance(argument, tree.Path) and argument.text in CAPABILITIES | {"Base"}:
        return argument.text, wanted
    return None


def holds(conditions: Sequence[tuple[str, bool]], profile: Configuration) -> bool:
    """The target has every capability that is asked for, and not all of those that are negated.

    As in QDK, `Base` and `not Base` count only where no other capability is named.
    """
    conditions = [each for each in conditions if each[0] != "Base"] or conditions
    wanted = {name for name, positive in conditions if positive}
    negated = {name for name, positive in conditions if not positive}
    has = profile.capabilities or {"Base"}
    return wanted <= has and not (negated and negated <= has)


def is_enabled(attributes: Sequence[tree.Attribute], profile: Configuration) -> bool:
    conditions = [condition(each) for each in attributes if each.name.text == "Config"]
    return holds(list(filter(None, conditions)), profile)


def for_library(profile: Configuration) -> Configuration:
    """A kernel cannot branch, so beside one the library takes the forms that it has for Base."""
    return PROFILES["base"] if profile.library_as_base else profile
