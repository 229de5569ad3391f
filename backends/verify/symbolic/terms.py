"""Integers that may be unknown.

A known integer is a Python `int`, held unsigned. An unknown one is a `SymbolicTerm`. A condition is
an integer of one bit, and a double is its 64 bits. Equal terms are one object, and the constructors
fold whatever they can, so most questions are answered here and never reach the solver.
"""

import operator
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from qsharp_core.backends.verify.symbolic import clock


class SymbolicTerm:
    __slots__ = (
        "addresses",
        "approximate",
        "args",
        "bits",
        "born",
        "high",
        "low",
        "newest",
        "op",
        "width",
        "zeros",
    )  # fmt: skip

    def __init__(self, op: str, bits: int, width: int, args: tuple["Int", ...]) -> None:
        self.op = op
        self.bits = bits
        self.width = width
        """The bits of the operands."""
        self.args = args
        self.born = clock.tick()
        self.newest: int = 0 if args else self.born
        """When the youngest symbol in the term was made."""
        self.approximate = False
        self.addresses = False
        """Whether the bits of a pointer may have gone into the term."""
        for operand in args:
            if isinstance(operand, SymbolicTerm):
                self.newest = max(self.newest, operand.newest)
                self.approximate |= operand.approximate
                self.addresses |= operand.addresses and bits > 1
        self.low, self.high = 0, (1 << bits) - 1
        self.zeros = 0
        """How many of the lowest bits are surely zero."""


class FreeSymbol(SymbolicTerm):
    """An input, which can really take any value; or, if approximate, one that we lost track of."""

    __slots__ = ("name",)

    def __init__(
        self, bits: int, *, approximate: bool = False, name: str = "", used: int = 0
    ) -> None:
        """With `used`, only that many of the lowest bits can be set."""
        super().__init__("symbol", bits, bits, ())
        self.high = (1 << (used or bits)) - 1
        self.approximate = approximate
        self.name = name


Int = int | SymbolicTerm

GENERALIZED = FreeSymbol(1)
"""A condition that is added to a path only to mark it. Such a path stands for many iterations of a
loop and may describe no real run, so a fault on it is reported as `qubit-unproven`."""

_interned: ContextVar[dict[tuple[str, int, int, tuple[Int, ...]], SymbolicTerm]] = ContextVar(
    "interned"
)


@contextmanager
def interning() -> Iterator[None]:
    """Start a new table of terms for this thread.

    Operands are ordered by age, and their order sways the solver's work. So no term is shared with
    another thread, and none is dropped and made again at the whim of the garbage collector.
    """
    token = _interned.set({})
    try:
        yield
    finally:
        _interned.reset(token)


def node(op: str, bits: int, width: int, *args: Int) -> SymbolicTerm:
    """The one term with this operator and these operands. It does no folding."""
    clock.tick()
    key, interned = (op, bits, width, args), _interned.get()
    term = interned.get(key)
    if term is None:
        term = interned[key] = SymbolicTerm(op, bits, width, args)
        _estimate(term)
    return term


def bounds(value: Int) -> tuple[int, int]:
    return (value, value) if isinstance(value, int) else (value.low, value.high)


def trailing_zeros(value: Int) -> int:
    if isinstance(value, SymbolicTerm):
        return value.zeros
    return (value & -value).bit_length() - 1 if value else 64


def _estimate(term: SymbolicTerm) -> None:
    """Set the unsigned bounds and the known zeros of `term`, from those of its operands."""
    first, last = term.args[-2 if len(term.args) > 1 else 0], term.args[-1]
    (a, b), (c, d) = bounds(first), bounds(last)
    low, high = term.low, term.high
    match term.op:
        case "ite":
            low, high = min(a, c), max(b, d)
        case "add":
            wraps = (a + c) >> term.bits << term.bits
            low, high = a + c - wraps, b + d - wraps
        case "mul":
            low, high = a * c, b * d
            term.zeros = trailing_zeros(first) + trailing_zeros(last)
        case "and":
            high = min(b, d)
        case "or" | "xor":
            high = (1 << max(b, d).bit_length()) - 1
        case "urem" if c:
            high = d - 1
        case "udiv" if c:
            low, high = a // d, b // c
        case "lshr" if d < term.bits:
            low, high = a >> d, b >> c
        case "zext" | "trunc":
            low, high = c, d
    if term.op in ("ite", "add", "sub"):
        term.zeros = min(trailing_zeros(first), trailing_zeros(last))
    if high <= term.high:
        term.low, term.high = low, high


def signed(value: int, bits: int = 64) -> int:
    return value - (1 << bits) if value >> (bits - 1) else value


def _quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


_UNSIGNED: dict[str, Callable[[int, int], int]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "udiv": operator.floordiv,
    "urem": operator.mod,
    "shl": operator.lshift,
    "lshr": operator.rshift,
}
_SIGNED: dict[str, Callable[[int, int], int]] = {
    "sdiv": _quotient,
    "srem": lambda a, b: a - b * _quotient(a, b),
    "ashr": operator.rshift,
}
ARITHMETIC = frozenset(_UNSIGNED | _SIGNED)
_COMMUTATIVE = frozenset({"add", "mul", "and", "or", "xor"})


def _fold(op: str, bits: int, a: int, b: int) -> Int:
    if (b == 0 and op[1:] in ("div", "rem")) or (b >= bits and "sh" in op):
        return FreeSymbol(bits, approximate=True)
    if op in _UNSIGNED:
        return _UNSIGNED[op](a, b) & ((1 << bits) - 1)
    return _SIGNED[op](signed(a, bits), signed(b, bits)) & ((1 << bits) - 1)


def _by_cases(apply: Callable[[Int, Int], Int], bits: int, a: Int, b: Int) -> Int | None:
    """Apply an operator to both sides of one choice between constants."""
    test: Int | None = None
    sides = []
    for value in (a, b):
        if isinstance(value, int):
            sides.append((value, value))
            continue
        if value.op != "ite" or test not in (None, value.args[0]):
            return None
        test, yes, no = value.args
        if not (isinstance(yes, int) and isinstance(no, int)):
            return None
        sides.append((yes, no))
    assert test is not None
    return ite(test, apply(sides[0][0], sides[1][0]), apply(sides[0][1], sides[1][1]), bits)


def _displaced(value: Int) -> tuple[Int, int]:
    """`value` as a term plus a constant."""
    if isinstance(value, int):
        return 0, value
    if value.op == "add" and isinstance(value.args[1], int):
        return value.args[0], value.args[1]
    return value, 0


def arithmetic(op: str, bits: int, a: Int, b: Int) -> Int:
    """LLVM's integer operators. A constant goes last, so that `(x + 1) + 2` can become `x + 3`."""
    if isinstance(a, int) and isinstance(b, int):
        return _fold(op, bits, a, b)
    if op in _COMMUTATIVE and (
        isinstance(a, int) or (isinstance(b, SymbolicTerm) and b.born < a.born)
    ):
        a, b = b, a
    if (cases := _by_cases(lambda x, y: arithmetic(op, bits, x, y), bits, a, b)) is not None:
        return cases
    ones = (1 << bits) - 1
    base, shift = _displaced(a)
    match op, b:
        case ("add" | "sub" | "or" | "xor" | "shl" | "lshr" | "ashr", 0) | ("mul" | "sdiv", 1):
            return a
        case "mul" | "and", 0:
            return 0
        case "and" | "or", _ if b == ones:
            return a if op == "and" else b
        case "and" | "or", _ if a is b:
            return a
        case "and" | "or", _ if bits == 1 and a is negate(b):
            return int(op == "or")
        case "xor", int() if isinstance(a, SymbolicTerm) and a.op == "xor" and a.args[1] == b:
            return a.args[0]
        case "sub", int():
            return arithmetic("add", bits, a, -b & ones)
        case "sub", _ if base is _displaced(b)[0]:
            return (shift - _displaced(b)[1]) & ones
        case "sdiv" | "srem" | "ashr", _ if not (bounds(a)[1] | bounds(b)[1]) >> (bits - 1):
            # Neither side is negative, and the unsigned operators have simpler bounds.
            return arithmetic("lshr" if op == "ashr" else f"u{op[1:]}", bits, a, b)
        case "shl", int() if b < bits:
            return arithmetic("mul", bits, a, 1 << b)
        case "add", int() if shift:
            return arithmetic("add", bits, base, (shift + b) & ones)
        case "mul", int() if shift:
            return arithmetic("add", bits, arithmetic("mul", bits, base, b), shift * b & ones)
    return node(op, bits, bits, a, b)


def add(a: Int, b: Int) -> Int:
    return arithmetic("add", 64, a, b)


def subtract(a: Int, b: Int) -> Int:
    return arithmetic("sub", 64, a, b)


def multiply(a: Int, b: Int) -> Int:
    return arithmetic("mul", 64, a, b)


def negate(a: Int) -> Int:
    return a ^ 1 if isinstance(a, int) else arithmetic("xor", 1, a, 1)


def _is_negation(condition: SymbolicTerm) -> bool:
    return condition.op == "xor" and condition.args[1] == 1


def both(*conditions: Int) -> Int:
    result: Int = 1
    for condition in conditions:
        result = arithmetic("and", 1, result, condition)
    return result


def either(*conditions: Int) -> Int:
    result: Int = 0
    for condition in conditions:
        result = arithmetic("or", 1, result, condition)
    return result


def ite(test: Int, yes: Int, no: Int, bits: int = 64) -> Int:
    """If `test` then `yes` else `no`."""
    if isinstance(test, int):
        return yes if test else no
    if _is_negation(test):
        return ite(test.args[0], no, yes, bits)
    if isinstance(yes, SymbolicTerm) and yes.op == "ite" and yes.args[0] is test:
        yes = yes.args[1]
    if isinstance(no, SymbolicTerm) and no.op == "ite" and no.args[0] is test:
        no = no.args[2]
    if yes == no:
        return yes
    if bits == 1 and isinstance(no, SymbolicTerm) and yes is negate(no):
        # Negations go outermost, so two pointers that are swapped on a coin stay opposite.
        if _is_negation(no):
            return negate(arithmetic("xor", 1, test, yes))
        return arithmetic("xor", 1, test, no)
    if bits == 1:
        return either(both(test, yes), both(negate(test), no))
    return node("ite", bits, bits, test, yes, no)


def equal(a: Int, b: Int, bits: int = 64) -> Int:
    (base, shift), (other, other_shift) = _displaced(a), _displaced(b)
    if base == other:
        return int(shift == other_shift)
    (low, high), (other_low, other_high) = bounds(a), bounds(b)
    if high < other_low or other_high < low:
        return 0
    if bits == 1:
        return negate(arithmetic("xor", 1, a, b))
    if isinstance(a, int):
        a, b = b, a
    if isinstance(a, SymbolicTerm) and a.op == "zext" and isinstance(b, int):
        return equal(a.args[0], b, a.width)
    cases = _by_cases(lambda x, y: equal(x, y, bits), 1, a, b)
    return node("eq", 1, bits, a, b) if cases is None else cases


def below(a: Int, b: Int, bits: int = 64) -> Int:
    """`a < b`, both unsigned."""
    (low, high), (other_low, other_high) = bounds(a), bounds(b)
    if high < other_low:
        return 1
    if low >= other_high or a is b:
        return 0
    cases = _by_cases(lambda x, y: below(x, y, bits), 1, a, b)
    return node("ult", 1, bits, a, b) if cases is None else cases


def less(a: Int, b: Int, bits: int = 64) -> Int:
    """`a < b`, both signed."""
    if isinstance(a, int) and isinstance(b, int):
        return int(signed(a, bits) < signed(b, bits))
    if a is b or not (bounds(a)[1] | bounds(b)[1]) >> (bits - 1):
        return below(a, b, bits)
    cases = _by_cases(lambda x, y: less(x, y, bits), 1, a, b)
    return node("slt", 1, bits, a, b) if cases is None else cases


def compare(predicate: str, bits: int, a: Int, b: Int) -> Int:
    """LLVM's `icmp`."""
    if predicate in ("eq", "ne"):
        holds = equal(a, b, bits)
        return holds if predicate == "eq" else negate(holds)
    if predicate[1:] in ("gt", "le"):
        a, b = b, a
    holds = less(a, b, bits) if predicate[0] == "s" else below(a, b, bits)
    return negate(holds) if predicate[2] == "e" else holds


def resize(value: Int, width: int, bits: int, *, sign: bool = False) -> Int:
    """`value`, which has `width` bits, cut or extended to `bits`."""
    if isinstance(value, int):
        return (signed(value, width) if sign else value) & ((1 << bits) - 1)
    if width == bits:
        return value
    if width == 1:
        return ite(value, resize(1, 1, bits, sign=sign), 0, bits)
    cases = _by_cases(lambda x, _: resize(x, width, bits, sign=sign), bits, value, 0)
    if cases is not None:
        return cases
    if bits < width:
        return node("trunc", bits, width, value)
    return node("sext" if sign and value.high >> (width - 1) else "zext", bits, width, value)


def subterms(
    *roots: Int, skip: Callable[[SymbolicTerm], bool] = lambda _: False
) -> Iterator[SymbolicTerm]:
    """Each term under `roots` once, operands first. A term can be far deeper than the stack."""
    seen: set[SymbolicTerm] = set()
    stack = [(root, False) for root in roots]
    while stack:
        term, expanded = stack.pop()
        if isinstance(term, int):
            continue
        if expanded:
            yield term
        elif term not in seen and not skip(term):
            seen.add(term)
            stack.append((term, True))
            stack.extend((argument, False) for argument in term.args)


def as_line(value: Int, symbol: FreeSymbol) -> tuple[Int, int] | None:
    """A 64-bit `value` as `start + step * symbol`, where `start` is older than `symbol`."""
    if value is symbol:
        return 0, 1
    if isinstance(value, int) or value.newest < symbol.born:
        return value, 0
    if value.op not in ("add", "sub", "mul"):
        return None
    left, right = (as_line(argument, symbol) for argument in value.args)
    if left is None or right is None:
        return None
    step = value.args[1] if value.op == "mul" else right[1]
    if not isinstance(step, int):
        return None
    return arithmetic(value.op, 64, left[0], right[0]), _UNSIGNED[value.op](left[1], step) % 2**64


def substitute(root: Int, values: Mapping[SymbolicTerm, Int]) -> Int:
    """`root` with `values` in place of those symbols, and folded again."""
    oldest = min((symbol.born for symbol in values), default=0)
    done: dict[Int, Int] = {}
    for term in subterms(root, skip=lambda term: term.newest < oldest):
        arguments = [done.get(argument, argument) for argument in term.args]
        done[term] = _rebuilt(term, arguments) if arguments else values.get(term, term)
    return done.get(root, root)


def _rebuilt(term: SymbolicTerm, args: list[Int]) -> Int:
    match term.op:
        case "ite":
            return ite(args[0], args[1], args[2], term.bits)
        case "eq" | "ult" | "slt":
            return compare(term.op, term.width, *args)
        case "zext" | "sext" | "trunc":
            return resize(args[0], term.width, term.bits, sign=term.op == "sext")
        case op if op in ARITHMETIC:
            return arithmetic(op, term.bits, *args)
    return node(term.op, term.bits, term.width, *args)
