"""Partial evaluation: run a program with its measurements unknown, and keep what is left to do."""
