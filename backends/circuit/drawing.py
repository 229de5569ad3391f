"""A picture of a circuit, by Qiskit's own drawers."""

from __future__ import annotations

from io import BytesIO
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

FORMATS = ("text", "png", "svg", "pdf")

_CONDITION_LENGTH = 60
# Without its date, and with a fixed salt for its ids, the same circuit gives the same file.
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MOST_OPERATIONS, _LARGEST_AREA = 3_000, 60_000
"""Past these, an image takes minutes and gigabytes. The area is wires times operations."""


class CannotDraw(Exception):
    """The circuit cannot be drawn in the format asked for. The message says what to do."""


def draw(circuit: QuantumCircuit, format: str, *, width: int = 100) -> bytes:
    """`circuit` in one of `FORMATS`. Text is UTF-8, and is folded at `width` columns."""
    if format == "text":
        text = circuit.draw("text", fold=width, cregbundle=False, expr_len=_CONDITION_LENGTH)
        return f"{text.single_string()}\n".encode()
    operations = _size(circuit)
    if operations > _MOST_OPERATIONS or operations * circuit.width() > _LARGEST_AREA:
        raise CannotDraw(
            f"a circuit of {operations:,} operations on {circuit.width():,} wires is too large "
            "for an image; draw it as text, or draw a part of it with `--entry`"
        )
    from matplotlib import pyplot, rc_context

    image = BytesIO()
    with rc_context({"svg.hashsalt": "qsc"}):
        figure = circuit.draw("mpl", cregbundle=False, expr_len=_CONDITION_LENGTH)
        figure.savefig(image, format=format, bbox_inches="tight", metadata=_UNDATED.get(format))
    pyplot.close(figure)
    return image.getvalue()


def _size(circuit: QuantumCircuit) -> int:
    nested = (step.operation.blocks for step in circuit.data if step.is_control_flow())
    return len(circuit.data) + sum(_size(block) for blocks in nested for block in blocks)
