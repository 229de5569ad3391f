"""Modes: whether a value is known at compile time, at run time, or only after a measurement."""
