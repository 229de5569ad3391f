"""LLVM's operators and casts, which need no state and so serve constants and instructions alike."""

from qsharp_core.backends.verify.llvm.types import Type, TypeKind, lost
from qsharp_core.backends.verify.symbolic import floats, terms
from qsharp_core.backends.verify.symbolic.values import Value, as_integer, as_pointer

BINARY = terms.ARITHMETIC | floats.ARITHMETIC | {"frem"}
CASTS = frozenset(
    {"trunc", "zext", "sext", "ptrtoint", "inttoptr", "bitcast", "addrspacecast"}
    | {"fptrunc", "fpext", "fptoui", "fptosi", "uitofp", "sitofp"}
)


def is_double(kind: Type) -> bool:
    return kind.kind is TypeKind.FLOAT and kind.bits == 64


def binary(opcode: str, left: Value, right: Value, kind: Type) -> Value:
    if kind.kind is TypeKind.INTEGER:
        return terms.arithmetic(opcode, kind.bits, as_integer(left), as_integer(right))
    if is_double(kind) and opcode in floats.ARITHMETIC:
        return floats.arithmetic(opcode, as_integer(left), as_integer(right))
    return lost(kind)


def cast(opcode: str, value: Value, source: Type, target: Type) -> Value:
    if source.is_aggregate or target.is_aggregate:
        return lost(target)
    if opcode in ("bitcast", "addrspacecast"):
        return value
    number, sign = as_integer(value), opcode in ("sext", "sitofp")
    match opcode:
        case "trunc" | "zext" | "sext" | "ptrtoint":
            return terms.resize(number, source.bits, target.bits, sign=sign)
        case "inttoptr":
            return as_pointer(terms.resize(number, source.bits, 64))
        case "sitofp" | "uitofp" if is_double(target) and source.bits < 64 + sign:
            return floats.from_integer(terms.resize(number, source.bits, 64, sign=sign))
        case "fptosi" if is_double(source):
            return terms.resize(floats.to_integer(number), 64, target.bits, sign=True)
    return lost(target)
