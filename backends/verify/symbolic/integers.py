"""Terms as unbounded integers, in SMT-LIB, for Z3's linear arithmetic.

Over bit vectors, Z3 builds a circuit for each operator, and `i % 5 != (i + 1) % 5` takes it
seconds. Over integers that takes a millisecond, and questions about loop counters are of this kind.

A term becomes an integer that is equal to it modulo 2^bits. So a sum needs no care, and only a
comparison or a division must first bring its operands into range. The bounds often show that they
are there already. What has no linear form, such as `x ^ y`, becomes a free variable. That only adds
solutions, so "no solution" is a proof, while a solution must still be checked.
"""

from typing import NamedTuple

from qsharp_core.backends.verify.symbolic import terms
from qsharp_core.backends.verify.symbolic.terms import Int, SymbolicTerm


class _Integer(NamedTuple):
    text: str
    low: int
    high: int


class IntegerTranslation:
    """Names and defines each term once. A term of one bit is a Bool."""

    def __init__(self) -> None:
        self._named: dict[SymbolicTerm, _Integer] = {}
        self._commands: dict[SymbolicTerm, str] = {}

    def script(self, parts: list[SymbolicTerm]) -> str:
        """Commands that assert the last of `parts`, in which each operand precedes its uses."""
        for term in parts:
            if term not in self._named:
                self._define(term)
        return "".join(map(self._commands.__getitem__, parts)) + f"(assert {self.name(parts[-1])})"

    def name(self, term: SymbolicTerm) -> str:
        return self._named[term].text

    def _define(self, term: SymbolicTerm) -> None:
        name = f"t{len(self._named)}"
        if term.bits == 1:
            formula = self._formula(term)
            self._named[term] = _Integer(name, 0, 1)
            command = (
                f"define-fun {name} () Bool {formula}" if formula else f"declare-const {name} Bool"
            )
        elif value := self._value(term):
            self._named[term] = value._replace(text=name)
            command = f"define-fun {name} () Int {value.text}"
        else:
            half = 1 << (term.bits - 1)
            low, high = (term.low, term.high) if term.high < half else (-half, half - 1)
            self._named[term] = _Integer(name, low, high)
            command = f"declare-const {name} Int)(assert (<= {_numeral(low)} {name} {high})"
        self._commands[term] = f"({command})"

    def _formula(self, term: SymbolicTerm) -> str | None:
        """A term of one bit, if it has a linear form."""
        op, width = term.op, term.width
        if op in ("and", "or", "xor"):
            return f"({op} {' '.join(map(self._truth, term.args))})"
        if op == "trunc":
            return f"(= (mod {self._any(term.args[0], width).text} 2) 1)"
        if op not in ("eq", "ult", "slt") or width == 1:
            return None
        a, b = (self._in_range(side, width, is_signed=op != "ult") for side in term.args)
        return f"({'=' if op == 'eq' else '<'} {a.text} {b.text})"

    def _value(self, term: SymbolicTerm) -> _Integer | None:
        """A wider term, if it has a linear form."""
        bits = term.bits
        match term.op, term.args:
            case "ite", (test, yes, no):
                a, b = self._any(yes, bits), self._any(no, bits)
                text = f"(ite {self._truth(test)} {a.text} {b.text})"
                return _Integer(text, min(a.low, b.low), max(a.high, b.high))
            case "add", (left, right):
                a, b = self._any(left, bits), self._any(right, bits)
                return _Integer(f"(+ {a.text} {b.text})", a.low + b.low, a.high + b.high)
            case "sub", (left, right):
                a, b = self._any(left, bits), self._any(right, bits)
                return _Integer(f"(- {a.text} {b.text})", a.low - b.high, a.high - b.low)
            case "mul", (left, int(right)):
                a, factor = self._any(left, bits), terms.signed(right, bits)
                ends = sorted((a.low * factor, a.high * factor))
                return _Integer(f"(* {_numeral(factor)} {a.text})", *ends)
            case "trunc", (operand,):
                return self._any(operand, term.width)
            case "zext" | "sext", (operand,):
                return self._in_range(operand, term.width, is_signed=term.op == "sext")
            case "and", (left, int(mask)) if mask & (mask + 1) == 0:
                return _Integer(f"(mod {self._any(left, bits).text} {mask + 1})", 0, mask)
            case "lshr" | "ashr", (left, int(shift)) if shift < bits:
                a = self._in_range(left, bits, is_signed=term.op == "ashr")
                return _Integer(f"(div {a.text} {1 << shift})", a.low >> shift, a.high >> shift)
            case "udiv" | "urem" | "sdiv" | "srem", (left, int(by)) if 0 < by < 1 << (bits - 1):
                dividend = self._in_range(left, bits, is_signed=term.op[0] == "s")
                return _divided("div" if term.op.endswith("div") else "mod", dividend, by)
        return None

    def _truth(self, condition: Int) -> str:
        if isinstance(condition, int):
            return "true" if condition else "false"
        return self.name(condition)

    def _any(self, value: Int, bits: int) -> _Integer:
        """Some integer that equals `value` modulo 2^bits."""
        if isinstance(value, SymbolicTerm):
            return self._named[value]
        number = terms.signed(value, bits)
        return _Integer(_numeral(number), number, number)

    def _in_range(self, value: Int, bits: int, *, is_signed: bool) -> _Integer:
        """The one integer that `value` is, read with or without a sign."""
        size = 1 << bits
        first = -size // 2 if is_signed else 0
        last = first + size - 1
        text, low, high = self._any(value, bits)
        if first <= low and high <= last:
            return _Integer(text, low, high)
        if first - size <= low and high <= last + size:
            # It wraps round once at most, which is much easier for Z3 than a remainder.
            above = f"(ite (> {text} {last}) (- {text} {size}) {text})" if high > last else text
            wrapped = f"(ite (< {text} {_numeral(first)}) (+ {text} {size}) {above})"
            return _Integer(wrapped if low < first else above, first, last)
        return _Integer(f"(- (mod (+ {text} {-first}) {size}) {-first})", first, last)


def _divided(op: str, dividend: _Integer, divisor: int) -> _Integer:
    """LLVM rounds towards zero, while SMT-LIB's `div` and `mod` round down."""
    text, low, high = dividend
    result = f"({op} {text} {divisor})"
    if op == "mod" and low >= 0 and high < 2 * divisor:
        result = f"(ite (< {text} {divisor}) {text} (- {text} {divisor}))"
    elif low < 0:
        result = f"(ite (< {text} 0) (- ({op} (- {text}) {divisor})) {result})"
    if op == "div":
        return _Integer(result, low // divisor, -(-high // divisor))
    return _Integer(result, 1 - divisor if low < 0 else 0, divisor - 1)


def _numeral(number: int) -> str:
    return str(number) if number >= 0 else f"(- {-number})"
