"""A picture of a circuit, by Qiskit's own drawers."""

from __future__ import annotations

from importlib.util import find_spec
from io import BytesIO
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

FORMATS = ("text", "png", "svg", "pdf")

_EXTRA = ("matplotlib", "pylatexenc")
_CONDITION_LENGTH = 60
# Without its date, and with a fixed salt for its ids, the same circuit gives the same file.
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class MissingExtra(Exception):
    """An image was asked for, and the packages that draw one are not installed."""


def draw(circuit: QuantumCircuit, format: str, *, width: int = 100) -> bytes:
    """`circuit` in one of `FORMATS`. Text is UTF-8, and is folded at `width` columns."""
    if format == "text":
        text = circuit.draw("text", fold=width, cregbundle=False, expr_len=_CONDITION_LENGTH)
        return f"{text.single_string()}\n".encode()
    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        raise MissingExtra(
            f"drawing a {format.upper()} image needs {' and '.join(missing)}; "
            "install the extra with `pip install 'lambda-qsharp[draw]'`, or draw as text"
        )
    from matplotlib import pyplot, rc_context

    image = BytesIO()
    with rc_context({"svg.hashsalt": "qsc"}):
        figure = circuit.draw("mpl", cregbundle=False, expr_len=_CONDITION_LENGTH)
        figure.savefig(image, format=format, bbox_inches="tight", metadata=_UNDATED.get(format))
    pyplot.close(figure)
    return image.getvalue()
