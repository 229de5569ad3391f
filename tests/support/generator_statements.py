"""Statements and blocks. Each kind of statement gives its text and the variables that it binds."""

import re
from contextlib import suppress
from textwrap import indent

from attrs import evolve

from support import generator_forms as forms
from support.generator_expressions import (
    QUANTUM_TYPES,
    DeadEnd,
    Effect,
    Expressions,
    Variable,
    qubit,
    register,
)

SCORE = Variable("score", "Int", mutable=True, assignable=True)


def braced(lines):
    return "{\n" + "".join(indent(line, "    ") + "\n" for line in lines) + "}"


class Statements(Expressions):
    def statements(self, place, length):
        """Their lines, and the place that follows them."""
        lines = []
        for _ in range(length):
            text, bound = self._statement(place)
            lines.append(text)
            place = place.having(*bound)
        return lines, place

    def block(self, place, length, last=None, taken=()):
        """`last` is the form of the block's value, which must keep clear of `taken`."""
        lines, end = self.statements(place.deeper(), length)
        lines += self._observed(
            [each for each in end.variables if each not in place.variables], end
        )
        length = len(lines)
        while last and len(lines) == length:
            with suppress(DeadEnd):
                lines.append(self.fill(last, end, set(taken)))
        return braced(lines)

    def _observed(self, variables, place):
        """Statements that make the values of `variables` show in the run."""
        shown = [each for each in variables if each.type in self.types and "->" not in each.type]
        if not self.hardware:
            holes = [f"{{{each.text}{'!' * (each.type in forms.UNWRAPPED)}}}" for each in shown]
            return [f'Message($"{" ".join(holes)}");'] if holes else []
        if SCORE not in place.variables or place.invertible:
            return []
        return [f"score = score * 3 + {each.text};" for each in shown if each.type == "Int"]

    def _body(self, place):
        return self.block(place, self.rng.randint(1, 3))

    def _statement(self, place):
        quantum, nested = place.effect > Effect.PURE, place.depth > 0
        free, measuring = not place.invertible, place.effect is Effect.ANY
        weights = {
            self._let: 3,
            self._pattern: 1,
            self._message: 0.5,
            self._mutable: 2 * free,
            self._set: 6 * free,
            self._swap: free,
            self._copy: 0.5 * free,
            self._exit: 1.5 * bool(place.exits),
            self._fail: 0.1 * free,
            self._if: 2 * nested,
            self._for: 2 * nested * (free or quantum),
            self._while: free * nested,
            self._repeat: free * nested * measuring,
            self._gate: 7 * quantum,
            self._call: 5 * quantum,
            self._alias: 1.5 * quantum,
            self._within: quantum * nested,
            self._ancilla: 0.7 * quantum * nested,
            self._measure: 2 * measuring,
            self._retry: 0.2 * measuring,
            self._use: measuring * nested,
            self._reassigned_qubit: 0.5 * measuring,
            self._escape: 10 * self.aliasing * measuring,
        }
        while True:
            with suppress(DeadEnd):
                return self.rng.choices(list(weights), list(weights.values()))[0](place)

    # Classical statements

    def _let(self, place, mutable=False):
        type_ = self.rng.choice(self.types)
        same = [each.text for each in place.variables if each.type == type_ and each.text[0] == "v"]
        name = self.rng.choice(same) if same and self.chance(0.2) else self.fresh("v")
        annotation = f" : {type_}" if self.chance(0.2) or "->" in type_ else ""
        text = f"{'mutable' if mutable else 'let'} {name}{annotation} = «{type_}»;"
        return self.fill(text, place), [Variable(name, type_, mutable, mutable)]

    def _mutable(self, place):
        return self._let(place, mutable=True)

    def _pattern(self, place):
        mutable = not place.invertible and self.chance(0.4)
        x, y = (Variable(self.fresh("v"), type_, mutable, mutable) for type_ in ("Int", "Bool"))
        form = self.rng.choice(["({}, {}) = «(Int, Bool)»;", "({}, _, {}) = «Record»!;"])
        keyword = "mutable " if mutable else "let "
        return self.fill(keyword + form.format(x.text, y.text), place), [x, y]

    def _assignable(self, place):
        found = [each for each in place.variables if each.assignable]
        if not found:
            raise DeadEnd
        return self.rng.choice(found)

    def _set(self, place):
        var = self._assignable(place)
        update = self.rng.choice([f"= «{var.type}»", *forms.UPDATES.get(var.type, [])])
        return self.fill(f"{self.rng.choice(['set ', ''])}{var.text} {update};", place), []

    def _swap(self, place):
        x, y = self._assignable(place), self._assignable(place)
        if x == y:
            raise DeadEnd
        return self.fill(f"set ({x.text}, _, {y.text}) = («{x.type}», 0, «{y.type}»);", place), []

    def _copy(self, place):
        """A copy of an array must not see what is done to the original, nor the other way round."""
        x, y = (Variable(self.fresh("v"), "Int[]", True, True) for _ in range(2))
        changed = [self.rng.choice([x, y]).text for _ in range(2)]
        lines = [f"mutable {x.text} = «Int[]»;", f"{x.text} w/= 0 <- «Int»;"]
        lines.append(f"mutable {y.text} = {self.rng.choice(forms.COPIES).replace('$', x.text)};")
        lines += [f"{name} {self.rng.choice(forms.UPDATES['Int[]'])};" for name in changed]
        return self.fill("\n".join(lines), place), [x, y]

    def _message(self, place):
        return self.fill('Message("m«tag»");' if self.hardware else "Message(«String»);", place), []

    def _exit(self, place):
        return self.fill(f"if «Bool» {braced([self.rng.choice(place.exits)])}", place), []

    def _fail(self, place):
        return self.fill('Fact(«Bool» or «Bool», "no");', place), []

    def _if(self, place):
        arms = [f"{self.fill('«Bool»', place)} {self._body(place)}" for _ in range(2)]
        text = "if " + " elif ".join(arms[: self.rng.choice([1, 1, 2])])
        return text + (f" else {self._body(place)}" if self.chance(0.5) else ""), []

    def _in_loop(self, place, jumps=("break;", "continue;")):
        returns = [each for each in place.exits if "return" in each]
        exits = () if place.invertible else (*returns, *jumps)
        return evolve(place, exits=exits, repeats=place.repeats * 2)

    def _for(self, place):
        x, y = Variable(self.fresh("i"), "Int"), Variable(self.fresh("i"), "Bool")
        head, *bound = self.rng.choice(
            [
                (f"{x.text} in {'2..-1..1' if self.hardware else '«Range»'}", x),
                (f"{x.text} in «Int[]»", x),
                (f"({x.text}, {y.text}) in [«(Int, Bool)», «(Int, Bool)»]", x, y),
                (f"{x.text} in «Qubit[]»", x._replace(type="Qubit")),
            ]
        )
        taken = set()
        head = self.fill(head, place, taken)
        bound = [each._replace(qubits=frozenset(taken)) for each in bound]
        inside = self._in_loop(place).having(*bound)
        if not place.invertible:
            return f"for {head} {self._body(inside)}", []
        # In an adjoint, QDK runs some loops that have no gate backwards and others forwards.
        return f"for {head} {self.block(inside, self.rng.randint(0, 2), '«Op»(«Qubit»);')}", []

    def _while(self, place):
        turn = Variable(self.fresh("n"), "Int", mutable=True)
        inside = self._in_loop(place).having(turn)
        test = self.fill(f"{turn.text} < 2 and «Bool»", evolve(inside, exits=()))
        lines, _ = self.statements(inside.deeper(), self.rng.randint(1, 3))
        body = braced([f"{turn.text} += 1;", *lines])
        return f"mutable {turn.text} = 0;\nwhile {test} {body}", [turn]

    def _repeat(self, place):
        turn = Variable(self.fresh("n"), "Int", mutable=True)
        inside, plain = self._in_loop(place).having(turn), self._in_loop(place, []).having(turn)
        lines, _ = self.statements(inside.deeper(), self.rng.randint(1, 2))
        body = braced([f"{turn.text} += 1;", *lines])
        test = self.fill(f"{turn.text} >= 2 or «Bool»", plain)
        end = f" fixup {self._body(plain)}" if self.chance(0.5) else ";"
        return f"mutable {turn.text} = 0;\nrepeat {body} until {test}{end}", [turn]

    # Quantum statements

    def _gate(self, place):
        return self.fill(self.rng.choice(forms.GATES) + ";", place), []

    def _call(self, place):
        calls = [each for each in self.calls if each.type == "Unit" and each.effect <= place.effect]
        if not calls:
            raise DeadEnd
        call = self.rng.choice(calls)
        self.spend(call.measurements, place)
        return self.fill(call.form + ";", place), []

    def _holder(self, form, type_, place, mutable=False):
        """`form` binds `$` to something that holds whichever qubits its holes take."""
        name, taken = self.fresh("a"), set()
        text = self.fill(form.replace("$", name), place, taken)
        return text, [Variable(name, type_, mutable, qubits=frozenset(taken))]

    def _alias(self, place):
        type_ = self.rng.choice(QUANTUM_TYPES)
        annotation = " : (Qubit => Unit is Adj + Ctl)" * (type_ == "Op")
        return self._holder(f"let ${annotation} = «{type_}»;", type_, place)

    def _reassigned_qubit(self, place):
        form = "mutable $ = «Qubit»;\nif «Bool» { $ = «Qubit»; }"
        return self._holder(form, "Qubit", place, mutable=True)

    def _escape(self, place):
        form, type_ = self.rng.choice(
            [
                ("let $ = { use t = Qubit(); «Bool» ? t | «Qubit» };", "Qubit"),
                ("let $ = { use t = Qubit(); [«Qubit», t] };", "Qubit[]"),
                ("let $ = { use t = Qubit(); CNOT(t, _) };", "Op"),
                ("mutable $ = «Qubit»;\nif «Bool» { use t = Qubit(); $ = t; }", "Qubit"),
            ]
        )
        return self._holder(form, type_, place, mutable=form.startswith("mutable"))

    def _within(self, place):
        outer = self._body(evolve(place, effect=Effect.UNITARY, invertible=True, exits=()))
        read = set(re.findall(r"\w+", outer))
        fixed = [each._replace(assignable=False) for each in place.variables if each.text in read]
        return f"within {outer} apply {self._body(evolve(place.having(*fixed), exits=()))}", []

    def _ancilla(self, place):
        """A qubit that is computed, used as a control, and uncomputed."""
        name, taken = self.fresh("t"), set()
        pure = evolve(place, effect=Effect.PURE, invertible=True, exits=())
        compute = self.fill(f"CNOT(«held Qubit», {name});", pure, taken)
        use = self.fill(f"Controlled «Op»([{name}], «Qubit»);", pure, taken)
        keyword = self.rng.choice(["use", "borrow"])
        conjugation = f"within {braced([compute])} apply {braced([use])}"
        return f"{keyword} {name} = Qubit() {braced([conjugation])}", []

    def _measure(self, place):
        self.spend(1, place)
        name = self.fresh("r")
        if self.chance(0.15):
            return self.fill("Reset(«Qubit»);", place), []
        text = f"let {name} = {self.rng.choice(forms.MEASUREMENTS['Result'])};"
        return self.fill(text, place), [Variable(name, "Result")]

    def _retry(self, place):
        """A loop with no bound, which goes round again once in 400 times."""
        self.spend(2, place)
        coin = self.fresh("t")
        fixup = self.fill("H(«Qubit»);", place)
        loop = f"repeat {{ Ry(0.1, {coin}); }} until MResetZ({coin}) == Zero fixup {{ {fixup} }}"
        return f"use {coin} = Qubit() {braced([loop])}", []

    def _use(self, place):
        """Fresh qubits, which are reset on each way out of their block."""
        name, single = self.fresh("t"), self.chance(0.7)
        self.spend(1 if single else 2, place)
        reset = f"Reset({name});" if single else f"ResetAll({name});"
        exits = tuple(f"{reset} {each}" for each in place.exits)
        inside = place.deeper(exits=exits).having(*([qubit(name)] if single else register(name, 2)))
        lines, _ = self.statements(inside, self.rng.randint(1, 3))
        return braced([f"use {name} = Qubit{'()' if single else '[2]'};", *lines, reset]), []
