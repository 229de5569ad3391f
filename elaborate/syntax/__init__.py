"""Q# text to a syntax tree."""
