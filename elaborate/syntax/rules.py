"""What the generated parser builds, and what it raises."""

from typing import Any


class Token:
    __slots__ = ("end", "start", "text", "type")

    def __init__(self, type: int, text: str, start: int, end: int) -> None:
        self.type = type
        self.text = text
        self.start = start
        self.end = end


class Rule:
    """A node of the parse tree. The parser fills it in as it goes."""

    __slots__ = ("children", "name", "start", "stop")

    name: str
    """The name of its rule in the grammar."""
    children: list[Any]
    """Its tokens and rules, in order, without END."""
    start: Token
    stop: Token


class Abandoned(Exception):
    """A syntax error has been reported, and the rules that were being parsed are given up."""
