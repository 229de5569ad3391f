"""The symbolic interpreter of λQ#, which every tier of the checker drives in its own way.

`flow` holds the state, and forks and joins it. `interpreter` walks the terms, with `calls`,
`operators`, `arrays` and `loops` for the larger constructs, and takes each obligation that it meets
to the `ledger`. Whether to enter a callee, and what an unknown is, is left to its subclasses.
"""
