"""Colour and width at a terminal."""

import unicodedata
from enum import Enum

_TAB = 4


class Style(Enum):
    ERROR = "1;31"
    WARNING = "1;33"
    GOOD = "1;32"
    FRAME = "1;34"
    STRONG = "1"


def paint(text: str, style: Style, colour: bool) -> str:
    return f"\x1b[{style.value}m{text}\x1b[0m" if colour and text else text


def verdict(passed: bool, colour: bool, *, proved: bool = True) -> str:
    """`ok` claims a proof, so what passes only by a warning or an allowance gets other words."""
    if not passed:
        return paint("failed", Style.ERROR, colour)
    if not proved:
        return paint("passed, but not proved", Style.WARNING, colour)
    return paint("ok", Style.GOOD, colour)


def printable(line: str) -> str:
    """`line` with nothing left in it that moves the cursor or talks to the terminal."""
    return line if line.isprintable() else "".join(map(_visible, line))


def _visible(character: str) -> str:
    if character.isprintable():
        return character
    if character == "\t":
        return " " * _TAB
    return {"Zs": " ", "Cf": ""}.get(unicodedata.category(character), "\ufffd")


def width(line: str) -> int:
    """How many cells `printable(line)` takes."""
    shown = printable(line)
    if shown.isascii():
        return len(shown)
    from wcwidth import wcswidth

    return int(wcswidth(shown))


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
