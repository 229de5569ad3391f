"""Random programs for `--strict`, with the truth about them found by running every path.

A statement is its Q# text and a Python function that does the same to a `Run`. The oracle knows
nothing of lenders or liveness. It stamps each binding with the time, and calls it a fault if a
variable is used after one of its qubits was reached, since that binding, through an older variable.
"""

from collections import namedtuple
from random import Random

Part = namedtuple("Part", "text run")

_MAX_COINS = 7
_LENGTHS = 4, 5
_HELPERS = """
operation Coin() : Bool { use c = Qubit(); H(c); MResetZ(c) == One }
operation Each(a : Qubit, b : Qubit) : Unit { H(a); H(b); }
operation Look(a : Qubit) : Unit { M(a); }
operation Renew(a : Qubit) : Unit { Reset(a); H(a); }
"""


class _Ended(Exception):
    pass


class Run:
    def __init__(self, length, coins):
        self.coins, self.tossed = coins, 0
        self.length, self.clock = length, 0
        self.values, self.bound, self.spoiled = {}, {}, set()
        self.consumed, self.faults = set(), set()
        self.bind("qs", list(range(length)))
        self.bind("q", ["q"])

    def coin(self):
        self.tossed += 1
        if self.tossed > len(self.coins):
            raise _Ended
        return self.coins[self.tossed - 1]

    def bind(self, name, qubits):
        self.clock += 1
        self.values[name], self.bound[name] = qubits, self.clock
        self.spoiled.discard(name)

    def reach(self, name, qubits):
        if name in self.spoiled:
            self.faults.add("qubit-loan")
        for other, time in self.bound.items():
            if time > self.bound[name] and set(qubits) & set(self.values[other]):
                self.spoiled.add(other)
        return qubits

    def act(self, kind, qubits):
        if len(set(qubits)) < len(qubits):
            self.faults.add("qubit-loan")
        if kind != "reset" and self.consumed & set(qubits):
            self.faults.add("qubit-consumed")
        if kind != "use":
            (self.consumed.update if kind == "measure" else self.consumed.difference_update)(qubits)


_ON_QUBITS = (
    ("H", "use"),
    ("M", "measure"),
    ("Look", "measure"),
    ("Reset", "reset"),
    ("Renew", "reset"),
)
_ON_REGISTERS = ("ApplyQFT", "use"), ("MeasureEachZ", "measure"), ("ResetAll", "reset")


class _Generator:
    """`lends` or else measures. A scope maps names to "qubit", "mutable", "slice" or "index"."""

    def __init__(self, seed, lends):
        self.random, self.lends, self.names = Random(seed), lends, 0

    def fresh(self):
        self.names += 1
        return f"x{self.names}"

    def named(self, scope, *kinds):
        names = [name for name, kind in scope.items() if kind in kinds]
        return self.random.choice(names[-3:]) if names else None

    def index(self, scope):
        offset = self.random.randrange(2)
        if (name := self.named(scope, "index")) and self.random.random() < 0.8:
            return Part(f"{name} + {offset}", lambda run: run.values[name] + offset)
        number = self.random.randrange(3)
        return Part(str(number), lambda run: number)

    def qubit(self, scope):
        choice, name = self.random.random(), self.named(scope, "qubit", "mutable")
        if choice < (0.5 if self.lends else 0.25):
            return Part(name, lambda run: run.reach(name, run.values[name]))
        if choice < 0.7 and (held := self.named(scope, "slice")):
            return Part(f"Head({held})", lambda run: run.reach(held, run.values[held][:1]))
        at = self.index(scope)
        return Part(f"qs[{at.text}]", lambda run: run.reach("qs", [at.run(run)]))

    def register(self, scope):
        at = self.index(scope)
        text, qubits = self.random.choice(
            [
                ("qs", lambda run: range(run.length)),
                ("Most(qs)", lambda run: range(run.length - 1)),
                ("qs[0..2...]", lambda run: range(0, run.length, 2)),
                (f"qs[{at.text}...]", lambda run: range(at.run(run), run.length)),
                (f"qs[...{at.text}]", lambda run: range(at.run(run) + 1)),
            ]
        )
        return Part(text, lambda run: run.reach("qs", list(qubits(run))))

    def block(self, scope, depth, size=3):
        scope = dict(scope)
        parts = [self.statement(scope, depth) for _ in range(self.random.randint(1, size))]
        text = "{\n" + "\n".join(part.text for part in parts) + "\n}"
        return Part(text, lambda run: [part.run(run) for part in parts])

    def statement(self, scope, depth):
        choice = self.random.random()
        if depth and choice < 0.4:
            form = self.random.choice([self.branch, self.count, self.count, self.each, self.repeat])
            return form(scope, depth - 1)
        return self.binding(scope) if self.lends and choice > 0.7 else self.call(scope)

    def call(self, scope):
        choice = self.random.random()
        if choice < 0.08:
            a, b = self.qubit(scope), self.qubit(scope)
            text = f"Each({a.text}, {b.text});"
            return Part(text, lambda run: run.act("use", a.run(run) + b.run(run)))
        given, table = (self.register, _ON_REGISTERS) if choice < 0.3 else (self.qubit, _ON_QUBITS)
        operand, (name, kind) = given(scope), table[0] if self.lends else self.random.choice(table)
        return Part(f"{name}({operand.text});", lambda run: run.act(kind, operand.run(run)))

    def binding(self, scope):
        kind, name = self.random.choice(["qubit", "mutable", "slice", "set"]), self.fresh()
        value = self.register(scope) if kind == "slice" else self.qubit(scope)
        if kind == "set" and (known := self.named(scope, "mutable")):
            name, keyword = known, "set"
        else:
            scope[name] = kind if kind != "set" else "mutable"
            keyword = "mutable" if scope[name] == "mutable" else "let"
        return Part(f"{keyword} {name} = {value.text};", lambda run: run.bind(name, value.run(run)))

    def branch(self, scope, depth):
        then, other = self.block(scope, depth), self.block(scope, depth, 1)
        returns = self.random.random() < 0.25

        def go(run):
            taken = run.coin()
            (then if taken else other).run(run)
            if taken and returns:
                raise _Ended

        first = then.text[:-1] + "return ();\n}" if returns else then.text
        return Part(f"if Coin() {first} else {other.text}", go)

    def count(self, scope, depth):
        name, falls = self.fresh(), self.random.random() < 0.3
        body = self.block(scope | {name: "index"}, depth)

        def go(run):
            for number in range(run.length - 1)[:: -1 if falls else 1]:
                run.values[name] = number
                body.run(run)

        numbers = "Length(qs) - 2..-1..0" if falls else "0..Length(qs) - 2"
        return Part(f"for {name} in {numbers} {body.text}", go)

    def each(self, scope, depth):
        name, items = self.fresh(), self.register(scope)
        body = self.block(scope | {name: "qubit"}, depth)

        def go(run):
            for qubit in items.run(run):
                run.bind(name, run.reach("qs", [qubit]))
                body.run(run)

        return Part(f"for {name} in {items.text} {body.text}", go)

    def repeat(self, scope, depth):
        body, fixup = self.block(scope, depth), self.block(scope, 0, 1)

        def go(run):
            while body.run(run) and not run.coin():
                fixup.run(run)

        return Part(f"repeat {body.text} until Coin() fixup {fixup.text}", go)


def generate(seed, *, lends):
    """A program, and the codes of the faults that some short run of it has."""
    body = _Generator(seed, lends).block({"q": "qubit"}, depth=2, size=5)
    if is_closed := seed % 2:
        head = f"operation Main() : Unit {{ use (q, qs) = (Qubit(), Qubit[{_LENGTHS[0]}]);"
    else:
        head = "operation Work(q : Qubit, qs : Qubit[]) : Unit { if Length(qs) < 4 { return (); }"
    faults = set()
    pending = [(length, ()) for length in _LENGTHS[: 1 if is_closed else 2]]
    for length, coins in pending:
        run = Run(length, coins)
        try:
            body.run(run)
        except _Ended:
            if len(coins) < min(run.tossed, _MAX_COINS):
                pending += [(length, (*coins, side)) for side in (False, True)]
        faults |= run.faults
    return f"import Std.Arrays.*;\n{head}\n{body.text}\n}}{_HELPERS}", faults
