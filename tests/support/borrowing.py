"""Q# text to the borrow checker's verdict, for tests."""

from qsharp_core import borrow
from qsharp_core.limits import Limits
from support.programs import compile_text

IMPORTS = (
    "import Std.Arithmetic.*; import Std.Arrays.*; import Std.Convert.*; "
    "import Std.Diagnostics.*; import Std.Math.*; import Std.Random.*; "
)


def verdict_of(text):
    """The usual namespaces are open, and lines keep their numbers."""
    return borrow.check(compile_text(IMPORTS + text), Limits())


def codes_of(text):
    return [diagnostic.code.name for diagnostic in verdict_of(text).diagnostics]
