"""Doubles, held as their bits. They matter only where they steer a branch or become an index."""

import math
import operator
import struct
from collections.abc import Callable

from qsharp_core.backends.verify.symbolic import terms
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int

_OPERATORS: dict[str, Callable[[float, float], float]] = {
    "fadd": operator.add,
    "fsub": operator.sub,
    "fmul": operator.mul,
    "fdiv": operator.truediv,
}
ARITHMETIC = frozenset(_OPERATORS)


def encode(number: float) -> int:
    return int.from_bytes(struct.pack("<d", number), "little")


def decode(bits: int) -> float:
    number: float = struct.unpack("<d", bits.to_bytes(8, "little"))[0]
    return number


def arithmetic(op: str, a: Int, b: Int) -> Int:
    if isinstance(a, int) and isinstance(b, int) and (op != "fdiv" or decode(b)):
        return encode(_OPERATORS[op](decode(a), decode(b)))
    return terms.node(op, 64, 64, a, b)


def _holds(op: str, a: Int, b: Int) -> Int:
    if isinstance(a, int) and isinstance(b, int):
        return int(decode(a) < decode(b) if op == "flt" else decode(a) == decode(b))
    return terms.node(op, 1, 64, a, b)


def compare(predicate: str, a: Int, b: Int) -> Int:
    """LLVM's `fcmp`."""
    if predicate in ("true", "false"):
        return int(predicate == "true")
    lt, eq, gt = _holds("flt", a, b), _holds("feq", a, b), _holds("flt", b, a)
    relations = {"lt": [lt], "le": [lt, eq], "eq": [eq], "ge": [gt, eq], "gt": [gt], "ne": [lt, gt]}
    ordered = terms.either(lt, eq, gt)
    if predicate == "ord":
        return ordered
    holds = terms.either(*relations.get(predicate[1:], []))
    return terms.either(holds, terms.negate(ordered)) if predicate[0] == "u" else holds


def from_integer(value: Int) -> Int:
    if isinstance(value, int):
        return encode(terms.signed(value))
    return terms.node("sitofp", 64, 64, value)


def to_integer(value: Int) -> Int:
    if not isinstance(value, int):
        return terms.node("fptosi", 64, 64, value)
    number = decode(value)
    fits = math.isfinite(number) and abs(number) < 2**63
    return int(number) % 2**64 if fits else FreeSymbol(64, approximate=True)
