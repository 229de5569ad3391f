"""Partial evaluation: run a program with its measurements unknown, and record what is left to do.

Start with `residual`, which is what comes out, and `pipeline`, which lists the steps.

    recording    `interpreter` walks λQ# on values that may be `unknowns`, and `calls` hands the
                 evaluator all that `hazards` allows. Both write to the `recorder`.
    data         `operations`, `arithmetic`, `indexing`, `affine`, `output`
    branches     `flow`, `merge`, `relations`
    loops        `loops` and `counted` choose between unrolling and `keeping`, helped by
                 `loop_facts`, `tails` and `headers`
    functions    `functions`, `parameters`, `chains`
    afterwards   `prune`, `capabilities`, `checks` and, for kernels, `blocks` and `sharing`

These words have one meaning throughout the package:

    unknown      a value that depends on a measurement, or on the counter of a kept loop
    evaluator    the fast runner of `qsc run`, here with a `Recorder` in place of a simulator
    interpreter  the slow walk in this package, which alone can branch on an unknown
    unroll       record one copy of a loop's body for each iteration
    keep         record a loop as a loop, with one copy of its body
    share        record a call as a call of a function, instead of inlining it
    compact      keep or share only because the program is large
    trial        code that is recorded to see how it comes out, and undone if it is of no use
    check        a test that stops some runs, such as a `Fact` or the bounds of an index. It is
                 *enforced* if the residual program makes it, and otherwise *dropped*
    wire         a qubit of the residual program

Nothing here tracks why a value is unknown. When a program does not fit, this package knows the
place, and `modes` gives the chain that leads to it.
"""

from qsharp_core.partial.errors import TooLarge
from qsharp_core.partial.pipeline import residualize

__all__ = ["TooLarge", "residualize"]
