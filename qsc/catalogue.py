"""Every diagnostic code, gathered from the modules that declare them, for `qsc explain`."""

import re
from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cache
from importlib import import_module
from textwrap import fill, indent

from qsharp_core.diagnostics import Code
from qsharp_core.qsc.errors import USAGE, InputError

MODULES = (
    "elaborate.syntax.errors",
    "elaborate.scopes.errors",
    "elaborate.inference.errors",
    "elaborate.errors",
    "borrow.errors",
    "strict.errors",
    "modes.errors",
    "evaluate.errors",
    "partial.errors",
    "backends.qir.errors",
    "backends.circuit.errors",
    "backends.verify.errors",
    "limits",
    "qsc.errors",
)


# A check meets only codes of these and of the checkers, and so never has to load a backend.
_LIGHT_MODULES = ("qsc.errors", "limits", "qubit_codes")


def _codes_in(modules: Iterable[str]) -> Iterator[Code]:
    for name in modules:
        declared = vars(import_module(f"qsharp_core.{name}")).values()
        yield from (each for each in declared if isinstance(each, Code))


@cache
def codes() -> dict[str, Code]:
    """By name, in the order of the pipeline."""
    return {code.name: code for code in _codes_in(MODULES)}


def summary_of(code: Code) -> str:
    return re.split(r"(?<=\.) ", code.meaning, maxsplit=1)[0]


def listing() -> str:
    width = max(map(len, codes())) + 2
    return "".join(
        fill(summary_of(code), 100, initial_indent=name.ljust(width), subsequent_indent=" " * width)
        + "\n"
        for name, code in codes().items()
    )


def look_up(name: str) -> Code:
    code = next((each for each in _codes_in(_LIGHT_MODULES + MODULES) if each.name == name), None)
    if code is None:
        near = get_close_matches(name, codes(), n=1)
        advice = f"did you mean `{near[0]}`?" if near else "`qsc explain` lists them"
        raise InputError(USAGE, f"there is no code `{name}`", help=advice)
    return code


def described(code: Code) -> dict[str, str]:
    """For the JSON object."""
    examples = {"failing": code.failing, "mended": code.mended}
    return {"code": code.name, "severity": code.severity, "meaning": code.meaning, **examples}


def explanation(code: Code) -> str:
    under = f", under `qsc {code.command}`" if code.command else ""
    return (
        f"{code.severity}[{code.name}]\n\n{fill(code.meaning, 80)}\n\n"
        f"Failing example{under}:\n\n{indent(code.failing.rstrip(), '    ')}\n\n"
        f"Mended:\n\n{indent(code.mended.rstrip(), '    ')}\n"
    )
