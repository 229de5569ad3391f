"""The grammar of one instruction, after its `%name =`."""

import re

from qsharp_core.backends.verify import operators
from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.cursor import name_of
from qsharp_core.backends.verify.llvm.ir import Instruction, Operand
from qsharp_core.backends.verify.llvm.operands import OperandReader
from qsharp_core.backends.verify.llvm.types import VOID, Type, TypeKind

TERMINATORS = frozenset({"ret", "br", "switch", "unreachable"})
_OPCODES = frozenset(
    {"call", "tail", "musttail", "notail", "phi", "select", "icmp", "fcmp", "fneg", "freeze"}
    | {"alloca", "load", "store", "getelementptr", "extractvalue", "insertvalue", "fence"}
    | {"extractelement", "insertelement", "shufflevector", "atomicrmw", "cmpxchg", "va_arg"}
    | {"invoke", "callbr", "indirectbr", "resume", "landingpad", "catchpad", "cleanuppad"}
    | {"catchret", "cleanupret", "catchswitch", "uselistorder"}
    | {*TERMINATORS, *operators.BINARY, *operators.CASTS}
)
_ARGUMENT = re.compile(r"[\w%* ]+(?:\([\w%* ]+\))?(?=[,)])")
_Typed = tuple[Operand, Type]


def _build(opcode: str, kind: Type, *typed: _Typed) -> Instruction:
    return Instruction(opcode, None, kind, tuple(t[0] for t in typed), tuple(t[1] for t in typed))


class InstructionReader(OperandReader):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._arguments: dict[str, _Typed] = {}

    def instruction(self) -> Instruction:
        opcode = self.token
        if opcode in ("tail", "musttail", "notail"):
            self.take()
        instruction = self._operation(self.token)
        self.trailer()
        return instruction

    def trailer(self) -> None:
        """Skip alignments, attributes and metadata, up to whatever starts the next statement."""
        while not (self.token in _OPCODES or self.token.startswith(("%", "#dbg_", "}"))):
            if self.token.endswith(":"):
                return
            self.skip()

    def _typed(self) -> _Typed:
        kind = self.type()
        return self.operand(kind), kind

    def _typed_list(self) -> list[_Typed]:
        """The operands after the first, each with its comma."""
        operands = []
        while self.token == "," and self.peek() not in ("align", "addrspace"):
            if self.peek().startswith("!"):
                break
            self.take()
            operands.append(self._typed())
        return operands

    def _label(self) -> str:
        self.accept(",")
        self.expect("label")
        return name_of(self.take())

    def _operation(self, opcode: str) -> Instruction:
        self.take()
        if opcode in TERMINATORS:
            return self._terminator(opcode)
        if opcode in ("icmp", "fcmp"):
            return self._comparison(opcode)
        self.attributes(before_type=True)
        if opcode in operators.BINARY:
            left, kind = self._typed()
            self.expect(",")
            return _build(opcode, kind, (left, kind), (self.operand(kind), kind))
        if opcode in operators.CASTS:
            source = self._typed()
            self.expect("to")
            return _build(opcode, self.type(), source)
        match opcode:
            case "call":
                return self._call()
            case "phi":
                return self._phi()
            case "alloca" | "getelementptr":
                element = self.type()
                return _build(opcode, types.PTR, *self._typed_list())._replace(element=element)
            case "load":
                return _build(opcode, self.type(), *self._typed_list())
            case "store":
                return _build(opcode, VOID, self._typed(), *self._typed_list())
            case "select" | "freeze" | "fneg":
                operands = [self._typed(), *self._typed_list()]
                return _build(opcode, operands[-1][1], *operands)
            case "extractvalue" | "insertvalue":
                return self._member_access(opcode)
        raise CannotFollow(f"the instruction `{opcode}`")

    def _terminator(self, opcode: str) -> Instruction:
        """A conditional `br` is read as a `switch` whose default is the false side."""
        if opcode == "unreachable":
            return _build(opcode, VOID)
        if opcode == "br" and self.token == "label":
            return _build(opcode, VOID)._replace(labels=(self._label(),))
        kind = self.type()
        operands = [(0 if kind is VOID else self.operand(kind), kind)]
        if opcode == "ret":
            return _build(opcode, VOID, *operands)
        labels = [self._label()]
        if opcode == "br":
            operands.append((1, kind))
            labels.insert(0, self._label())
        else:
            self.expect("[")
            while not self.accept("]"):
                operands.append(self._typed())
                labels.append(self._label())
        return _build("switch", VOID, *operands)._replace(labels=tuple(labels))

    def _comparison(self, opcode: str) -> Instruction:
        predicate = self.take()
        while self.token.isalpha() and self.token not in ("ptr", "double", "float", "half"):
            predicate = self.take()
        left, kind = self._typed()
        self.expect(",")
        if kind.is_aggregate:
            raise CannotFollow("a comparison of vectors")
        compared = _build(opcode, types.BOOL, (left, kind), (self.operand(kind), kind))
        return compared._replace(predicate=predicate)

    def _call(self) -> Instruction:
        """The callee is the first operand."""
        kind = self.type()
        operands = [(self.operand(types.PTR), types.PTR)]
        self.expect("(")
        while self.more(")"):
            operands.append(self._remembered_argument())
        return _build("call", kind.parts[0] if kind.kind is TypeKind.FUNCTION else kind, *operands)

    def _remembered_argument(self) -> _Typed:
        """A long circuit names a few qubits many times, and each is read once."""
        found = _ARGUMENT.match(self.text, self.start)
        if found and (known := self._arguments.get(found[0])):
            self.seek(found.end())
            return known
        argument = self._argument()
        if found and self.previous_end == found.end() and self.token in (",", ")"):
            self._arguments[found[0]] = argument
        return argument

    def _argument(self) -> _Typed:
        kind = self.type()
        if kind is VOID:
            while self.token not in (",", ")"):
                self.skip()
            return 0, kind
        self.attributes(before_type=False)
        return self.operand(kind), kind

    def _phi(self) -> Instruction:
        kind = self.type()
        operands, labels = [], []
        while self.accept("["):
            operands.append((self.operand(kind), kind))
            self.expect(",")
            labels.append(name_of(self.take()))
            self.expect("]")
            self.accept(",")
        return _build("phi", kind, *operands)._replace(labels=tuple(labels))

    def _member_access(self, opcode: str) -> Instruction:
        """The indices are the last operands."""
        operands = [self._typed()]
        if opcode == "insertvalue":
            self.expect(",")
            operands.append(self._typed())
        whole = member = operands[0][1]
        while self.accept(",") and self.token.isdecimal():
            index = int(self.take())
            member = member.member(index)[1]
            operands.append((index, types.I64))
        return _build(opcode, whole if opcode == "insertvalue" else member, *operands)
