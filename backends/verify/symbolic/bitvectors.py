"""Terms as Z3's bit vectors, which give every operator its exact meaning."""

import operator
from typing import Any

from qsharp_core.backends.verify.symbolic import terms
from qsharp_core.backends.verify.symbolic.terms import Int, SymbolicTerm


class BitVectorTranslation:
    """It is given the module `z3`, so that a run with no question for Z3 never loads it."""

    def __init__(self, z3: Any, context: Any) -> None:
        self._z3, self._context = z3, context
        self._translated: dict[SymbolicTerm, Any] = {}
        self.remainders: list[Any] = []
        """Equations that say what some remainders really are. A proof is first tried without."""

    def holds(self, condition: Int) -> Any:
        return self.translate(condition, 1) == self.translate(1, 1)

    def translate(self, value: Int, bits: int = 64) -> Any:
        if isinstance(value, int):
            return self._z3.BitVecVal(value, bits, self._context)
        if value not in self._translated:
            for term in terms.subterms(value, skip=self._translated.__contains__):
                self._translated[term] = self._build(term)
        return self._translated[value]

    def _build(self, term: SymbolicTerm) -> Any:
        """One term, whose operands are translated already. A condition is a vector of one bit."""
        z3, op = self._z3, term.op
        if op == "symbol":
            used = z3.BitVec(f"s{len(self._translated)}", term.high.bit_length(), self._context)
            return z3.ZeroExt(term.bits - used.size(), used) if used.size() < term.bits else used
        if op == "ite":
            sides = [self.translate(side, term.bits) for side in term.args[1:]]
            return z3.If(self.holds(term.args[0]), *sides)
        args = [self.translate(argument, term.width) for argument in term.args]
        if op in ("zext", "sext"):
            return (z3.ZeroExt if op == "zext" else z3.SignExt)(term.bits - term.width, *args)
        if op == "trunc":
            return z3.Extract(term.bits - 1, 0, *args)
        if op == "add" and term.high >= sum(terms.bounds(argument)[1] for argument in term.args):
            # A small counter needs only a small adder.
            bits = max(term.high.bit_length(), 1)
            left, right = (z3.Extract(bits - 1, 0, argument) for argument in args)
            return z3.ZeroExt(term.bits - bits, left + right)
        if op.startswith("f") or op == "sitofp":
            built = self._build_floating(op, args)
        elif op in ("urem", "srem") and isinstance(term.args[1], SymbolicTerm):
            built = self._build_remainder(op, *args)
        else:
            named = {"udiv": z3.UDiv, "urem": z3.URem, "srem": z3.SRem, "lshr": z3.LShR}
            built = (_OVERLOADED | named | {"ult": z3.ULT})[op](*args)
        if z3.is_bool(built):
            return z3.If(built, self.translate(1, 1), self.translate(0, 1))
        return built

    def _build_remainder(self, op: str, a: Any, b: Any) -> Any:
        """An index that goes round a ring wraps once at most, and that needs no divider."""
        z3 = self._z3
        general = z3.BitVec(f"r{len(self.remainders)}", a.size(), self._context)
        self.remainders.append(general == (z3.URem if op == "urem" else z3.SRem)(a, b))
        return z3.If(z3.And(a >= 0, b > 0, a - b < b), z3.If(a < b, a, a - b), general)

    def _build_floating(self, op: str, args: list[Any]) -> Any:
        z3, context = self._z3, self._context
        double, nearest = z3.Float64(context), z3.RNE(context)
        if op == "sitofp":
            return z3.fpToIEEEBV(z3.fpSignedToFP(nearest, args[0], double, context), context)
        numbers = [z3.fpBVToFP(argument, double, context) for argument in args]
        if op == "fptosi":
            return z3.fpToSBV(z3.RTZ(context), *numbers, z3.BitVecSort(64, context), context)
        if op in ("flt", "feq"):
            return (z3.fpLT if op == "flt" else z3.fpEQ)(*numbers, context)
        apply = {"fadd": z3.fpAdd, "fsub": z3.fpSub, "fmul": z3.fpMul, "fdiv": z3.fpDiv}[op]
        return z3.fpToIEEEBV(apply(nearest, *numbers, context), context)


_OVERLOADED: dict[str, Any] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "sdiv": operator.truediv,
    "shl": operator.lshift,
    "ashr": operator.rshift,
    "eq": operator.eq,
    "slt": operator.lt,
}
