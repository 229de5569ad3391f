"""Positions, as the protocol counts them and as qsc does."""

import pytest
from pygls.workspace import PositionCodec

from qsharp_core.qsc.files import source_of
from qsharp_core.qsc.lsp.documents import Document

TEXT = "\ufeffaé\f😀b\r\nc\u2028d\re\r\r\n\ufefff😀\n"


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 1), ("utf-16", 2), ("utf-32", 4)])
def test_every_character_is_where_its_encoding_puts_it(encoding, width):
    document, codec = Document("untitled:a", TEXT), PositionCodec(encoding)
    source = source_of("a", document.plain_text)
    lines = [line.decode() for line in TEXT.encode().splitlines()]
    python_name = encoding if width == 1 else f"{encoding}-le"
    for offset, character in enumerate(source.text):
        place = source.position(offset)
        position = document.position_of(*place, codec)
        rest = lines[position.line].encode(python_name)[position.character * width :]
        assert (rest.decode(python_name) + "\n")[0] == character
        assert document.line_and_column(position, codec) == place
