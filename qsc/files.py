"""The one place where qsc reads and writes files.

However a file was saved, the compiler sees the same text: decoded, with no byte-order mark, and
with a line feed at the end of each line.
"""

import codecs
import os
import re
import stat
from pathlib import Path

from qsharp_core.limits import Limits
from qsharp_core.qsc.errors import UNREADABLE, InputError
from qsharp_core.source import Source, Span

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRING_OR_ODD_SPACE = re.compile(r'("(?:[^"\\\n]|\\.)*")|[^\S\n -~]|[\u200b\ufeff]')


def read_bytes(path: Path, limits: Limits) -> bytes:
    try:
        with path.open("rb") as file:
            data = b""
            while len(data) <= limits.file_size and (chunk := file.read(max(len(data), 1 << 16))):
                data += chunk
    except OSError as error:
        raise InputError(UNREADABLE, f"cannot read `{path}`: {reason(error)}") from None
    if len(data) > limits.file_size:
        raise limits.exceeded("file_size", Span(Source(str(path), ""), 0, 0))
    return data


def read_source(path: Path, limits: Limits) -> Source:
    return decode(str(path), read_bytes(path, limits))


def decode(name: str, data: bytes) -> Source:
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise InputError(UNREADABLE, f"`{name}` is not text: {error}") from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
    text = text.rstrip("\0\x1a")  # padding, and DOS's end-of-file mark
    if "\0" in text:
        raise InputError(UNREADABLE, f"`{name}` is not text: it holds zero bytes")
    return source_of(name, text)


def source_of(name: str, text: str) -> Source:
    """Joined files leave a byte-order mark at the start of a line, where it takes no column."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\ufeff" in text:
        text = re.sub("(?m)^\ufeff+", "", text)
    return Source(name, text)


def with_plain_spaces(source: Source) -> Source:
    """For JSON and LLVM, whose parsers know only ASCII spaces. Strings are left as they are."""
    if source.text.isascii():
        return source
    return Source(source.name, _STRING_OR_ODD_SPACE.sub(lambda hit: hit[1] or " ", source.text))


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    even, odd = data[0:512:2], data[1:512:2]
    if odd.count(0) > len(odd) // 2 >= even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) // 2 >= odd.count(0):
        return "utf-16-be"
    return "utf-8"


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever happens, `path` holds either its earlier contents or all of `data`."""
    try:
        if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(UNREADABLE, f"cannot write `{path}`: {reason(error)}") from None


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".qsc-{os.urandom(6).hex()}.tmp")
    try:
        partial.write_bytes(data)
        if path.exists():
            partial.chmod(stat.S_IMODE(path.stat().st_mode))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
