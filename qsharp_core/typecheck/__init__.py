"""The type checker of λQ#.

It shares nothing with type inference, and every term carries its type, so it only checks. Its job
is to catch faults in elaboration: a program that a user can write never fails here.
"""

from qsharp_core.program import Definition
from qsharp_core.typecheck.judgements import TypeChecker
from qsharp_core.typecheck.subtyping import IllTyped, expect

__all__ = ["IllTyped", "check_definition"]


def check_definition(definition: Definition) -> None:
    """Raise `IllTyped` unless the definition, in every specialization, has its declared type."""
    value = definition.value
    expect(TypeChecker(definition.type_params).expression(value), definition.type, value.span)
