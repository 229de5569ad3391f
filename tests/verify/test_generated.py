"""Random programs, judged against the truth from running each on every sequence of coins.

A program is a tree of statements over three qubit variables, an array and a counter. The same tree
is printed as LLVM and is run by `_Run`, which shares nothing with the verifier.
"""

import itertools
import random

import pytest

from qsharp_core.backends.verify.executor import SearchEffort
from qsharp_core.backends.verify.search import search
from qsharp_core.limits import Limits
from qsharp_core.source import Source
from support.qir_text import module

SIZE = 3
MOST_COINS = 11


def _statements(rng, depth):
    return [_statement(rng, depth) for _ in range(rng.randint(2, 3))]


def _statement(rng, depth):
    a, b = rng.sample(range(3), 2)
    simple = {
        "h": 3, "cx": 5, "swap": 3, "renew": 2, "count": 3, "assign": 2, "release": 1,
        "pick": 2, "pair": 2, "control": 2, "put": 1, "select": 2,
    }  # fmt: skip
    nested = {"if": 3, "counter": 2, "retry": 2, "twice": 1.5, "call": 1, "recurse": 0.7}
    weights = simple | nested if depth else simple
    (kind,) = rng.choices(list(weights), list(weights.values()))
    return kind, a, b, _statements(rng, depth - 1) if kind in nested else []


class _OutOfCoins(Exception):
    pass


class _Run:
    def __init__(self, coins):
        self.coins = iter(coins)
        self.fresh = itertools.count()
        self.variables = [next(self.fresh) for _ in range(3)]
        self.array = [("element", index) for index in range(SIZE)]
        self.released = set()
        self.counter = 0
        self.faults = set()

    def coin(self):
        if (coin := next(self.coins, None)) is None:
            raise _OutOfCoins
        return coin

    def gate(self, *qubits):
        if self.released & set(qubits):
            self.faults.add("qubit-released")
        if len(set(qubits)) < len(qubits):
            self.faults.add("qubit-clone")

    def release(self, qubit):
        if qubit in self.released or isinstance(qubit, tuple):
            self.faults.add("qubit-release")
        if not isinstance(qubit, tuple):
            self.released.add(qubit)

    def run(self, statements):
        v = self.variables
        for kind, a, b, body in statements:
            match kind:
                case "h":
                    self.gate(v[a])
                case "cx":
                    self.gate(v[a], v[b])
                case "swap":
                    v[a], v[b] = v[b], v[a]
                case "renew":
                    self.release(v[a])
                    v[a] = next(self.fresh)
                case "count":
                    self.counter = (self.counter + 1) % SIZE
                case "assign":
                    v[a] = v[b]
                case "release":
                    self.release(v[a])
                case "pick":
                    v[a] = self.array[self.counter]
                case "pair":
                    self.gate(self.array[self.counter], self.array[a])
                case "control":
                    self.gate(*self.array, v[a])
                case "put":
                    self.gate(v[a])  # A qubit must be live to be stored.
                    self.array[self.counter] = v[a]
                case "select":
                    v[a] = v[b] if self.coin() else v[a]
                case "if":
                    self.run(body if self.coin() else [])
                case "counter":
                    self.run(body if self.counter == a else [])
                case "retry" | "recurse":
                    self.run(body)
                    while self.coin():
                        self.run(body)
                case "twice":
                    self.run(body + body)
                case "call":
                    self.run(body)


def truth(program):
    """The faults that some run has, and whether every run was seen to its end."""
    faults, complete, waiting = set(), True, [()]
    while waiting:
        coins = waiting.pop()
        run = _Run(coins)
        try:
            run.run(program)
        except _OutOfCoins:
            if len(coins) < MOST_COINS:
                waiting += [(*coins, False), (*coins, True)]
            else:
                complete = False
        faults |= run.faults
    return faults, complete


class _Printer:
    def __init__(self):
        self.numbers = itertools.count()
        self.functions = [f"@v{i} = internal global ptr null" for i in range(3)]
        self.functions += ["@qs = internal global ptr null", "@k = internal global i64 0"]

    def block(self, statements):
        return " | ".join(self.statement(*statement) for statement in statements)

    def statement(self, kind, a, b, body):
        n, inner = next(self.numbers), self.block(body)
        guarded = "br i1 %c#, label %t#, label %e# | t#: | {} | br label %e# | e#:"
        text = {
            "h": "h!(ptr %a#)",
            "cx": "cx!(ptr %a#, ptr %b#)",
            "swap": f"store ptr %a#, ptr @v{b} | store ptr %b#, ptr @v{a}",
            "renew": f"release %a# | %x# = new | store ptr %x#, ptr @v{a}",
            "count": f"%x# = add i64 %k#, 1 | %y# = urem i64 %x#, {SIZE} | store i64 %y#, ptr @k",
            "assign": f"store ptr %b#, ptr @v{a}",
            "release": "release %a#",
            "pick": f"%x# = %s#[%k#] | store ptr %x#, ptr @v{a}",
            "pair": f"%x# = %s#[%k#] | %y# = %s#[{a}] | cx!(ptr %x#, ptr %y#)",
            "control": "call void @qis.x__ctl(ptr %s#, ptr %a#)",
            "put": "%s#[%k#] = %a#",
            "select": f"%c# = coin | %x# = select i1 %c#, ptr %b#, ptr %a#"
            f"| store ptr %x#, ptr @v{a}",
            "if": "%c# = coin | " + guarded.format(inner),
            "counter": f"%c# = icmp eq i64 %k#, {a} | " + guarded.format(inner),
            "retry": f"br label %t# | t#: | {inner} | %c# = coin | br i1 %c#, label %t#, label %e#"
            "| e#:",
            "twice": "br label %p# | p#: | br label %t# | t#: | %c# = phi i1 [true, %p#],"
            f" [false, %l#] | {inner} | br label %l# | l#: | br i1 %c#, label %t#, label %e# | e#:",
            "call": "call void @f#()",
            "recurse": "call void @f#()",
        }[kind]
        if kind in ("call", "recurse"):
            again = (
                "%c# = coin | " + guarded.format("call void @f#()") if kind == "recurse" else ";"
            )
            function = f"define void @f#() {{ | {inner} | {again} | ret void | }}"
            self.functions.append(function.replace("#", str(n)))
        loads = f"%a# = load ptr, ptr @v{a} | %b# = load ptr, ptr @v{b} | %s# = load ptr, ptr @qs"
        return f"{loads} | %k# = load i64, ptr @k | {text}".replace("#", str(n))


def printed(program):
    printer = _Printer()
    setup = [f"%n{i} = new | store ptr %n{i}, ptr @v{i}" for i in range(3)]
    body = " | ".join(
        [*setup, f"%qs = new[{SIZE}] | store ptr %qs, ptr @qs", printer.block(program)]
    )
    return module(body, " | ".join(printer.functions))


def outcome(seed):
    program = _statements(random.Random(seed), 2)
    faults, complete = truth(program)
    found = {d.code.name for d in search(Source("a.ll", printed(program)), Limits())[0]}
    return faults, complete, found


@pytest.mark.parametrize("seed", range(60))
def test_verdict_agrees_with_the_runs(seed):
    faults, complete, found = outcome(seed)
    assert found or not faults, "an unsafe program is accepted"
    assert found - {"qubit-unproven"} <= faults, "a fault is reported that no run has"
    if complete:
        assert found == faults


@pytest.mark.parametrize("seed", range(60, 160))
def test_induction_alone_misses_no_fault(seed, monkeypatch):
    """Most faults show in the exact turns, which would hide an induction that is unsound."""
    hasty = SearchEffort(open_iterations=1, loop_share=0, exact_share=0, share=1, invariants=True)
    monkeypatch.setattr("qsharp_core.backends.verify.search.EFFORTS", (hasty,))
    faults, _, found = outcome(seed)
    assert found or not faults
    assert found - {"qubit-unproven"} <= faults
