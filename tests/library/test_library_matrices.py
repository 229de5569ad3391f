"""Operations have QDK's matrices, global phase included, under each functor."""

import numpy as np
import pytest

from qsharp_core.backends import aer
from qsharp_core.elaborate import Dialect
from support.library_cases import IMPORTS, brief, expand, lines_of
from support.oracle import qsharp
from support.programs import compile_text
from support.running import matrix_of, parse_matrix

PRINTED_PRECISION = 2e-4


def declaration(statements, prologue=""):
    return f"""operation U(q : Qubit[]) : Unit is Adj + Ctl {{
        use spare = Qubit(); {prologue} {statements};
    }}"""


def matrix_in_qdk(text, width):
    qsharp.eval(IMPORTS + text)
    (shot,) = qsharp.run(f"DumpOperation({width}, U)", 1, save_events=True)
    return parse_matrix(str(shot["events"][0]))


def assert_forms(expected, width, text, **options):
    """`U` in `text` has the matrix `expected`, and its other three forms follow from that."""
    forms = [
        (width, "U"),
        (width, "Adjoint U"),
        (width + 1, "q => Controlled U([q[0]], q[1...])"),
        (width + 1, "q => Controlled Adjoint U([q[0]], q[1...])"),
    ]
    text += "".join(
        f"operation Form{i}() : Unit {{ Std.Diagnostics.DumpOperation({size}, {form}); }}"
        for i, (size, form) in enumerate(forms)
    )
    simulator, (_, *dumps) = aer.Simulator(), compile_text(text, **options).definitions
    printed = [simulator.run(each).messages[0] for each in dumps]
    blank, adjoint = np.zeros_like(expected), expected.conj().T
    controlled = [np.block([[np.eye(2**width), blank], [blank, m]]) for m in (expected, adjoint)]
    for form, ours, matrix in zip(forms, printed, [expected, adjoint, *controlled], strict=True):
        assert np.allclose(parse_matrix(ours), matrix, atol=PRINTED_PRECISION), (form, text)


@pytest.fixture(scope="module", autouse=True)
def _fresh_oracle():
    qsharp.init()


@pytest.mark.parametrize("line", lines_of("operations.txt"), ids=brief)
def test_operation_is_that_of_qdk(line):
    width = int(line[0])
    for text in map(declaration, expand(line[2:])):
        assert_forms(matrix_in_qdk(text, width), width, IMPORTS + text)


@pytest.mark.parametrize("line", lines_of("classic_operations.txt"), ids=brief)
def test_classic_operation_is_its_modern_counterpart(line):
    width, (classic, modern) = int(line[0]), line[2:].split(" == ")
    text = declaration(classic, "let (le, be) = (LittleEndian(q), BigEndian(q));")
    expected = matrix_in_qdk(declaration(modern), width)
    assert_forms(expected, width, text, dialect=Dialect.CLASSIC)


@pytest.mark.parametrize("count", [1, 2, 3, 6, 7, 8, 11, 13])
def test_uniform_superposition_is_even_over_exactly_its_states(count):
    text = declaration(f"PrepareUniformSuperposition({count}, Reversed(q))")
    state = matrix_of("U", 4, IMPORTS + text)[:, 0]
    assert np.allclose(state, (np.arange(16) < count) / count**0.5, atol=PRINTED_PRECISION)
