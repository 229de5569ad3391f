"""The things that a QIR program makes and points at.

What never changes about one, such as an array's length, is an attribute. What can change is its
contents in a state's heap. The paper's tables Q and QA are the contents of the `Qubits` regions.
"""

from qsharp_core.backends.verify.symbolic import terms
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import Pointer, Region

WORD = 8
"""The bytes of a pointer, and so the distance from one qubit of an allocation to the next."""

REFERENCES, ALIASES = 0, WORD

STATIC_RESULTS = Region()
"""Holds the latest outcome of each static result id."""
LOST_ALIASES = Region()
"""Holds a bit that is set once an alias count has changed through an unknown pointer."""


class Qubits(Region):
    """The qubits of one allocation. It holds a bit for each, which is set on release."""

    def __init__(self, count: Int = 1, *, together: bool = False, failed: Int = 0) -> None:
        super().__init__()
        self.count = count
        self.together = together
        """Whether they may only be released all at once."""
        self.failed = failed
        self.releases: dict[Int | None, int] = {}
        """Where in the source each was last seen to be released; under None, any of them."""


class AllocatedResults(Region):
    """Allocated results. It holds the latest outcome of each."""


class StorageRegion(Region):
    """Ordinary memory."""

    def __init__(self, size: Int | None) -> None:
        super().__init__()
        self.size = size
        """None if any access is taken to be within it."""


class Counts(Region):
    """Holds the counts of one tuple or array, at the offsets `REFERENCES` and `ALIASES`."""


class Counted(StorageRegion):
    """A QIR 0.1 tuple or array, for which the runtime has two counts.

    It is released when its reference count falls to 0. Its alias count decides whether a copy of
    it is really made.
    """

    def __init__(self, size: Int | None) -> None:
        super().__init__(size)
        self.counts = Counts()
        self.released_at: int | None = None
        """Where in the source its reference count was last seen to fall."""


class ArrayRegion(Counted):
    def __init__(self, length: Int, stride: int) -> None:
        super().__init__(terms.multiply(length, stride))
        self.length = length
        self.stride = stride
        self.qubits: Qubits | None = None
        """The allocation that returned this array."""


class Argument(ArrayRegion):
    """What a pointer from outside the module points at.

    An opaque pointer does not say, so this serves as one qubit, as an array and as memory.
    """

    def __init__(self, length: Int) -> None:
        super().__init__(length, WORD)
        self.size = None
        self.itself = Qubits()


class UntrackedRegion(Counted):
    """Any array or tuple that an earlier iteration of a loop made. Its contents are unknown."""


class QirCallable(Region):
    """A QIR 0.1 callable. It holds the functors that have been applied to it."""

    def __init__(self, table: Pointer, bookkeeping: Pointer, capture: Pointer) -> None:
        super().__init__()
        self.table = table
        self.bookkeeping = bookkeeping
        self.capture = capture
