"""What `--strict` adds to the verdict on a program, for tests."""

from attrs import evolve

from qsharp_core import borrow
from qsharp_core.limits import Limits
from qsharp_core.strict import Strict
from support.programs import compile_text


def strict_verdict(text):
    """The diagnostics that the default check gives too are left out."""
    program = compile_text(text)
    verdict = borrow.check(program, Limits(), rules=Strict())
    plain = borrow.check(program, Limits()).diagnostics if verdict.diagnostics else ()
    known = {(each.span, each.message) for each in plain}
    added = [each for each in verdict.diagnostics if (each.span, each.message) not in known]
    return evolve(verdict, diagnostics=tuple(added))
