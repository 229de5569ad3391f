"""From ANTLR's parse tree to the syntax tree.

There is one builder, in layers that each add a family of constructs to the one below: `base`,
`types`, `operators`, `expressions`, `statements`, `declarations`. A method stands under the
production that it reads. The builder also makes the checks that the grammar marks "Checked". A
method raises `Rejected` for a fault, and the nearest statement or item is then left out.
"""
