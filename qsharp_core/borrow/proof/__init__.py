"""Proof: runs of the interpreter that cover every real run.

`analysis` decides at each call between the callee's contract and its body. `summaries` infers the
contracts, and `results` what a recursive call returns.
"""
