"""Symbolic values: what the checker computes with in place of λQ# values.

A qubit is an allocation and an index term, and an array is a length and a map from position to
item (`values`). A shape is what remains of a value when its terms are forgotten (`shapes`), and a
template is the most general value of a shape (`templates`). `slots` asks whether two values can
hold the same qubit, and `rewriting` changes a value throughout.
"""
