"""Rewrite a residual so that it has native gates only, and leave its control flow as it is.

A `SWAP` costs no gate: from there on, the two qubits go by each other's wire. Paths that meet must
agree on the wires, so under control flow and in a block the qubits are put back before the
straight run of instructions ends. Functions and computed ids take each qubit to be on its own wire,
so in a program that has either, a `SWAP` is three `cx`.
"""

from attrs import evolve

from qsharp_core.backends.qir.decompose import NATIVE, Decomposer, controlled_x
from qsharp_core.backends.qir.wires import Wires, rewired
from qsharp_core.gates import Unitary
from qsharp_core.partial.residual import (
    Apply,
    Body,
    Capability,
    Compute,
    Fail,
    Gate,
    If,
    Instruction,
    Invoke,
    Leave,
    Loop,
    Operand,
    Primitive,
    Quantum,
    QuantumBlock,
    Register,
    Residual,
    Scope,
    SharedFunction,
)

_Multiples = dict[tuple[Register, float], Register]
"""The register that holds each multiple of an angle."""


def lower(residual: Residual) -> Residual:
    relabels = not residual.uses & (Capability.FUNCTIONS | Capability.INDEXED_QUBITS)
    lowering = _Lowering(residual.qubits, relabels)
    functions = lowering.functions(residual.functions)
    blocks = tuple(map(lowering.block, residual.blocks))
    body = lowering.body(residual.body, outermost=True)
    return evolve(residual, body=body, qubits=lowering.width, blocks=blocks, functions=functions)


class _Lowering:
    def __init__(self, qubits: int, relabels: bool) -> None:
        self._relabels = relabels
        self._functions: dict[SharedFunction, SharedFunction] = {}
        self._qubits = qubits
        self.width = qubits
        self._wires = Wires()
        self._scopes: dict[Scope, Scope] = {}
        self._blocks: dict[QuantumBlock, tuple[QuantumBlock, _Multiples]] = {}

    def functions(self, functions: tuple[SharedFunction, ...]) -> tuple[SharedFunction, ...]:
        """Each is copied before any body is lowered, since they can call each other."""
        self._functions = {each: evolve(each) for each in functions}
        for copy in self._functions.values():
            copy.body = self.body(copy.body)
        return tuple(self._functions.values())

    def block(self, block: QuantumBlock) -> QuantumBlock:
        """A block stays free of arithmetic: its callers pass in the multiples that it needs."""
        native, multiples = self._decomposed(block.body)
        body = self._relabelled([each for each in native if not isinstance(each, Compute)], True)
        lowered = QuantumBlock(
            block.name, (*block.parameters, *multiples.values()), block.results, body
        )
        self._blocks[block] = lowered, multiples
        return lowered

    def body(self, body: Body, *, outermost: bool = False) -> Body:
        out: Body = []
        start = 0
        for index, instruction in enumerate(body):
            if type(instruction) in _CONTROL:
                out += self._straight(body[start:index], restore=not outermost)
                out += self._control(instruction)
                start = index + 1
        return out + self._straight(body[start:], restore=not outermost)

    def _control(self, instruction: Instruction) -> Body:
        match instruction:
            case If(test, then, otherwise, site):
                return [If(test, self.body(then), self.body(otherwise), site)]
            case Loop(body, site, is_counted):
                return [Loop(self.body(body), site, is_counted)]
            case Scope(body):
                scope = self._scopes[instruction] = Scope()
                scope.body = self.body(body)
                return [scope]
            case Leave(scope):
                return [Leave(self._scopes[scope])]
            case Apply(function):
                return [instruction._replace(function=self._functions[function])]
            case Invoke():
                return self._invoke(instruction)
        return [instruction]

    def _invoke(self, invoke: Invoke) -> Body:
        block, multiples = self._blocks[invoke.block]
        given = dict(zip(invoke.block.parameters, invoke.arguments, strict=True))
        out: Body = []
        extra: list[Operand] = []
        for parameter, factor in multiples:
            angle = given[parameter]
            if isinstance(angle, Register):
                extra.append(_multiply(out, angle, factor))
            else:
                extra.append(angle * factor)
        return [*out, Invoke(block, (*invoke.arguments, *extra), invoke.results)]

    def _straight(self, run: Body, *, restore: bool) -> Body:
        return self._relabelled(self._decomposed(run)[0], restore)

    def _decomposed(self, run: Body) -> tuple[Body, _Multiples]:
        out: Body = []
        multiples: _Multiples = {}

        def scale(angle: Register, factor: float) -> Register:
            if (angle, factor) not in multiples:
                multiples[angle, factor] = _multiply(out, angle, factor)
            return multiples[angle, factor]

        decomposer = Decomposer(out, self._qubits, scale)
        for each in run:
            if type(each) is not Gate:
                out.append(each)
                if not isinstance(each, Quantum):
                    multiples.clear()  # the angle's register may have been written
            elif (each.unitary, len(each.controls)) in NATIVE:
                out.append(each)
            else:
                decomposer.gate(each)
        self.width = max(self.width, decomposer.qubits)
        return out, multiples

    def _relabelled(self, run: Body, restore: bool) -> Body:
        out: Body = []
        wires, swap = self._wires, Unitary.SWAP
        before: dict[int, int] = {}
        for each in run:
            if type(each) is Gate and each.unitary is swap:
                first, second = each.targets
                if not self._relabels:
                    out += _swap(first, second)
                    continue
                before.setdefault(first, wires[first])
                before.setdefault(second, wires[second])
                wires[first], wires[second] = wires[second], wires[first]
            elif wires and isinstance(each, Quantum):
                out.append(rewired(each, wires.__getitem__))
            else:
                out.append(each)
        return out + self._moved_back(before) if restore else out

    def _moved_back(self, homes: dict[int, int]) -> Body:
        """Swaps, of three `cx` each, that take each of these qubits to its home wire."""
        out: Body = []
        wires = self._wires
        holder = {wires[qubit]: qubit for qubit in homes}
        for qubit, home in homes.items():
            away, other = wires[qubit], holder[home]
            if away != home:
                out += _swap(away, home)
                wires[qubit], wires[other], holder[away] = home, away, other
        return out


_CONTROL = frozenset({If, Scope, Loop, Leave, Fail, Invoke, Apply})


def _swap(first: int, second: int) -> Body:
    there = controlled_x(first, second)
    return [there, controlled_x(second, first), there]


def _multiply(out: Body, angle: Register, factor: float) -> Register:
    product = Register(angle.type, angle.site)
    out.append(Compute(product, Primitive.MUL, (angle, factor)))
    return product
