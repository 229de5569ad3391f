"""The symbolic interpreter of λQ#, which every tier of the checker drives in its own way.

`flow` holds the state, and forks and joins it. `interpreter` walks the terms, with `operators`,
`arrays` and `loops` for the larger constructs, and takes each obligation that it meets to the
`ledger`. What happens at a call, and where a value is unknown, is left to its two subclasses.
"""
