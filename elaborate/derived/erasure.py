"""The types of Q# as types of λQ#.

    ⟦A => B⟧ = ⟦A⟧ → cmd(⟦B⟧)      ⟦struct { f₁ : A₁, … }⟧ = ⟦A₁⟧ × …      ⟦newtype N = A⟧ = ⟦A⟧

A range with an open end becomes the tuple of the integers that it has.
"""

from qsharp_core import types as core
from qsharp_core.elaborate.inference import types as surface


class Eraser:
    def __init__(self) -> None:
        self._erased: dict[surface.Type, core.Type] = {}

    def erase(self, type_: surface.Type) -> core.Type:
        """`type_` must be solved: it is erased only once."""
        if isinstance(type_, core.Base):
            return type_
        if (erased := self._erased.get(type_)) is None:
            erased = self._erased[type_] = self._erase(type_)
        return erased

    def _erase(self, type_: surface.Type) -> core.Type:
        match type_ := surface.known(type_):
            case core.Base():
                return type_
            case surface.InferredTuple(items):
                return core.Product(tuple(map(self.erase, items)))
            case surface.InferredArray(item):
                return core.Array(self.erase(item))
            case surface.InferredArrow(is_operation, input_, output):
                result = self.erase(output)
                result = core.Cmd(result) if is_operation else result
                return core.Arrow(self.erase(input_), result, type_.supports)
            case surface.Named():
                return self.erase(type_.underlying)
            case surface.RigidVariable(name):
                return core.TypeVar(name)
            case surface.OpenRangeType():
                return core.Product((core.INT,) * len(type_.fields))
            case _:  # the result of an entry expression that never yields
                return core.UNIT
