"""Seeded random programs whose control flow and data depend on measurements."""

import random

PRELUDE = """\
import Std.Convert.*;
struct Pair { Count : Int, Flag : Bool }
operation Coin(q : Qubit) : Bool { H(q); MResetZ(q) == One }
operation FirstOne(qs : Qubit[]) : Int {
    for i in 0..Length(qs) - 1 { if M(qs[i]) == One { return i; } }
    0
}
function Clamp(n : Int) : Int { if n < 0 { return 0; } n > 2 ? 2 | n }
"""

_STATE = """\
    mutable (n, m, b, x) = (0, 1, false, 0.5);
    mutable (r, p, q, op) = (Zero, PauliX, qs[0], H);
    mutable (ns, grown, pair) = ([1, 2, 3], [0], new Pair { Count = 0, Flag = true });
"""


def program(seed):
    """A whole file. `Main` returns everything that its body can change."""
    generator = _Generator(seed)
    return (
        f"{PRELUDE}operation Work(qs : Qubit[]) : (Int, Bool, Double, Result, Pauli, Int[]) {{\n"
        f"{_STATE}{generator.block(3, in_loop=False, size=6)}\n    op(q);\n    {_VALUE}\n}}\n"
        "operation Main() : (Int, Bool, Double, Result, Pauli, Int[]) {\n"
        "    use qs = Qubit[3];\n    let value = Work(qs);\n    X(qs[0]);\n    value\n}\n"
    )


def kernel_program(seed):
    """A file whose host calls a short kernel twice. Many such kernels break the mode rules."""
    body = _Generator(seed).block(2, in_loop=False, size=4)
    return f"""{PRELUDE}// qsc: kernel
operation Work(qs : Qubit[], given : Double) : (Int, Bool, Double, Result, Pauli, Int[]) {{
{_STATE}    (x, r) = (given, M(qs[1]));\n{body}\n    Rz(x, qs[2]);\n    {_VALUE}\n}}
operation Main() : (Int, Bool, Double, Result, Pauli, Int[]) {{
    use qs = Qubit[3];
    let (n, _, _, _, _, _) = Work(qs, Coin(qs[0]) ? 0.5 | 1.5);
    Work(qs, IntAsDouble(n))
}}
"""


_VALUE = "(n + m + pair.Count + Length(grown), b == pair.Flag, x, r, p, ns)"


class _Generator:
    def __init__(self, seed):
        self._random = random.Random(seed)
        self._pick = self._random.choice
        self._kept_loops = 0

    def block(self, depth, in_loop, size=3):
        count = self._random.randint(1, size)
        return "\n".join(self._statement(depth, in_loop) for _ in range(count))

    def _statement(self, depth, in_loop):
        if depth and self._random.random() < 0.45:
            return self._compound(depth - 1, in_loop)
        return self._pick(
            [
                lambda: f"{self._pick('nm')} = {self._int(2)};",
                lambda: "(n, m) = (m, n);",
                lambda: f"b = {self._bool(2)};",
                lambda: f"x = {self._double()};",
                lambda: f"r = {self._pick(['One', f'M({self._qubit()})'])};",
                lambda: f"p = {self._bool(0)} ? PauliZ | {self._pick(['p', 'PauliY'])};",
                lambda: f"q = {self._qubit()};",
                lambda: f"op = {self._pick(['X', 'Adjoint op', 'S', 'Rx(y, _)'])};".replace(
                    "op = Rx(y, _);", "{ let y = x; op = Rx(y, _); }"
                ),
                lambda: f"ns w/= Clamp({self._int(1)}) <- {self._int(1)};",
                lambda: "n += 1;" if self._kept_loops else f"grown += [{self._int(0)}];",
                lambda: f"pair = new Pair {{ ...pair, Count = {self._int(1)} }};",
                lambda: f"{self._pick(['op', 'T', 'Adjoint op'])}({self._qubit()});",
                lambda: f"Ry({self._double()}, {self._qubit()});",
                lambda: f"R(p, 0.25, {self._qubit()});",
                lambda: (
                    f"{{ use a = Qubit(); Controlled op([a], q); b = Coin(a) or {self._bool(0)}; }}"
                ),
                lambda: 'Message($"{n} {r} {grown}");',
                lambda: f"if {self._bool(1)} {{ {self._jump(in_loop)} }}",
            ]
        )()

    def _jump(self, in_loop):
        loop_jumps = ["break;", "continue;"] * 2 if in_loop else []
        return self._pick([f"return {_VALUE};", f"return {_VALUE};", 'fail "no";', *loop_jumps])

    def _compound(self, depth, in_loop):
        kind = self._pick(["if", "if", "else", "for", "bound", "items", "while", "repeat"])
        if kind in ("if", "else"):
            text = f"if {self._bool(2)} {{\n{self.block(depth, in_loop)}\n}}"
            return text + (f" else {{\n{self.block(depth, in_loop)}\n}}" if kind == "else" else "")
        kept = kind in ("while", "repeat", "bound")
        self._kept_loops += kept
        body = (
            self.block(depth, in_loop=kind != "repeat")
            if kind != "repeat"
            else self.block(depth, False)
        )
        self._kept_loops -= kept
        first = self._pick(["0..", "2..-1.."])
        return {
            "for": f"for i in 0..1 {{ m += i;\n{body}\n}}",
            "bound": f"for i in {first}Clamp({self._int(1)}) {{ X(qs[i]);\n{body}\n}}",
            "items": f"for k in ns[0..1] {{ n -= k;\n{body}\n}}",
            "while": f"while Coin(qs[1]) {{\n{body}\n}}",
            "repeat": f"repeat {{\n{body}\n}} until Coin(qs[2]) fixup {{ m += 2; }}",
        }[kind]

    def _qubit(self):
        return self._pick(["q", "qs[0]", "qs[1]", "qs[2]", f"qs[Clamp({self._pick('nm')})]"])

    def _int(self, depth):
        if not depth:
            return self._pick(["n", "m", "1", "2", "pair.Count", "ns[1]", "grown[-1]"])
        a, b = self._int(depth - 1), self._int(depth - 1)
        return self._pick(
            [
                f"({a} {self._pick(['+', '-', '*', '^^^', '&&&'])} {b})",
                f"({a} {self._pick(['/', '%', '<<<', '>>>'])} (Clamp({b}) + 1))",
                f"({self._bool(depth - 1)} ? {a} | {b})",
                f"ns[Clamp({a})]",
                "FirstOne(qs)",
            ]
        )

    def _bool(self, depth):
        if not depth:
            return self._pick(["b", "r == One", "Coin(qs[0])", "Coin(q)", "p != PauliZ", "x > 1.0"])
        a, b = self._bool(depth - 1), self._bool(depth - 1)
        comparison = f"{self._int(depth - 1)} {self._pick(['<', '==', '>='])} {self._int(0)}"
        return self._pick([a, f"not ({a})", f"({a} and {b})", f"({a} or {b})", comparison])

    def _double(self):
        return self._pick(["x + 0.75", "-x", f"IntAsDouble({self._int(0)} % 5)", "x / 2.0"])
