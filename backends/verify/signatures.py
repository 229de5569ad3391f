"""What each argument of a gate is, so far as its name, its types and the module's calls tell.

Every back end has its own instruction set, so there is no list of gates. The difficulty is with
opaque pointers: `ptr null` may be qubit 0, result 0, or an absent label or array.
"""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.ir import GlobalSymbol, Module, Operand, direct_calls
from qsharp_core.backends.verify.llvm.types import Type, TypeKind
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import NUMBERS, Case, Pointer

QIS = "__quantum__qis__"
_MEASUREMENT = re.compile(r"(m|m[xyz]+|mreset[xyz]?|\w*measure\w*?)(_array)?(__body)?")
_ONE_QUBIT_MEASUREMENT = re.compile(r"m(reset)?[xyz]?(__body)?")
_LABELLED_MEASUREMENT = re.compile(r"m(reset)?[xyz]\w*_register(__body)?")
_INSPECTION = re.compile(r"(barrier|dump|assert)\w*")
_NO_SINGLE_QUBIT = re.compile(r"(custom_unitary|exp_pauli|apply_kraus_channel|dumpregister)\w*")
"""The gates that take all their qubits in arrays. Any of their pointers may be null."""


class Role(Enum):
    QUBIT = auto()
    RESULT = auto()
    QUBIT_OR_RESULT = auto()
    CONTROLS = auto()
    CONTAINER = auto()
    """Memory that may hold qubits, such as an array or a label. Null is no qubit here."""
    UNDECLARED = auto()
    """Whatever it is found to point at."""
    CLASSICAL = auto()


class GateSignature(NamedTuple):
    roles: tuple[Role, ...]
    trusted: bool
    """Whether it is a quantum instruction, which releases and stores nothing."""
    measures: bool
    inspects: bool
    """Whether it only looks at its qubits, which may therefore repeat."""
    controlled: bool
    is_gate: bool
    """Whether it is a quantum instruction that gives nothing back, through a pointer or not."""


class GateSignatures:
    """The signatures of one module's functions, with the evidence that the module gives."""

    def __init__(self, module: Module) -> None:
        self._module = module
        self._known: dict[tuple[GlobalSymbol, tuple[Type, ...], Type], GateSignature] = {}

    def of(self, callee: GlobalSymbol, kinds: Sequence[Type], result: Type) -> GateSignature:
        key = (callee, tuple(kinds), result)
        if key not in self._known:
            self._known[key] = self._infer(callee, kinds, result)
        return self._known[key]

    def _infer(self, callee: GlobalSymbol, kinds: Sequence[Type], result: Type) -> GateSignature:
        """Types and `writeonly` come first. Names and the other calls decide what they leave."""
        trusted, gate = callee.name.startswith(QIS), _gate_name(callee)
        is_named = trusted and bool(_MEASUREMENT.fullmatch(gate))
        is_labelled = trusted and bool(_LABELLED_MEASUREMENT.fullmatch(gate))
        is_irreversible = "irreversible" in callee.definition.attributes
        controlled = gate.endswith(("__ctl", "__ctladj"))
        inspects = bool(_INSPECTION.fullmatch(gate))
        pointers = [at for at, kind in enumerate(kinds) if kind.kind is TypeKind.POINTER]
        written = _written_positions(callee)
        # A measurement that returns nothing writes its result through the last pointer.
        has_output = result is types.VOID or _ONE_QUBIT_MEASUREMENT.fullmatch(gate)
        output = pointers[-1] if len(pointers) > 1 and has_output and not written else None

        def role(at: int, kind: Type) -> Role:
            target = kind.target_name
            if target == "qubit":
                return Role.QUBIT
            is_output = at in written or (is_named and at == output)
            if target == "result" or (is_output and target != "array"):
                return Role.RESULT
            if target in ("string", "bigint") or not (at in pointers or kind.is_aggregate):
                return Role.CLASSICAL
            if (is_labelled and at in pointers[1:]) or _NO_SINGLE_QUBIT.fullmatch(gate):
                return Role.CONTAINER
            if controlled and [at] == pointers[:1]:
                return Role.CONTROLS
            if at in pointers and kind.parts and (inspects or not trusted or _is_container(kind)):
                return Role.CONTAINER
            if self._has_text and (callee, at) in self._given_text:
                return Role.CONTAINER
            if is_irreversible and at == output and not self._marks_results:
                return Role.QUBIT_OR_RESULT
            return Role.UNDECLARED

        roles = tuple(role(at, kind) for at, kind in enumerate(kinds))
        measures = (is_named or is_labelled or is_irreversible) and not inspects
        writes = Role.RESULT in roles or Role.QUBIT_OR_RESULT in roles
        is_gate = trusted and result is types.VOID and not writes
        return GateSignature(roles, trusted, measures, inspects, controlled, is_gate)

    @cached_property
    def _marks_results(self) -> bool:
        """Whether some measurement has a `writeonly` result. The others would then have one too."""
        return any(
            _written_positions(named)
            and (named.name.startswith(QIS) or "irreversible" in named.function.attributes)
            for named in self._module.globals.values()
            if named.function
        )

    @cached_property
    def _has_text(self) -> bool:
        return any(named.is_text for named in self._module.globals.values())

    @cached_property
    def _given_text(self) -> set[tuple[GlobalSymbol, int]]:
        """The parameters to which some call passes a string. They are labels in every call."""
        return {
            (callee, at)
            for callee, arguments in self._calls
            for at, argument in enumerate(arguments)
            if isinstance(argument, Pointer)
            and isinstance(region := argument.cases[0].region, GlobalSymbol)
            and region.is_text
        }

    @cached_property
    def unexplained_results(self) -> set[Int]:
        """The static ids that are read as results, though no measurement known by name writes them.

        Something must write such a result, so a call that may do so is taken to.
        """
        read: set[Int] = set()
        written: set[Int] = set()
        for callee, arguments in self._calls:
            if "result" in callee.name:
                read.update(_static_ids(arguments[:1]))
            elif _MEASUREMENT.fullmatch(_gate_name(callee)):
                written.update(_static_ids(arguments[1:][-1:]))
        return read - written

    @cached_property
    def _calls(self) -> list[tuple[GlobalSymbol, tuple[Operand, ...]]]:
        functions = (named.function for named in self._module.globals.values() if named.function)
        return [call for function in functions for call in direct_calls(function)]


def _gate_name(callee: GlobalSymbol) -> str:
    return callee.name.removeprefix(QIS).lower()


def _written_positions(callee: GlobalSymbol) -> set[int]:
    parameters = callee.function.parameters if callee.function else ()
    return {at for at, parameter in enumerate(parameters) if "writeonly" in parameter.attributes}


def _static_ids(operands: Sequence[Operand]) -> Iterator[Int]:
    for operand in operands:
        match operand:
            case Pointer(cases=[Case(_, region, offset)]) if region is NUMBERS:
                yield offset


def _is_container(pointer: Type) -> bool:
    """An `i8*`, or a pointer to an opaque type of another name, may be a qubit itself."""
    target = pointer.parts[0]
    may_be_qubit = target.kind is TypeKind.OTHER or (
        target.kind is TypeKind.INTEGER and target.bits == 8
    )
    return not may_be_qubit or pointer.target_name in ("array", "tuple", "callable")
