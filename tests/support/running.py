"""Run Q# text on Aer, for tests."""

import numpy as np

from qsharp_core.backends import aer
from qsharp_core.diagnostics import Rejected
from support.programs import compile_text

_RUN_OPTIONS = aer.run.__kwdefaults__


def run_text(text, **options):
    """The `RunOutcome` of the entry point. Options are those of `aer.run` and of `compile_text`."""
    ours = {name: options.pop(name) for name in _RUN_OPTIONS if name in options}
    return aer.run(compile_text(text, **options).entry, **{"seed": 1, **ours})


def shown(expression, declarations="", **options):
    """The value of `expression`, as interpolation prints it."""
    (text,) = run_text(declarations, entry=expression, **options).counts
    return text


def value_of(expression, declarations="", **options):
    """The value of `expression`, as the evaluator holds it."""
    (value,) = run_text(declarations, entry=expression, **options).values.values()
    return value


def failure_of(text, **options):
    """The diagnostic with which a run of `text` stops."""
    try:
        outcome = run_text(text, **options)
    except Rejected as rejected:
        (diagnostic,) = rejected.diagnostics
        return diagnostic
    raise AssertionError(f"the program ran to its end, and gave {outcome.counts}")


def matrix_of(operation, width, declarations="", **options):
    """The matrix, to four places, of a `Qubit[] => Unit`. The first qubit is the highest bit."""
    entry = f"Std.Diagnostics.DumpOperation({width}, {operation})"
    return parse_matrix(run_text(declarations, entry=entry, **options).messages[-1])


def parse_matrix(text):
    """Read what `DumpOperation` prints, here or in QDK."""
    rows = text.replace("−", "-").replace("𝑖", "j").strip().splitlines()[1:]
    return np.array([[complex(entry) for entry in row.split()] for row in rows])
