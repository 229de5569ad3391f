"""Generated specializations: the adjoint and the controlled form of a command, within λQ#.

Both transformations take a command that the earlier steps have found fit for them. They share a set
of *exempt* commands, the two outer parts of each conjugation, which need no control: where the
middle part does nothing, they cancel.
"""

from qsharp_core.elaborate.functors.distribution import distribute
from qsharp_core.elaborate.functors.inversion import invert

__all__ = ["distribute", "invert"]
