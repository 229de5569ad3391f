"""Seeded random programs of long counted loops, which index registers and repeat calls."""

import random

_PRELUDE = """\
import Std.Convert.*; import Std.Math.*;
operation Coin(q : Qubit) : Bool { H(q); MResetZ(q) == One }
operation Layer(x : Double, qs : Qubit[]) : Unit is Adj + Ctl {
    for _ in 1..9 { for i in 0..Length(qs) - 2 { Rz(x, qs[i]); CNOT(qs[i], qs[i + 1]); } }
}
operation Tally(q : Qubit) : Int {
    mutable ones = 0;
    for _ in 1..9 { if Coin(q) { ones += 1; } }
    ones
}
"""


def program(seed):
    """A whole file on seven qubits. Some of its runs fail, on an index or a `Fact`."""
    return f"""{_PRELUDE}operation Main() : (Int, Double, Int[], Result[]) {{
    use (qs, spare) = (Qubit[5], Qubit());
    let (angles, order, bits) = ([0.5, -1.25, 2.0], [3, 0, 4, 1, 2], [true, false, false, true]);
    mutable (n, x, counts) = (0, 0.5, [0, 0, 0]);
{_Generator(seed).program()}
    (n, x, counts, MResetEachZ(qs))
}}
"""


class _Generator:
    def __init__(self, seed):
        self._random = random.Random(seed)
        self._pick = self._random.choice
        self._counters = []

    def program(self):
        return "\n".join(self._loop(self._pick([1, 2])) for _ in range(2))

    def _loop(self, depth):
        name, length = "ij"[len(self._counters)], self._pick([7, 12] if self._counters else [9, 40])
        ranges = [f"0..{length}", f"{length}..-1..0", f"-3..2..{length}", "order"]
        if self._counters:
            ranges += [f"i + 1..{length}", "i / 4..-1..0"]
        self._counters.append(name)
        count = self._random.randint(2, 4)
        body = [self._statement() for _ in range(count)]
        if depth > 1:
            body.insert(self._random.randrange(count), self._loop(depth - 1))
        self._counters.pop()
        return f"for {name} in {self._pick(ranges)} {{\n" + "\n".join(body) + "\n}"

    def _statement(self):
        index = self._index()
        return self._pick(
            [
                lambda: f"{self._pick('HTX')}(qs[{index} % 5]);",
                lambda: f"CNOT(qs[AbsI({index}) % 5], qs[(AbsI({index}) + 2) % 5]);",
                lambda: f"CZ(spare, qs[order[{index} &&& 3]]);",
                lambda: f"SWAP(qs[{index} &&& 3], qs[4]);",
                lambda: f"Ry({self._angle()}, qs[{index} &&& 1]);",
                lambda: f"if {self._test()} {{ {self._statement()} }}",
                lambda: f"if M(qs[{index} % 5]) == One {{ n += {self._index()}; }}",
                lambda: (
                    f"{{ use a = Qubit(); CNOT(qs[{index} % 5], a); n += M(a) == One ? 1 | 0; }}"
                ),
                lambda: f"counts[AbsI({index}) % 3] += n &&& 1;",
                lambda: f"x = {self._angle()} / 2.0;",
                lambda: f"{self._pick(['', 'Adjoint '])}Layer({self._angle()}, qs[0..2]);",
                lambda: "Controlled Layer([spare], (0.25, qs[3...]));",
                lambda: "n += Tally(spare);",
                lambda: f"if {index} == 11 and Coin(spare) {{ {self._jump()} }}",
            ]
        )()

    def _jump(self):
        return self._pick(
            ["break;", "continue;", "X(qs[n]);", 'Std.Diagnostics.Fact(n > 3, "no");']
        )

    def _index(self):
        a, b = self._pick(self._counters), self._pick(self._counters)
        return self._pick([a, a, f"({a} + 1)", f"({a} - 2 * {b})", f"({a} * {b})", f"({a} / 3)"])

    def _angle(self):
        index = self._index()
        as_double = f"IntAsDouble({index})"
        return self._pick(["0.75", "x", f"angles[{index} % 3]", as_double, f"Sin({as_double})"])

    def _test(self):
        index = self._index()
        return self._pick(
            [f"bits[{index} &&& 3]", f"{index} > 4", "Coin(spare)", f"{index} % 2 == 0"]
        )
