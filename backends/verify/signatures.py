"""What each argument of a declared function is, so far as its name and its types tell.

Every back end has its own instruction set, so no list of gates is kept. The one difficulty is that
a static qubit and a static result look alike when pointers are opaque.
"""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.ir import Function
from qsharp_core.backends.verify.llvm.types import Kind, Type

_QIS = "__quantum__qis__"
_MEASUREMENT = re.compile(r"(m|m[xyz]+|mreset[xyz]?|\w*measure\w*?)(_array)?(__body)?")
_INSPECTION = re.compile(r"(barrier|dump|assert)\w*")


class Role(Enum):
    QUBIT = auto()
    RESULT = auto()
    QUBIT_OR_RESULT = auto()
    CONTROLS = auto()
    CONTAINER = auto()
    UNDECLARED = auto()
    """Whatever it turns out to point at."""
    CLASSICAL = auto()


class Signature(NamedTuple):
    roles: tuple[Role, ...]
    trusted: bool
    """Whether it is a quantum instruction, which releases and stores nothing."""
    measures: bool
    inspects: bool
    """Whether it only looks at its qubits, which may therefore repeat."""
    controlled: bool
    is_gate: bool
    """Whether it is a quantum instruction that gives nothing back, through a pointer or not."""


def signature_of(name: str, function: Function, kinds: Sequence[Type], result: Type) -> Signature:
    trusted, gate = name.startswith(_QIS), name.removeprefix(_QIS).lower()
    named = trusted and bool(_MEASUREMENT.fullmatch(gate))
    irreversible = "irreversible" in function.attributes
    controlled = gate.endswith(("__ctl", "__ctladj"))
    inspects = bool(_INSPECTION.fullmatch(gate))
    pointers = [at for at, kind in enumerate(kinds) if kind.kind is Kind.POINTER]
    written = {at for at, p in enumerate(function.parameters) if "writeonly" in p.attributes}
    output = pointers[-1] if len(pointers) > 1 and result is types.VOID and not written else None

    def role(at: int, kind: Type) -> Role:
        target = kind.target_name
        if target == "qubit":
            return Role.QUBIT
        if target != "array" and (target == "result" or at in written or (named and at == output)):
            return Role.RESULT
        if target in ("string", "bigint") or not (at in pointers or kind.is_aggregate):
            return Role.CLASSICAL
        if controlled and [at] == pointers[:1]:
            return Role.CONTROLS
        if at in pointers and kind.parts and (inspects or not trusted or _is_container(kind)):
            return Role.CONTAINER
        return Role.QUBIT_OR_RESULT if irreversible and at == output else Role.UNDECLARED

    roles = tuple(role(at, kind) for at, kind in enumerate(kinds))
    measures = (named or irreversible) and not inspects
    writes = Role.RESULT in roles or Role.QUBIT_OR_RESULT in roles
    is_gate = trusted and result is types.VOID and not writes
    return Signature(roles, trusted, measures, inspects, controlled, is_gate)


def _is_container(pointer: Type) -> bool:
    """An `i8*`, or a pointer to an opaque type of another name, may be a qubit itself."""
    target = pointer.parts[0]
    vague = target.kind is Kind.OTHER or (target.kind is Kind.INTEGER and target.bits == 8)
    return not vague or pointer.target_name in ("array", "tuple", "callable")
