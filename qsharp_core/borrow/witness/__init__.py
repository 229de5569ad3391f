"""Refutation: real runs, which are the only evidence for `qubit-clone` and `qubit-escape`.

`replay` is one run of the interpreter with every unknown chosen, by `choices`, and `search` says
which runs to make.
"""
