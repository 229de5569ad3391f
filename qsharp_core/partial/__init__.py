"""Partial evaluation: run a program with its measurements unknown, and keep what is left to do.

`residual` is what comes out. `interpreter` walks λQ# on values that may be `unknowns`, and `calls`
hands the evaluator all that `hazards` allows; both write to the `recorder`. `flow`, `merge` and
`loops` deal with control, and `operations` and `arithmetic` with data. `pipeline` lists the rest.

Nothing here tracks why a value is unknown. When a program does not fit, this package knows the
place, and `modes` gives the chain that leads to it.
"""

from qsharp_core.partial.pipeline import residualize

__all__ = ["residualize"]
