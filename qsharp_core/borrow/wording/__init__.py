"""What the checker says, in the user's terms.

`diagnostics` words each site, with `operands` to find the culprits in the source. `conditions`
states contracts and preconditions, and `advice` looks for a `Fact` that settles an undecided site.
"""
