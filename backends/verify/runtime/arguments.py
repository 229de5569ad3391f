"""A call as a model sees it. A module may declare a runtime function with any signature."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm.types import Type, TypeKind
from qsharp_core.backends.verify.symbolic import terms
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import Pointer, Value, as_integer, as_pointer
from qsharp_core.backends.verify.world import World


class RuntimeCall(NamedTuple):
    arguments: Sequence[Value]
    kinds: Sequence[Type]
    result: Type

    def _argument(self, position: int, kind: TypeKind) -> Value:
        if position >= len(self.kinds) or self.kinds[position].kind is not kind:
            raise CannotFollow("a runtime function that is called with an unusual signature")
        return self.arguments[position]

    def pointer(self, position: int) -> Pointer:
        return as_pointer(self._argument(position, TypeKind.POINTER))

    def integer(self, position: int) -> Int:
        """Widened to 64 bits."""
        number, bits = (
            as_integer(self._argument(position, TypeKind.INTEGER)),
            self.kinds[position].bits,
        )
        return terms.resize(number, bits, 64, sign=bits > 1)


Model = Callable[[World, RuntimeCall], Value]
