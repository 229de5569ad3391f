"""Proof: runs of the interpreter that cover every real run.

A callable is proved once, on its own, for each `signature`. `summaries` keeps what that showed, and
`contracts` holds a call to it. `analysis` is the run that does both, and decides when a callee's
body must be looked at again. `results` says what a recursive call returns.
"""
