"""The language of `Condition="..."`, evaluated with a note of how far the answer can be trusted."""

import operator
import os
import re
from collections.abc import Callable
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from qsharp_core.qsc.inputs.manifest import portable_path


class Certainty(IntEnum):
    """What is computed from several values is as certain as the least of them."""

    UNKNOWN = 0  # It needs something that qsc does not evaluate, such as a call of .NET.
    DEFAULT = 1  # It holds in the default build. A configuration or the environment may change it.
    CERTAIN = 2


class Text(NamedTuple):
    """A string with its properties replaced by their values."""

    value: str
    certainty: Certainty = Certainty.CERTAIN


class Truth(NamedTuple):
    """The outcome of a condition. If the certainty is `UNKNOWN`, the value means nothing."""

    value: bool
    certainty: Certainty = Certainty.CERTAIN

    def __and__(self, other: "Truth") -> "Truth":
        """One false side settles a conjunction, however little is known of the other."""
        if settled := [side.certainty for side in (self, other) if side.is_false]:
            return Truth(False, max(settled))
        return Truth(True, min(self.certainty, other.certainty))

    def __or__(self, other: "Truth") -> "Truth":
        return ~(~self & ~other)

    def __invert__(self) -> "Truth":
        return Truth(not self.value, self.certainty)

    @property
    def is_false(self) -> bool:
        return not self.value and self.certainty is not Certainty.UNKNOWN


TRUE = Truth(True)
FALSE = Truth(False)
UNDECIDED = Truth(True, Certainty.UNKNOWN)

# A reference to a property may hold a call, whose quotes do not end the string around it.
REFERENCE = r"[$@%]\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
_TOKEN = re.compile(rf"'(?>{REFERENCE}|[^'])*+'|{REFERENCE}|[\w.]+|[=!<>]=|\S")
_BOOLEANS = dict.fromkeys(("true", "on", "yes"), True) | dict.fromkeys(
    ("false", "off", "no"), False
)
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_NUMBER = re.compile(r"\d+(\.\d+)?")


def evaluate(condition: str, expand: Callable[[str], Text], folder: Path) -> Truth:
    """`expand` replaces the properties in a string, and `Exists` starts from `folder`."""
    if not condition:
        return TRUE
    parser = _Parser(condition, expand, folder)
    try:
        truth = parser.disjunction()
    except (_Malformed, RecursionError):
        return UNDECIDED
    return UNDECIDED if parser.tokens else truth


class _Malformed(Exception):
    pass


class _Parser:
    """Recursive descent, which evaluates as it goes."""

    def __init__(self, condition: str, expand: Callable[[str], Text], folder: Path) -> None:
        self.tokens: list[str] = _TOKEN.findall(condition)[::-1]
        self.expand = expand
        self.folder = folder

    def accept(self, *wanted: str) -> str:
        """Take the next token if it is one of `wanted`."""
        return (
            self.tokens.pop().lower() if self.tokens and self.tokens[-1].lower() in wanted else ""
        )

    def expect(self, wanted: str) -> None:
        if not self.accept(wanted):
            raise _Malformed

    def disjunction(self) -> Truth:
        truth = self.conjunction()
        while self.accept("or"):
            truth |= self.conjunction()
        return truth

    def conjunction(self) -> Truth:
        truth = self.factor()
        while self.accept("and"):
            truth &= self.factor()
        return truth

    def factor(self) -> Truth:
        if self.accept("!"):
            return ~self.factor()
        if self.accept("("):
            truth = self.disjunction()
        elif function := self.accept("exists", "hastrailingslash"):
            self.expect("(")
            truth = self.call(function, self.operand())
        else:
            return self.comparison()
        self.expect(")")
        return truth

    def call(self, function: str, argument: Text) -> Truth:
        path = argument.value.strip()
        if function == "hastrailingslash":
            return Truth(path.endswith(("/", "\\")), argument.certainty)
        exists = bool(path) and os.path.exists(self.folder / portable_path(path))
        return Truth(exists, argument.certainty)

    def comparison(self) -> Truth:
        left = self.operand()
        if not (relation := self.accept("==", "!=", *_ORDERS)):
            value = _BOOLEANS.get(left.value.lower())
            return UNDECIDED if value is None else Truth(value, left.certainty)
        right = self.operand()
        certainty = min(left.certainty, right.certainty)
        first, second = _comparable(left.value), _comparable(right.value)
        if relation not in _ORDERS:
            return Truth((first == second) == (relation == "=="), certainty)
        if isinstance(first, float) and isinstance(second, float):
            return Truth(_ORDERS[relation](first, second), certainty)
        return UNDECIDED

    def operand(self) -> Text:
        token = self.tokens.pop() if self.tokens else ""
        if len(token) > 1 and token[0] == "'":
            return self.expand(token[1:-1])
        if re.fullmatch(rf"{REFERENCE}|[\w.]+", token):
            return self.expand(token)
        raise _Malformed


def _comparable(text: str) -> float | str:
    """MSBuild compares numbers by value, and else ignores case and takes `on` for `true`."""
    if _NUMBER.fullmatch(text):
        return float(text)
    return str(_BOOLEANS.get(text.lower(), text)).lower()
