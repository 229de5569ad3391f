"""The grammar of modules, globals and functions.

LLVM has already accepted the text, so this reads rather than checks. It exists because LLVM's
own tree has lost two things that a finding needs: where an instruction is in the file, and
whether a pointer was a `%Qubit*` or a `%Result*`.
"""

from qsharp_core.backends.verify import operators
from qsharp_core.backends.verify.errors import CannotFollow, Unreadable
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.cursor import name_of, unquote
from qsharp_core.backends.verify.llvm.instructions import TERMINATORS, InstructionReader
from qsharp_core.backends.verify.llvm.ir import (
    BasicBlock,
    Instruction,
    IrFunction,
    IrParameter,
    Module,
    Variable,
)
from qsharp_core.diagnostics import Rejected
from qsharp_core.source import Source, Span

_PRIVATE = frozenset({"private", "internal"})
_LONGEST_REMEMBERED = 400


def parse(source: Source) -> Module:
    parser = _Parser(source.text)
    try:
        parser.module()
    except (CannotFollow, RecursionError) as error:
        span = Span(source, parser.start, parser.end)
        raise Rejected(Unreadable.because(error, span)) from None
    return Module(source, parser.globals)


class _Parser(InstructionReader):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._groups: dict[str, dict[str, str]] = {}
        self._calls: dict[str, Instruction] = {}
        """Calls by the text of their line: a long circuit repeats a few lines many times."""
        self._unnamed = 0

    def module(self) -> None:
        while self.token:
            if self.token in ("define", "declare"):
                self._function()
            elif self.token[0] == "@" and self.peek() == "=":
                self._variable()
            elif self.accept("attributes"):
                group = self._groups.setdefault(self.take(), {})
                self.expect("=")
                self.expect("{")
                while not self.accept("}"):
                    self._attribute(group)
            else:
                self.skip()
        for named in self.globals.values():
            if named.function:
                for key in list(named.function.attributes):
                    named.function.attributes.update(self._groups.get(key, {}))

    def _attribute(self, found: dict[str, str]) -> None:
        if self.token.startswith('"'):
            key = unquote(self.take()).decode(errors="replace")
            found[key] = unquote(self.take()).decode(errors="replace") if self.accept("=") else ""
        else:
            found[self.token] = ""
            self.skip()

    def _variable(self) -> None:
        named = self.global_named(self.take())
        self.mentions = named.mentions
        self.expect("=")
        words = self.attributes(before_type=True)
        named.private = bool(words & _PRIVATE)
        kind = self.type()
        if words & {"alias", "ifunc"}:
            self.expect(",")
            target = self.constant(types.PTR if self.token in operators.CASTS else self.type())
            named.alias = target if "alias" in words else None
            return
        external = bool(words & {"external", "extern_weak"})
        initial = None if external or self.accept("zeroinitializer") else self.constant(kind)
        external |= "externally_initialized" in words
        named.variable = Variable(kind, initial, "constant" in words, external)

    def _function(self) -> None:
        start, defined = self.start, self.take() == "define"
        while self.token.startswith("!"):
            self.take()
        words = self.attributes(before_type=True)
        result = self.type()
        named = self.global_named(self.take())
        named.private, named.start = bool(words & _PRIVATE), start
        self.mentions, self._unnamed = named.mentions, 0
        # A remembered line is not read again, so its globals would go unnoticed.
        self._calls.clear()
        parameters = self._parameters()
        attributes: dict[str, str] = {}
        while self.token != "{" if defined else self._continues_declaration():
            if self.token in ("prefix", "prologue", "personality"):
                self.take()
                self.typed_constant()
            else:
                self._attribute(attributes)
        named.function = IrFunction(result, parameters, attributes, self._body() if defined else {})

    def _continues_declaration(self) -> bool:
        if self.token in ("", "define", "declare", "attributes"):
            return False
        return self.token[0] not in "@%!$^"

    def _parameters(self) -> tuple[IrParameter, ...]:
        parameters = []
        self.expect("(")
        while self.more(")"):
            if not self.accept("..."):
                kind = self.type()
                attributes = frozenset(self.attributes(before_type=False))
                name = self._define(self.take() if self.token.startswith("%") else None)
                parameters.append(IrParameter(name, kind, attributes))
        return tuple(parameters)

    def _define(self, token: str | None) -> str:
        """The name of a new value or block. One that has none takes the next number."""
        name = name_of(token) if token else str(self._unnamed)
        if name.isdecimal():
            self._unnamed = int(name) + 1
        return name

    def _body(self) -> dict[str, BasicBlock]:
        blocks = {}
        self.expect("{")
        while not self.accept("}"):
            block = BasicBlock(self._define(self.take() if self.token.endswith(":") else None))
            blocks[block.name] = block
            while not block.body or block.body[-1].opcode not in TERMINATORS:
                self._statement(block)
        return blocks

    def _statement(self, block: BasicBlock) -> None:
        start = self.start
        if self.token.startswith("#dbg_"):
            self.take()
            self.skip()
            return
        end = self.text.find("\n", start, start + _LONGEST_REMEMBERED)
        line = self.text[start:end] if end > 0 else ""
        if instruction := self._calls.get(line):
            self.seek(end)
            self.trailer()
        else:
            target = self.take() if self.token.startswith("%") else None
            if target:
                self.expect("=")
            instruction = self.instruction()
            if target or instruction.type is not types.VOID:
                instruction = instruction._replace(result=self._define(target))
            elif instruction.opcode == "call" and self.previous_end == end:
                self._calls[line] = instruction
        if instruction.opcode == "phi":
            block.phis.append(instruction)
        else:
            block.body.append(instruction)
            block.offsets.append(start)
