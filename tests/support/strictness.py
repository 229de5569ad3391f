"""What `--strict` adds to the verdict on a program, for tests."""

from qsharp_core import strict
from qsharp_core.borrow import Verdict
from qsharp_core.limits import Limits
from support.programs import compile_text


def strict_verdict(text):
    return strict.tighten(Verdict((), 0, 0, 0, dict), compile_text(text), Limits())
