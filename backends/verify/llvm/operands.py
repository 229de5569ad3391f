"""The grammar of types and constants. A constant expression is evaluated as it is read."""

import re
from functools import cache

from qsharp_core.backends.verify import operators
from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.cursor import Cursor, name_of, unquote
from qsharp_core.backends.verify.llvm.ir import GlobalSymbol, Operand
from qsharp_core.backends.verify.llvm.types import Type, TypeKind
from qsharp_core.backends.verify.symbolic import floats, terms, values
from qsharp_core.backends.verify.symbolic.values import Value

_DEFINITION = re.compile(r';.*|(%[-\w$.]+|%"[^"]*")\s*=\s*type\b|"[^"]*"')
_FLOATS = {
    "half": 16, "bfloat": 16, "float": 32, "double": 64, "x86_fp80": 80, "fp128": 128,
    "ppc_fp128": 128,
}  # fmt: skip
_WIDEST_INTEGER = 1024
_WORDS = {"true": 1, "false": 0}
_CONSTANT_WORDS = frozenset(
    {"null", "none", "undef", "poison", "zeroinitializer", "getelementptr", "blockaddress", "asm"}
    | {"splat", "dso_local_equivalent", "no_cfi", *_WORDS, *operators.CASTS, *terms.ARITHMETIC}
)
_CLOSING = {"{": "}", "[": "]", "<": ">"}


@cache
def _primitive(word: str) -> Type | None:
    if re.fullmatch(r"i\d+", word):
        if int(word[1:]) > _WIDEST_INTEGER:
            raise CannotFollow(f"integers of {word[1:]} bits")
        return Type(TypeKind.INTEGER, int(word[1:]))
    if word in _FLOATS:
        return Type(TypeKind.FLOAT, _FLOATS[word])
    if word in ("void", "label", "metadata", "token"):
        return types.VOID
    return types.PTR if word == "ptr" else None


class OperandReader(Cursor):
    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.globals: dict[str, GlobalSymbol] = {}
        self.mentions: dict[GlobalSymbol, None] = {}
        """Those of the global that is being read."""
        self._definitions = {name_of(m[1]): m.end() for m in _DEFINITION.finditer(text) if m[1]}
        self._named: dict[str, Type] = {}
        self._pointers: dict[Type, Type] = {}

    def global_named(self, token: str) -> GlobalSymbol:
        name = name_of(token)
        if name not in self.globals:
            self.globals[name] = GlobalSymbol(name)
        return self.globals[name]

    def attributes(self, *, before_type: bool) -> set[str]:
        """Skip the flags and attributes that come before a type, or before a value."""
        words = set()
        while self.token[:1].isalpha() or self.token.startswith('"'):
            if _primitive(self.token) if before_type else self._starts_constant():
                break
            if self.token == "byval":
                raise CannotFollow("`byval` arguments")
            words.add(word := self.take())
            if self.token == "(" or word in ("align", "cc"):
                self.skip()
            elif self.accept("="):
                self.take()
        return words

    def _starts_constant(self) -> bool:
        return self.token in _CONSTANT_WORDS or self.token.startswith(('c"', "u0x", "s0x"))

    def type(self) -> Type:
        kind = self._base_type()
        while True:
            if self.accept("*"):
                if kind not in self._pointers:
                    self._pointers[kind] = Type(TypeKind.POINTER, 64, (kind,))
                kind = self._pointers[kind]
            elif self.accept("addrspace"):
                self.skip()
            elif self.token == "(":
                self.skip()
                kind = Type(TypeKind.FUNCTION, parts=(kind,))
            else:
                return kind

    def _base_type(self) -> Type:
        token = self.take()
        if token[0] == "%":
            return self._named_type(name_of(token))
        if primitive := _primitive(token):
            return primitive
        if token == "{" or (token == "<" and self.accept("{")):
            fields = []
            while self.more("}"):
                fields.append(self.type())
            return Type(
                TypeKind.STRUCT, parts=tuple(fields), packed=token == "<" and self.accept(">")
            )
        if token in ("[", "<") and self.token.isdecimal():
            count = int(self.take())
            self.expect("x")
            element = self.type()
            self.expect(_CLOSING[token])
            return Type(TypeKind.ARRAY, parts=(element,), count=count)
        if token == "opaque":
            return Type(TypeKind.OTHER)
        raise CannotFollow(f"the type `{token}`")

    def _named_type(self, name: str) -> Type:
        if name not in self._named:
            # The type is known by name first, because its fields may point back at it.
            named = self._named[name] = Type(TypeKind.OTHER, name=name)
            if name in self._definitions:
                resume = self.previous_end
                self.seek(self._definitions[name])
                body = self.type()
                named.kind, named.bits, named.parts = body.kind, body.bits, body.parts
                named.count, named.packed = body.count, body.packed
                self.seek(resume)
        return self._named[name]

    def operand(self, kind: Type) -> Operand:
        return name_of(self.take()) if self.token.startswith("%") else self.constant(kind)

    def typed_constant(self) -> tuple[Value, Type]:
        kind = self.type()
        return self.constant(kind), kind

    def constant(self, kind: Type) -> Value:
        token = self.take()
        if token[0] == "@":
            named = self.global_named(token)
            named.used = True
            self.mentions[named] = None
            return values.pointer_to(named)
        if token in ("null", "none", "zeroinitializer"):
            return types.zero(kind)
        if token in ("undef", "poison"):
            return types.lost(kind)
        if token in _WORDS:
            return _WORDS[token]
        if token.startswith('c"'):
            return tuple(unquote(token))
        if token in _CLOSING:
            return self._aggregate(token, kind)
        if token[0] in "+-0123456789":
            return _number(token, kind)
        return self._expression(token, kind)

    def _aggregate(self, opening: str, kind: Type) -> Value:
        packed = kind.packed and self.accept("{")
        members = []
        while self.more("}" if packed else _CLOSING[opening]):
            members.append(self.typed_constant()[0])
        if packed:
            self.expect(">")
        return tuple(members)

    def _expression(self, opcode: str, kind: Type) -> Value:
        if opcode not in (*operators.CASTS, *terms.ARITHMETIC, "getelementptr"):
            if opcode not in ("blockaddress", "splat"):
                raise CannotFollow(f"the constant `{opcode}`")
            self.skip()
            return types.lost(kind)
        while self.token != "(":
            if self.take() == "inrange":
                self.skip()
        self.take()
        if opcode in operators.CASTS:
            value, source = self.typed_constant()
            self.expect("to")
            result = operators.cast(opcode, value, source, self.type())
            self.expect(")")
            return result
        element = self.type() if opcode == "getelementptr" else types.VOID
        operands = []
        while self.more(")"):
            operands.append(self.typed_constant())
        if opcode != "getelementptr":
            return operators.binary(opcode, operands[0][0], operands[1][0], kind)
        indices = [(values.as_integer(index), width.bits) for index, width in operands[1:]]
        return types.element_pointer(element, values.as_pointer(operands[0][0]), indices)


def _number(token: str, kind: Type) -> Value:
    if kind.kind is TypeKind.INTEGER and len(token) < _WIDEST_INTEGER:
        return int(token) % (1 << kind.bits)
    if kind.kind is TypeKind.FLOAT and kind.bits == 64:
        if re.fullmatch("0x[0-9a-fA-F]+", token):
            return int(token, 16) % 2**64
        if "." in token:
            return floats.encode(float(token))
    return types.lost(kind)
