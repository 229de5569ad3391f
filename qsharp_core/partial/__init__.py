"""Partial evaluation: run a program with its measurements unknown, and keep what is left to do.

Start with `residual`, which is what comes out, and `pipeline`, which lists the steps.

    recording    `interpreter` walks λQ# on values that may be `unknowns`, and `calls` hands the
                 evaluator all that `hazards` allows. Both write to the `recorder`.
    data         `operations`, `arithmetic`, `indexing`, `affine`, `output`
    branches     `flow`, `merge`, `relations`
    loops        `loops` and `counted` choose between unrolling and `keeping`, helped by
                 `loop_facts`, `tails` and `headers`
    functions    `functions`, `parameters`, `chains`
    afterwards   `prune`, `capabilities`, `checks` and, for kernels, `blocks` and `sharing`

Nothing here tracks why a value is unknown. When a program does not fit, this package knows the
place, and `modes` gives the chain that leads to it.
"""

from qsharp_core.partial.errors import TooLarge
from qsharp_core.partial.pipeline import residualize

__all__ = ["TooLarge", "residualize"]
