"""Refutation: a fault is reported as real only once some run has been seen to make it.

`replay` is the interpreter on known values alone. `search` picks its inputs, random draws and
measurement outcomes, led by the models of the obligations that were not proved.
"""
