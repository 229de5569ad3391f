"""Seeded random Q# programs that entangle three qubits under measured branches and loops."""

from random import Random

_ONE = ["X", "Y", "Z", "H", "S", "T", "SX", "Adjoint S", "Adjoint T"]


def entangled_program(seed, *, numbers=True):
    """Without `numbers` it computes with `Bool`s alone, and ends by measuring its three qubits."""
    writer = _Writer(Random(seed), numbers)
    helper = writer.block(1, exits=["return flag;"])
    main = writer.block(2, exits=[], calls=True) + writer.block(2, exits=[], calls=True)
    variables = "mutable (n, angle, flag, last) = (1, 0.5, false, Zero);"
    kind, value = "Result[]", "MResetEachZ(qs)"
    if numbers:
        kind, value = "(Int, Bool, Result, Result[])", f"(n, flag, last, {value})"
    return f"""
operation Helper(qs : Qubit[]) : Bool {{
    {variables}
    {helper}
    last == One
}}
operation Main() : {kind} {{
    use qs = Qubit[3];
    {variables}
    Ry(1.1, qs[0]); Ry(1.9, qs[1]);
    {main}
    {value}
}}"""


class _Writer:
    def __init__(self, rng, numbers):
        self.rng, self.numbers = rng, numbers

    def block(self, depth, exits, calls=False):
        return "\n".join(self.statement(depth, exits, calls) for _ in range(self.rng.randint(1, 3)))

    def statement(self, depth, exits, calls):
        rng = self.rng
        if not depth or rng.random() < 0.35:
            return self.simple(calls)

        def inner(*more):
            return self.block(depth - 1, [*exits, *more], calls)

        kind = rng.randrange(6)
        if kind == 0:
            return f"if {self.test()} {{ {inner()} }} else {{ {inner()} }}"
        if kind == 1:
            return f"if {self.test()} {{ {inner()} {rng.choice(exits or [''])} }}"
        if kind == 2:
            return f"for _ in 1..2 {{ {inner('break;', 'continue;')} }}"
        # A fresh coin ends the loop, so that it ends soon whatever its body does.
        body = self.block(depth - 1, [each for each in exits if "return" in each], calls)
        coin = "{ use coin = Qubit(); Ry(2.4, coin); MResetZ(coin) }"
        if kind == 3:
            return f"repeat {{ {body} }} until {coin} == One fixup {{ {self.simple(False)} }}"
        if kind == 4:
            return f"while {coin} == Zero {{ {body} }}"
        return f"if {self.test()} {{ {inner()} }} elif {self.test()} {{ {inner()} }}"

    def test(self):
        rng = self.rng
        measured = f"{rng.choice(['M', 'MResetZ', 'MResetX'])}(qs[{rng.randrange(3)}])"
        tests = [f"{measured} == One", f"{measured} != last", f"flag or {measured} == Zero"]
        tests += ["not flag and last == One"]
        return rng.choice(tests + ["n % 2 == 0", "n > 1", "angle < 0.0"] * self.numbers)

    def simple(self, calls):
        rng = self.rng
        a, b, c = (f"qs[{index}]" for index in rng.sample(range(3), 3))
        gate, other = rng.sample(_ONE, 2)
        choices = [
            f"{gate}({a}); CNOT({a}, {b});",
            f"Controlled {gate}([{a}, {b}], {c});",
            f"H({a}); SWAP({a}, {b});",
            f"Controlled Ry([{a}], ({rng.uniform(0, 3):.2f}, {b}));",
            f"H({a}); last = M({a});",
            f"last = Measure([PauliX, PauliY], [{a}, {b}]);",
            f"flag = {self.test()};",
            f"H(flag ? {a} | {b});",
            f"(last == One ? {gate} | {other})({a});",
            f"Reset({a});",
        ]
        if self.numbers:
            choices += [
                f"n = (n * {rng.randint(-2, 3)} + {rng.randint(0, 2)}) % 4;",
                "n += flag ? 1 | 0; X(qs[n &&& 1]);",
                f"angle = 1.0 - angle * 2.0; Rx(angle, {a});",
                f"H({b}); Controlled R1([{a}], (angle, {b})); H({b});",
            ]
        return rng.choice(choices + ["flag = Helper(qs);"] * (3 * calls))
