"""The symbolic interpreter, which both proofs and real runs are made with.

It is one class in three layers: `flow` forks and joins the state, `calls` applies closures, and
`interpreter` has a rule for each term. The rules lean on `operators`, `arrays` and `doubles` for
values, and on `loops`, which has `recurrences`, `array_forms`, `invariants` and `houdini` behind
it. `obligations` records what must hold, `timeline` what is done to qubits in which order, and an
`observer` can watch for more.
"""
