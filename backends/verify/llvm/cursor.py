"""A place in LLVM text, with the token there. The text is known to be valid."""

import re

from qsharp_core.backends.verify.errors import CannotFollow

_TOKEN = re.compile(
    r"""(?:\s+|;[^\n]*|/\*.*?\*/)*+
    ( (?:[-\w$.]+|"[^"]*"): | [%@!$c]?"[^"]*" | [%@!\#$^][-\w$.\\]* | [-+]?\d+\.\d*(?:[eE][-+]?\d+)?
    | -?\w+ | \.\.\. | . | \Z )""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(rb"\\([0-9a-fA-F]{2}|\\)")
_OPENING, _CLOSING = frozenset("([{<"), frozenset(")]}>")


def unquote(token: str) -> bytes:
    quoted = token[token.index('"') + 1 : token.rindex('"')].encode(errors="replace")
    return _ESCAPE.sub(lambda m: m[1] if m[1] == b"\\" else bytes([int(m[1], 16)]), quoted)


def name_of(token: str) -> str:
    """The name in `%x`, `@"x"` or `x:`. A quoted number is not the unnamed value of that number."""
    if '"' in token:
        name = unquote(token).decode(errors="backslashreplace")
        return f'"{name}"' if name.isdecimal() else name
    name = token[:-1] if token[-1] == ":" else token[1:]
    return (name.lstrip("0") or "0") if name.isdecimal() else name


class Cursor:
    def __init__(self, text: str) -> None:
        self.text = text
        self.token = ""
        """Empty at the end of the text."""
        self.start = self.end = self.previous_end = 0
        self.seek(0)

    def seek(self, offset: int) -> None:
        found = _TOKEN.match(self.text, offset)
        assert found is not None
        self.previous_end = offset
        self.token = found[1]
        self.start, self.end = found.span(1)

    def take(self) -> str:
        token = self.token
        if not token:
            raise CannotFollow("syntax that runs to the end of the file")
        self.seek(self.end)
        return token

    def peek(self) -> str:
        """The token after this one."""
        found = _TOKEN.match(self.text, self.end)
        assert found is not None
        return found[1]

    def accept(self, token: str) -> bool:
        if self.token != token:
            return False
        self.seek(self.end)
        return True

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise CannotFollow(f"`{self.token}` in this position")

    def skip(self) -> None:
        """Skip one token, or a whole bracketed group."""
        depth = 0
        while True:
            token = self.take()
            depth += (token in _OPENING) - (token in _CLOSING)
            if depth <= 0:
                return

    def more(self, closing: str) -> bool:
        """Whether a list has another item. Skips the comma before it, or else `closing`."""
        self.accept(",")
        return not self.accept(closing)
