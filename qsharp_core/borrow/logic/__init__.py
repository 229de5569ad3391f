"""Integer arithmetic, and the tiers that decide it. Nothing here knows about qubits or λQ#.

`formulas` builds terms and formulas out of `nodes`, `laws` says what their atoms mean, and `paths`
holds what is known at a point. `prover` is the way in: it tries `linear`, and then `smt`.
"""
