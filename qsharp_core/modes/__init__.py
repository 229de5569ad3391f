"""Modes: whether a value is known at compile time, at run time, or only after a measurement.

This is the type system of Paykin, "Exploring modal types for the Intel Quantum SDK", with the modes
inferred and not declared. It is qsc's one account of when a value is known, and of why:
`check_kernels` holds kernels to the paper's rules, and `trace` gives a profile error its chain.

Unlike `partial`, this computes no values, so it can judge a kernel that nothing calls.

`when` is the lattice, `shapes` lifts it to data, and `names` says which values are one. `rules` and
`primitives` follow one body along the paths that `paths` keeps, and give its `summary`. `inference`
ties the bodies together, and `kernels` asks the questions.
"""

from qsharp_core.modes.kernels import check_kernels, find_kernels, trace

__all__ = ["check_kernels", "find_kernels", "trace"]
