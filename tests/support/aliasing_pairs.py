"""Files of programs written by hand, each in a safe and an unsafe form: «safe¦unsafe»."""

import re
from typing import NamedTuple

from support.aliasing_programs import IMPORTS

_FORMS = re.compile(r"«(.*?)¦(.*?)»")
_DRIVER = re.compile(r"// driver (.*?): (.*)")
_MAIN = r"operation Main() : Unit { let n = DrawRandomInt(1, 5); use qs = Qubit[\1]; \2; }"


class Written(NamedTuple):
    name: str
    is_safe: bool
    source: str

    @property
    def text(self):
        return IMPORTS + _DRIVER.sub(_MAIN, self.source)

    @property
    def library(self):
        """The text with no driver."""
        return IMPORTS + _DRIVER.sub("", self.source)

    @property
    def root(self):
        return "Main" if "operation Main(" in self.text else "Subject"

    def __str__(self):
        return f"{self.name}, {'safe' if self.is_safe else 'unsafe'}"


def read_pairs(path):
    for block in path.read_text("utf-8").split("\n== ")[1:]:
        name, _, source = block.partition("\n")
        yield Written(name, True, _FORMS.sub(r"\1", source))
        yield Written(name, False, _FORMS.sub(r"\2", source))
