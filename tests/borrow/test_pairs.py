"""Programs that come in pairs: `«a¦b»` is safe with a, and is faulty with b.

All but those of closed.txt are libraries, so that no run can stand in for the proof.
"""

import re
from pathlib import Path

import pytest

from qsharp_core.borrow.errors import NotFollowed
from support.borrowing import verdict_of

SAFE, FAULTY = 1, 2
CODES = {"closed": {"qubit-clone"}, "escapes": {"qubit-escape"}, "by_hand": {"qubit-escape"}}


def pairs():
    for path in sorted((Path(__file__).parent / "pairs").glob("*.txt")):
        _, *parts = re.split(r"^== (.*)\n", path.read_text("utf-8"), flags=re.MULTILINE)
        for name, text in zip(parts[::2], parts[1::2], strict=True):
            yield pytest.param(path.stem, text, id=f"{path.stem}: {name}")


def side(text, number):
    return re.sub("«(.*?)¦(.*?)»", lambda choice: choice.group(number), text)


@pytest.mark.parametrize(("group", "text"), list(pairs()))
def test_the_safe_one_is_proved_and_the_faulty_one_is_refuted(group, text):
    assert [each.message for each in verdict_of(side(text, SAFE)).diagnostics] == []
    found = verdict_of(side(text, FAULTY)).diagnostics
    if any(each.code.name == "qubit-precondition" for each in found):
        # A warning proves nothing, so a recursion that its fault cut short is reported beside it.
        found = [each for each in found if not isinstance(each, NotFollowed)]
    assert found
    for diagnostic in found:
        assert diagnostic.code.name in CODES.get(group, {"qubit-clone", "qubit-precondition"})
        assert "not proved" not in diagnostic.label_text
