"""Seeded Q# programs with no plan, which clone a qubit in one state that they were seen to reach.

A tangle is random loops, jumps, calls and assignments, with a probe somewhere among them. It is run
with the probe printing the variables. The probe then becomes a clone that one of those states leads
to, which a checker can accept only if its picture of a loop or a call leaves out a real run.
"""

import re
from random import Random

from support.aliasing_oracle import Runner
from support.programs import compile_text

_RUNS = 12
_PROBE = re.compile(r"PROBE (.*)")
_PRELUDE = """\
import Std.Arrays.*;
import Std.Diagnostics.*;
import Std.Math.*;
import Std.Random.*;
"""
_STATE = """\
let n = Length(r);
mutable (i, j, on) = (0, 1, false);
mutable (x, y) = (r[0], r[1]);
mutable (qs, ks) = ({registers}, {numbers});
mutable both = (0, 1.0);
"""


class _Tangle:
    """Values grow slowly and loops are bounded, so that every run ends and nothing overflows."""

    def __init__(self, random):
        self._random = random
        self._counters = []
        self._fixed = ["n", "a"]
        self._moving = ["i", "j", "Length(qs)", "Length(ks)", "Fst(both)"]
        self._is_probed = False

    def _one(self, *options):
        option = self._random.choice(options)
        return option() if callable(option) else option

    def _small(self):
        return str(self._random.choice((0, 0, 1, 1, 2, 2, 3, 4, -1)))

    def _atom(self):
        return self._one(self._small, self._small, *self._fixed, *self._moving, *self._counters * 3)

    def number(self):
        atom = self._atom
        return self._one(
            *[atom] * 7,
            lambda: f"({atom()} + {atom()})",
            lambda: f"({atom()} - {atom()})",
            lambda: f"({atom()} + 1)",
            lambda: f"({atom()} {self._one('/', '%', '*')} {self._one('2', '3', 'a', 'n')})",
            lambda: f"({atom()} {self._one('^^^', '&&&', '|||')} {atom()})",
            lambda: f"({atom()} {self._one('<<<', '>>>')} {self._one('1', 'a')})",
            lambda: f"({self.test()} ? {atom()} | {atom()})",
            lambda: f"ks[{atom()}]" if self._moving else atom(),
            lambda: f"Count({atom()} % 5, {atom()})" if self._moving else atom(),
        )

    def test(self):
        def comparison():
            return f"{self.number()} {self._one('<', '<=', '==', '==', '!=', '>')} {self._atom()}"

        if not self._moving:
            return comparison()
        return self._one(
            *[comparison] * 8,
            "on",
            "M(x) == One",
            "Snd(both) > 3.0",
            lambda: f"x == {self.qubit()}",
            lambda: f"({comparison()} {self._one('and', 'or')} {comparison()})",
        )

    def qubit(self):
        return self._one("x", "y", lambda: f"r[{self.number()}]", lambda: f"qs[{self._atom()}]")

    def _range(self):
        low, high = self._one("0", "0", "1", "a"), self._one("n - 1", "n - 2", "a", "2")
        counter = self._one(*self._counters[-1:], "0")
        return self._one(
            *[f"{low}..{high}"] * 3,
            f"{high}..-1..{low}",
            f"{low}..2..{high}",
            f"{counter} + 1..{high}",
            f"0..{counter}",
        )

    def _piece(self):
        return self._one(lambda: f"[{self.qubit()}]", lambda: f"r[{self._range()}]")

    def _assignment(self):
        return self._one(
            lambda: (
                f"{self._one('i', 'j')} += {self._one('1', '1', '2', '-1', 'a', *self._counters)};"
            ),
            lambda: f"{self._one('i', 'j')} = {self.number()} % 7;",
            lambda: f"{self._one('i', 'j')} = {self._atom()};",
            lambda: self._one("j *= 2;", "j /= 2;", "(i, j) = (j, i);", "i += 1;", "on = not on;"),
            lambda: f"on = {self.test()};",
            lambda: f"{self._one('x', 'y')} = {self.qubit()};",
            lambda: self._one("(x, y) = (y, x);", "qs = qs[1...];", "qs = Reversed(qs);"),
            lambda: f"qs += [{self.qubit()}];",
            lambda: f"qs = {self._piece()} + qs;",
            lambda: f"qs w/= {self._atom()} <- {self.qubit()};",
            lambda: f"qs w/= {self._range()} <- r[{self._range()}];",
            lambda: f"qs = Swapped({self._atom()}, {self._atom()}, qs);",
            lambda: f"qs = Gather(r, {self._atom()} % 5);",
            lambda: f"ks += [{self._atom()}];",
            lambda: f"ks w/= {self._atom()} <- {self._atom()};",
            lambda: f"i = DrawRandomInt({self._atom()}, {self._atom()} + 2);",
            lambda: f"Guard({self._atom()}, {self._atom()});",
            lambda: f"j = Search({self._atom()} % 7, {self._atom()});",
            "both = (Fst(both) + 1, Snd(both) * 2.0);",
        )

    def _loop(self, depth):
        name, items = f"k{len(self._counters)}", self._range()
        self._counters.append(name)
        body = self.block(depth + 1)
        self._counters.pop()
        test = self._one("true", self.test)
        return self._one(
            *[f"for {name} in {items} {{\n{body}}}"] * 3,
            f"mutable {name} = -1;\nwhile {name} < n - 2 and {test} {{\n{name} += 1;\n{body}}}",
            f"for {name} in Mapped(k -> k % 5, ks[...MinI(Length(ks), 4) - 1]) {{\n{body}}}",
        )

    def _statement(self, depth):
        def jump():
            jumps = ["break;", "continue;"] * 2 * bool(self._counters)
            return f"if {self.test()} {{ {self._one(*jumps, 'return ();', 'fail Why();')} }}"

        def branch():
            arms = self.block(depth + 1), self._one("", lambda: self.block(depth + 1))
            return f"if {self.test()} {{\n{arms[0]}}} else {{\n{arms[1]}}}"

        options = [self._assignment] * 5 + [jump]
        if depth < 2:
            options += [branch] + [lambda: self._loop(depth)] * (1 if depth else 6)
        return self._one(*options)

    def block(self, depth):
        lines = [self._statement(depth) for _ in range(self._random.randint(1, 3 - (depth > 1)))]
        if not self._is_probed and depth and self._random.random() < 0.15:
            lines.insert(self._random.randint(0, len(lines)), self._probe())
        return "".join(f"{line}\n" for line in lines)

    def _probe(self):
        self._is_probed = True
        if self._random.random() < 0.1:
            return f"Walk(r, {self._atom()}, {self._atom()}, a);"
        watched = ["n", "a", "i", "j", "on", "x", "y", "qs", "ks", "both", *self._counters]
        return "PROBE " + " ".join(each for each in watched if self._random.random() < 0.8)

    def program(self):
        state = _STATE.format(
            registers=self._one("r[0..-1]", "r", "r[1...]", "[x]"),
            numbers=self._one("[0]", "[0, size = n]", "[1, 2]"),
        )
        body = self.block(0)
        body += "" if self._is_probed else self._probe() + "\n"
        subject = f"operation Subject(r : Qubit[], a : Int) : Unit {{\n{state}{body}}}\n"
        return _PRELUDE + self._helpers(body) + subject

    def _helpers(self, body):
        self._fixed, self._moving = ["n", "a"], []
        atom, number, test = self._atom, self.number, self.test
        rest = self._one("r", "r[1...]", "r[2...]")
        declarations = {
            "Why": 'function Why() : String { "stop" }',
            "Guard": f"""operation Guard(n : Int, a : Int) : Unit {{
                if {test()} {{ return (); }}
                for _ in 1..n % 3 {{ Fact({test()} or {test()}, "guard"); }} }}""",
            "Search": f"""function Search(n : Int, a : Int) : Int {{
                for k in 0..n {{ if k * {self._small()} + {atom()} > {number()} {{ return k; }} }}
                {atom()} }}""",
            "Count": f"""function Count(n : Int, a : Int) : Int {{
                n <= 0 ? {atom()} | Count(n - 1, {number()} % 9) + {self._small()} }}""",
            "Gather": f"""function Gather(r : Qubit[], n : Int) : Qubit[] {{
                let a = Length(r);
                n <= 0 ? [] | Gather({rest}, n - 1) + [r[{atom()}]] }}""",
            "Walk": f"""operation Walk(r : Qubit[], n : Int, a : Int, left : Int) : Unit {{
                PROBE n a
                if left > 0 {{ Walk(r, {number()}, {number()} % 9, left - 1); }} }}""",
        }
        return "".join(f"{text}\n" for name, text in declarations.items() if f"{name}(" in body)


def _printing(probe):
    tests = " and ".join(f"{name} == {{{name}}}" for name in probe[1].split()) or "true"
    return f'Message($"{tests}");'


def tangle(seed):
    """An unsafe library whose root is `Subject`, or None if no run came to the probe."""
    random = Random(seed)
    text = _Tangle(random).program()
    runner = Runner(compile_text(_PROBE.sub(_printing, text)), "Subject", 6, random.choice)
    for _ in range(_RUNS):
        runner.run()
    if not runner.machine.messages:
        return None
    state = re.sub(r"Qubit(\d+)", r"r[\1]", random.choice(runner.machine.messages))
    return _PROBE.sub(f"if {state} {{ CNOT(r[0], r[0]); }}", text)
