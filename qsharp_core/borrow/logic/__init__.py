"""Integer formulas, and the solvers that decide them.

`nodes` and `formulas` build them, and `paths` collects those that hold at a point of a run.
`prover` answers whether a formula can hold on a path, with `linear` first and `smt` last; `axioms`
tells both what division, powers and the like mean. `overflow` says where 64 bits may not be enough.
"""
