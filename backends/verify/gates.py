"""Calls of functions that the module only declares: gates, measurements, and foreign code.

Whatever qubits a `__quantum__qis__` function is given, directly or in arrays and tuples, are its
operands. Foreign code is treated alike, and may also retain or change what it is given.
"""

from collections.abc import Iterator, Sequence

from qsharp_core.backends.verify import results, rules
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.ir import GlobalSymbol
from qsharp_core.backends.verify.llvm.types import Type, TypeKind
from qsharp_core.backends.verify.regions import (
    WORD,
    AllocatedResults,
    Argument,
    ArrayRegion,
    Counted,
    QirCallable,
    Qubits,
    UntrackedRegion,
)
from qsharp_core.backends.verify.rules import QubitOperand
from qsharp_core.backends.verify.signatures import GateSignatures, Role
from qsharp_core.backends.verify.symbolic import terms, values
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import (
    INERT,
    NUMBERS,
    OUTCOMES,
    Case,
    Pointer,
    Region,
    Value,
)
from qsharp_core.backends.verify.world import FLOW, World, is_memory, size_of


class Gates:
    def __init__(self, world: World) -> None:
        self._world = world
        self._signatures = GateSignatures(world.module)

    def apply(
        self, callee: GlobalSymbol, arguments: Sequence[Value], kinds: Sequence[Type], result: Type
    ) -> Value:
        """Apply the rules to one call, and give what it returns."""
        world, signature = self._world, self._signatures.of(callee, kinds, result)
        if signature.is_gate and rules.plainly_safe(world, arguments):
            world.checked.add(world.offset)
            return 0
        rule = "MEASURE" if signature.measures else "CG_OP"
        given = _Arguments(world, rule, trusted=signature.trusted)
        undecided = []
        for role, argument, kind in zip(signature.roles, arguments, kinds, strict=True):
            if role is Role.QUBIT_OR_RESULT and not self._is_result(argument):
                undecided.append(rules.operand(argument))
                results.forget(world)
            given.add(Role.RESULT if role is Role.QUBIT_OR_RESULT else role, argument, kind)
        operands = given.operands
        if operands or undecided:
            if len(operands) == 1 and not (signature.measures or signature.controlled):
                rule = "SG_OP"
            rules.require_live(world, rule, operands + undecided)
            if not signature.inspects:
                rules.require_distinct(world, rule, operands)
            for last in undecided:
                same = terms.either(*(values.coincide(last.qubit, o.qubit) for o in operands))
                world.forbid(same, rule, "the last pointer may be a qubit rather than a result")
        if not signature.trusted:
            given.expose()
        elif result.kind is TypeKind.POINTER and result.target_name in ("", "result"):
            return results.fresh()
        return types.arbitrary(result)

    def _is_result(self, argument: Value) -> bool:
        return all(
            isinstance(region, AllocatedResults)
            or (region is NUMBERS and offset in self._signatures.unexplained_results)
            for _, region, offset in values.as_pointer(argument).cases
        )


class _Arguments:
    """Finds the qubits among the arguments of one call."""

    def __init__(self, world: World, rule: str, *, trusted: bool) -> None:
        self.world = world
        self._rule = rule
        self.trusted = trusted
        self.operands: list[QubitOperand] = []
        self._count: Int | None = None
        """The latest integer argument. It gives the length of a bare buffer that follows."""
        self._open: list[Region] = []
        self._memory: list[Region] = []

    def add(self, role: Role, argument: Value, kind: Type) -> None:
        """Take in one argument, which the signature gives this `role`."""
        if isinstance(argument, tuple):
            for member, (_, part) in zip(argument, kind.members(), strict=True):
                self.add(
                    role if part.kind is not TypeKind.INTEGER else Role.CLASSICAL, member, part
                )
        elif not isinstance(argument, Pointer):
            if isinstance(argument, values.Address) and argument.pointer != values.LOST:
                self._classify(argument.pointer, Role.UNDECLARED)
            elif kind.kind is TypeKind.INTEGER and kind.bits == 64:
                self._count = argument
        elif role is Role.QUBIT:
            self.operands.append(rules.operand(argument))
        elif role is Role.RESULT:
            self._overwrite(argument)
        elif role is Role.CONTROLS:
            self._controls(argument)
        elif role is not Role.CLASSICAL:
            self._classify(argument, role)

    def _controls(self, pointer: Pointer) -> None:
        """Every word of a control array is a qubit, whatever type it was stored as."""
        for case in pointer.cases:
            guard, region, _ = case
            if isinstance(region, ArrayRegion) and self.trusted:
                rules.load_from(self.world, region, self._rule, guard)
                start = values.pointer_to(region)
                self.operands += rules.elements(self.world, start, region.length, guard)
            else:
                self._classify(Pointer(case), Role.UNDECLARED)

    def _overwrite(self, pointer: Pointer) -> None:
        for case in pointer.cases:
            if isinstance(case.region, Qubits):
                self.operands.append(rules.operand(Pointer(case)))
            elif is_memory(case.region) and not isinstance(case.region, Argument):
                self._memory.append(case.region)
                self._overwrite_buffer(case)
            elif case.region is not OUTCOMES:
                results.overwrite(self.world, Pointer(case))

    def _overwrite_buffer(self, case: Case) -> None:
        if not isinstance(self._count, int) or self._count > len(rules.positions(self._count)):
            results.forget(self.world)
            return
        for result, _ in rules.elements(self.world, Pointer(case), self._count, case.guard):
            results.overwrite(self.world, result)

    def _classify(self, pointer: Pointer, role: Role, array: Region | None = None) -> None:
        """Treat a pointer by what it points at: a result, memory to look into, or a qubit."""
        qubits = []
        for case in pointer.cases:
            guard, region, _ = case
            if isinstance(region, AllocatedResults):
                results.overwrite(self.world, Pointer(case))
            elif isinstance(region, QirCallable) or (
                isinstance(region, GlobalSymbol) and region.function
            ):
                self.world.forbid(guard, FLOW, "cannot tell what it does with this callable")
            elif is_memory(region) and (role is Role.CONTAINER or not isinstance(region, Argument)):
                self._unpack(case)
            elif region not in (INERT, OUTCOMES) and (region, role) != (NUMBERS, Role.CONTAINER):
                qubits.append(case)
        if qubits:
            self.operands.append(rules.operand(Pointer(*qubits), 1, array))

    def _unpack(self, case: Case) -> None:
        """Take in each pointer that a container holds. A container may hold itself."""
        guard, region, _ = case
        if region in self._open:
            return
        self._memory.append(region)
        self._open.append(region)
        for within, stored in self._stored(case):
            if isinstance(stored, Pointer | terms.SymbolicTerm):
                cases = values.as_pointer(stored).cases
                # A number is no static id, and foreign code is not a gate on what it may overwrite.
                if not isinstance(stored, Pointer) or not self.trusted:
                    cases = tuple(c for c in cases if self._matters(c.region))
                inner = Pointer(*(Case(terms.both(guard, within, g), r, o) for g, r, o in cases))
                self._classify(inner, Role.UNDECLARED, region)
        self._open.pop()

    def _matters(self, region: Region) -> bool:
        return region is not NUMBERS and (self.trusted or region is not values.UNKNOWN)

    def _stored(self, case: Case) -> Iterator[tuple[Int, Value]]:
        """The words of a container, each with the guard under which it is one of them."""
        world, (guard, region, start) = self.world, case
        contents, size = world.contents(region), size_of(region)
        count: Int | None = None
        if isinstance(region, ArrayRegion):
            rules.load_from(world, region, self._rule, guard)
            count, start = region.length if region.stride == WORD else 0, 0
        elif isinstance(region, GlobalSymbol) and region.is_text:
            count = 0
        elif not isinstance(region, UntrackedRegion) and size is not None:
            world.require_referenced(region, self._rule, guard)
            count = terms.arithmetic("udiv", 64, terms.subtract(size, start), WORD)
            if self._count is not None and not isinstance(region, Counted):
                count = terms.ite(terms.below(self._count, count), self._count, count)
        if count is None:
            world.forbid(guard, FLOW, "cannot tell which qubits this holds")
            return
        for within, index in rules.positions(count, len(contents.cells)):
            offset = terms.add(start, terms.multiply(index, WORD))
            cell = contents.cells.get(offset) if isinstance(offset, int) else None
            yield within, cell.value if cell else contents.read(offset, 64)

    def expose(self) -> None:
        """Foreign code may retain or release an allocated qubit, and write where it can reach."""
        world = self.world
        cases = [case for qubit, _ in self.operands for case in qubit.cases]
        allocated = terms.either(*(g for g, region, _ in cases if isinstance(region, Qubits)))
        if not world.is_in_back_end:
            world.forbid(allocated, FLOW, "this function has no body, and may release the qubit")
        world.exposed.update(self._memory)
        world.overwrite_exposed()
