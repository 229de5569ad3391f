"""Values that stand for many runs at once, and the solver that answers for them."""
