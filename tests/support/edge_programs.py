"""Seeded random programs that apply every operator to extreme values known only at run time."""

import random

CASES = 8

_PRELUDE = """\
import Std.Convert.*; import Std.Diagnostics.*; import Std.Math.*;
// Both give `value`. The compiler sees two cases of the first, and knows nothing of the second.
operation OneOfTwo<'T>(other : 'T, value : 'T) : 'T {
    use q = Qubit();
    MResetZ(q) == One ? other | value
}
operation Hidden<'T>(other : 'T, value : 'T) : 'T {
    use q = Qubit();
    X(q);
    mutable held = other;
    while MResetZ(q) == One { held = value; }
    held
}
"""
_INTS = ["0", "1", "-1", "2", "-2", "3", "-7", "62", "63", "64", "-64", "3037000500", "-2097152"]
_INTS += ["9223372036854775807", "(-9223372036854775807 - 1)"]
_DOUBLES = ["0.0", "-0.0", "1.0", "-2.5", "0.1", "1e30", "-1e30", "9223372036854775807.0"]
_DOUBLES += ["(1.0 / 0.0)", "(0.0 / 0.0)"]


def program(seed):
    """`Case(k)` is deterministic, though it may fail. `Main` runs a random one, and says which."""
    generator = _Generator(seed)
    cases = "\n".join(f"    if k == {k} {{ return {generator.case()}; }}" for k in range(CASES))
    return f"""{_PRELUDE}operation Case(k : Int) : (Int, Int, Double) {{
{cases}
    (k, 0, 0.0)
}}
operation Main() : (Int, Int, Double) {{
    use qs = Qubit[{CASES.bit_length() - 1}];
    ApplyToEach(H, qs);
    Case(MeasureInteger(qs))
}}
"""


class _Generator:
    def __init__(self, seed):
        self._pick = random.Random(seed).choice

    def case(self):
        # A quotient tells the two zeros apart.
        return self._pick(
            [lambda: f"(k, {self._int()}, 0.0)"] * 3
            + [lambda: f"(k, 0, {self._pick(['', '1.0 / '])}({self._double()}))"]
        )()

    def _late(self, values, hidings=("OneOfTwo", "Hidden")):
        other, value = self._pick(values), self._pick(values)
        return f"{self._pick(hidings)}({other}, {value})"

    def _either(self, values):
        return self._pick([self._late(values), f"({self._pick(values)})"])

    def _int(self):
        a, b, x = self._late(_INTS), self._either(_INTS), self._late(_DOUBLES)
        small, items = self._late(_INTS[:7], ["OneOfTwo"]), "[5, 6, 7]"
        return self._pick(
            [
                f"{a} {self._pick(['+', '-', '*', '&&&', '|||', '^^^'])} {b}",
                f"{self._pick(['-', '~~~', 'AbsI', 'SignI'])}({a})",
                f"{a} {self._pick(['/', '%'])} {b}",
                f"{self._late(_INTS[-2:])} {self._pick(['/', '%'])} {self._either(['-1', '0'])}",
                f"{a} {self._pick(['<<<', '>>>'])} {b}",
                f"{a} ^ ({self._pick(['-1', '0', '2', '3', '19', '63', '64'])})",
                f"({self._pick(['2', '-2', '3', '-10', '-1', '0', '1'])}) ^ {a}",
                f"{self._pick(['Truncate', 'Round', 'Floor', 'Ceiling'])}({x})",
                f"{x} {self._pick(['<', '<=', '==', '!=', '>'])} {self._either(_DOUBLES)} ? 1 | 0",
                f"{items}[{a}]",
                f"({items} w/ {a} <- 9)[0]",
                f"Length({items}[{small}..2]) + Length([0, size = {small}])",
                f"{{ mutable a = {items}; a w/= {small}..1 <- [8, 9]; a[0] + a[2] }}",
                f'{{ Fact({a} > {b}, "too small"); 1 }}',
            ]
        )

    def _double(self):
        x, y = self._late(_DOUBLES), self._either(_DOUBLES)
        return self._pick(
            [
                f"{x} {self._pick(['+', '-', '*', '/', '%'])} {y}",
                f"{self._pick(['-', 'AbsD'])}({x})",
                f"{x} ^ {self._pick(['0.0', '1.0', '2.0'])}",
                f"{self._late(_DOUBLES[1:5], ['OneOfTwo'])} ^ {self._pick(['7.0', '-1.0', '0.5'])}",
                f"IntAsDouble({self._late(_INTS)})",
                self._late(_DOUBLES[:2]),
            ]
        )
