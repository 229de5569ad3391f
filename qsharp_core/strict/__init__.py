"""`--strict`: one usable reference to a qubit at a time, and none between measurement and reset.

The borrow checker lets any alias be until it reaches a gate that would clone. This package holds
the user's operations to the papers' type systems as well, as an observer of the checker's runs.

    sources, liveness, loans    from the syntax: which uses must keep off which loans
    overlap                     from the values: whether they do, and whether arguments are disjoint
    discipline                  the observer, which asks those questions as a run goes along
    faults                      the obligations that it records, and their wording
    lifetimes                   the loans again, as the κ that `--emit core` prints
"""

from qsharp_core.strict.discipline import Strict

__all__ = ["Strict"]
