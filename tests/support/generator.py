"""Seeded, well-typed Q# programs: a few declarations, and a `Main` that uses them.

`Main` ends by dumping the state and returning its variables and its measurements, so that a slip
anywhere shows in the outcome.
"""

from attrs import evolve

from support import generator_forms as forms
from support.generator_expressions import Call, Effect, Place, Variable, qubit, register
from support.generator_statements import SCORE, Statements, braced


def generate(seed, *, hardware=False, kernels=False, aliasing=0.0):
    """The text of a program.

    With `hardware` it keeps to the types that QIR has, and with `kernels` it also declares some.
    `aliasing` is how often a qubit is picked with no regard for those that are in use.
    """
    return _Program(seed, hardware=hardware or kernels, aliasing=aliasing).text(kernels)


class _Program(Statements):
    def text(self, kernels):
        kinds = [self._function, self._unitary, self._specialized, self._operation]
        chosen = self.rng.choices(kinds, k=self.rng.randint(2, 4)) + [self._kernel] * kernels
        declarations = [declare() for declare in chosen]
        return forms.PRELUDE + "\n".join([*declarations, self._main(kernels)]) + "\n"

    def _signature(self, *types):
        """The parameters as they are declared, as holes for a call, and as variables."""
        names = [self.fresh("p") for _ in types]
        variables = []
        for name, type_ in zip(names, types, strict=True):
            shapes = {"Qubit": [qubit(name)], "Qubit[]": register(name, 2)}
            held = frozenset([name] * (type_ == "Op"))
            variables += shapes.get(type_, [Variable(name, type_, qubits=held)])
        spelled = {"Op": "Qubit => Unit is Adj + Ctl", "Angle": "Double"}
        declared = [f"{n} : {spelled.get(t, t)}" for n, t in zip(names, types, strict=True)]
        return ", ".join(declared), ", ".join(f"«{each}»" for each in types), tuple(variables)

    def _quantum_signature(self):
        qubits = self.rng.choice([["Qubit"], ["Qubit", "Qubit"], ["Qubit[]"], ["Op", "Qubit"]])
        return self._signature(self.rng.choice(self.types), *qubits)

    def _returning(self, result, variables, effect):
        return self.block(
            Place(variables, effect, exits=(f"return «{result}»;",)), 4, f"«{result}»"
        )

    def _function(self):
        name, result = self.fresh("F"), self.rng.choice(self.types)
        declared, holes, variables = self._signature(*self.rng.sample(self.types, 2))
        body = self._returning(result, variables, Effect.PURE)
        self.calls.append(Call(f"{name}({holes})", result, Effect.PURE))
        return f"function {name}({declared}) : {result} {body}"

    def _operation(self):
        name, result = self.fresh("O"), self.rng.choice(["Int", "Bool", "Result"])
        declared, holes, variables = self._quantum_signature()
        self.measurements = 2
        body = self._returning(result, variables, Effect.ANY)
        for form, type_ in (("{}({})", result), ("let _ = {}({})", "Unit")):
            call = Call(form.format(name, holes), type_, Effect.ANY, 2 - self.measurements)
            self.calls.append(call)
        return f"operation {name}({declared}) : {result} {body}"

    def _with_functors(self, body):
        name = self.fresh("U")
        declared, holes, variables = self._quantum_signature()
        text = body(Place(variables, Effect.UNITARY, invertible=True))
        self.calls += [
            Call(form.format(name, holes), "Unit", Effect.UNITARY)
            for form in (
                "{}({})",
                "Adjoint {}({})",
                "Controlled {}(«Controls», ({}))",
                "Adjoint Controlled {}(«Controls», ({}))",
            )
        ]
        return f"operation {name}({declared}) : Unit is Adj + Ctl {text}"

    def _unitary(self):
        return self._with_functors(lambda place: self.block(place, self.rng.randint(2, 4)))

    def _specialized(self):
        """Its specializations have nothing to do with each other, so it shows which one ran."""

        def specialization(form, place):
            head, _, hole = form.partition("«")
            last = "Controlled «Op»(cs, «Qubit»)" if "controlled" in hole else "«Op»(«Qubit»)"
            return head + (self.block(place.deeper(), 1, last) if hole else "")

        def body(place):
            chosen = ["body ... «body»", *map(self.rng.choice, forms.SPECIALIZATIONS.values())]
            return braced([specialization(form, place) for form in chosen if form])

        return self._with_functors(body)

    def _kernel(self):
        """Gates that see only the parameters, between measurements and classical code."""
        name = self.fresh("K")
        declared, _, variables = self._signature("Angle", "Int", "Qubit", "Qubit")
        static = Place(variables, Effect.UNITARY, invertible=True, depth=2)
        total = Variable(self.fresh("total"), "Int", mutable=True, assignable=True)
        classical = Place((variables[1], total), depth=2)
        lines = [f"mutable {total.text} = 0;"]
        for target in variables[2:]:
            result = Variable(self.fresh("r"), "Result")
            lines += [f"Ry({variables[0].text}, {target.text});", self.block(static, 2)]
            lines.append(f"let {result.text} = {self.rng.choice(['M', 'MResetZ'])}({target.text});")
            more, classical = self.statements(classical.having(result), 2)
            update = f"if {result.text} == One {{ {total.text} += 1 + «Int»; }}"
            lines += [*more, self.fill(update, classical)]
        self.kernel = f"{name}(«Double», {self.rng.randint(0, 3)}, qs[{self.rng.randint(0, 2)}], q)"
        body = braced([*lines, total.text])
        return f"// qsc: kernel\noperation {name}({declared}) : Int {body}"

    def _main(self, kernels):
        self.measurements = 1 if kernels else 3
        place = Place((*register("qs", 3), qubit("q"), SCORE), Effect.ANY)
        lines = ["use (qs, q) = (Qubit[3], Qubit());", "mutable score = 1;"]
        for target in ("qs[0]", "qs[1]", "qs[2]", "q"):
            lines.append(f"Ry({self.rng.randint(3, 28) / 10}, {target});")
        more, place = self.statements(place, self.rng.randint(6, 10))
        lines += more
        if kernels:
            turn = (
                f"score += {self.kernel.replace('«Double»', 'IntAsDouble(score % 3) + «Double»')};"
            )
            lines.append(self.fill(f"for _ in 1..2 {braced([turn])}", evolve(place, depth=1)))
        shown = [
            each for each in place.variables if each.type in self.types and "->" not in each.type
        ]
        values = ", ".join(each.text + "!" * (each.type in forms.UNWRAPPED) for each in shown)
        types = ", ".join(forms.UNWRAPPED.get(each.type, each.type) for each in shown)
        lines += ["DumpMachine();", f"({values}, MResetEachZ(qs + [q]))"]
        return f"operation Main() : ({types}, Result[]) {braced(lines)}"
