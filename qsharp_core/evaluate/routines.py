"""Linking: from a callable, at some types and under some functors, to its Python function.

All translated code shares one namespace of globals, and calls by name. A name first stands for a
stub, which translates the code and takes its own place, so only what runs is ever translated, or
even elaborated. A generic callable is translated once for each list of types. A lambda is lifted:
what it captured comes in as parameters.

    def f(depth, captured…, argument…)      a tuple of two or more items is passed item by item
"""

import ast
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import count

from qsharp_core import terms as t
from qsharp_core.evaluate.commands import Commands
from qsharp_core.evaluate.counters import Form
from qsharp_core.evaluate.expressions import is_spread
from qsharp_core.evaluate.guard import checked_controls
from qsharp_core.evaluate.runtime import Runtime
from qsharp_core.evaluate.source_map import SourceMap
from qsharp_core.evaluate.values import Bindings, Closure, Value, join_controls
from qsharp_core.program import Definition
from qsharp_core.traverse import free_variables
from qsharp_core.types import Array, Arrow, Cmd, Functors, Product, Type, substitute

_PREFIXES = {
    Functors.NONE: "",
    Functors.ADJ: "Adjoint ",
    Functors.CTL: "Controlled ",
    Functors.BOTH: "Controlled Adjoint ",
}
_MOST_TYPE_PARTS = 100_000


class Linker:
    """The namespace of one evaluator, and the routines that have a name in it."""

    def __init__(self, runtime: Runtime) -> None:
        self.runtime = runtime
        self.namespace: dict[str, Value] = {"__builtins__": {}}
        self.source_map = SourceMap(self.namespace)
        self._serials: Iterator[int] = count()
        self._constants: dict[int, str] = {}
        self._routines: dict[Hashable, LinkedRoutine] = {}
        self._translated: dict[Form, list[str]] = {}
        self._counted: set[Form] = set()
        runtime.counters.on_start = self._start_counting

    def fresh(self, prefix: str) -> str:
        return f"{prefix}{next(self._serials)}"

    def constant(self, value: object) -> str:
        """The name by which translated code can refer to `value`."""
        if id(value) not in self._constants:
            name = self._constants[id(value)] = self.fresh("k")
            self.namespace[name] = value
        return self._constants[id(value)]

    def definition(self, definition: Definition, type_args: tuple[Type, ...]) -> "LinkedRoutine":
        if _is_runaway(type_args, self.runtime.limits.nesting):
            self.runtime.exceed("nesting")
        key = definition, type_args
        if key not in self._routines:
            types = dict(zip(definition.type_params, type_args, strict=True))
            self._routines[key] = LinkedRoutine(self, definition, types)
        return self._routines[key]

    def routine(self, term: t.Lam | t.Specialized, types: Bindings) -> "LinkedRoutine":
        key = term, tuple(types.items())
        if key not in self._routines:
            self._routines[key] = LinkedRoutine(self, term, types)
        return self._routines[key]

    def define(self, function: ast.stmt) -> None:
        exec(compile(ast.Module([function], []), "<λQ#>", "exec"), self.namespace)

    def define_form(self, form: Form, name: str, function: ast.stmt) -> None:
        self.define(function)
        self._translated.setdefault(form, []).append(name)
        if form in self._counted:
            self._count_calls(form, name)

    def _start_counting(self, form: Form) -> None:
        if form not in self._counted:
            self._counted.add(form)
            for name in self._translated.get(form, ()):
                self._count_calls(form, name)

    def _count_calls(self, form: Form, name: str) -> None:
        function, calls = self.namespace[name], self.runtime.counters.calls

        def counted(*arguments: Value) -> Value:
            if form in calls:
                calls[form] += 1
            return function(*arguments)

        self.namespace[name] = counted


class LinkedRoutine:
    """A `Routine`, with a name in the namespace for each specialization that has been mentioned."""

    def __init__(
        self, linker: Linker, code: Definition | t.Lam | t.Specialized, types: Bindings
    ) -> None:
        self._linker = linker
        self._code = code
        self._names: dict[Functors, str] = {}
        self._linked: dict[tuple[bool, int], str] = {}
        """`_names` again, by a closure's `adjoint` and `controls`, which are quicker to hash."""
        self.types = types
        self.captures = () if isinstance(code, Definition) else tuple(free_variables(code))

    @property
    def term(self) -> t.Lam | t.Specialized:
        return self._code.value if isinstance(self._code, Definition) else self._code

    @cached_property
    def spreads(self) -> bool:
        """Whether the forms without controls take their argument item by item."""
        code = self._code
        arrow = code.type if isinstance(code, Definition) else t.arrow_of(code)
        return is_spread(substitute(arrow.param, self.types))

    def name(self, functors: Functors) -> str:
        if functors not in self._names:
            name = self._names[functors] = self._linker.fresh("f")
            namespace = self._linker.namespace

            def stub(*arguments: Value) -> Value:
                # A call fetches its callee before its arguments, which may make the same call.
                if namespace[name] is stub:
                    self._translate(functors, name)
                return namespace[name](*arguments)

            namespace[name] = stub
        return self._names[functors]

    def link(self, closure: Closure) -> Callable[[int, Value], Value]:
        """The function looks its name up at each call, since a stub gives way to the real code."""
        namespace, captured, layers = self._linker.namespace, closure.captured, closure.controls
        name = self._linked.get((closure.adjoint, layers), "")
        if not name:
            name = self._linked[closure.adjoint, layers] = self.name(closure.functors)

        if layers:

            def run_controlled(depth: int, argument: Value, outer_checked: bool = False) -> Value:
                trusted = len(argument[0]) if outer_checked else 0
                controls, argument = argument if layers == 1 else join_controls(layers, argument)
                checked_controls(controls[trusted:], argument)
                return namespace[name](depth, *captured, controls, argument)

            return run_controlled
        if self.spreads:
            return lambda depth, argument: namespace[name](depth, *captured, *argument)
        if captured:
            return lambda depth, argument: namespace[name](depth, *captured, argument)
        return lambda depth, argument: namespace[name](depth, argument)

    def _translate(self, functors: Functors, name: str) -> None:
        term = self.term
        lam = term.form(functors) if isinstance(term, t.Specialized) else term
        owner = self._code.name if isinstance(self._code, Definition) else "<lambda>"
        translator = Commands(self._linker, self.types, _PREFIXES[functors] + owner)
        function = translator.lam(name, self.captures, lam)
        self._linker.define_form((term, functors), name, function)


def _is_runaway(types: Sequence[Type], deepest: int) -> bool:
    """Whether these come from a generic that calls itself, without end, at ever larger types."""
    for _ in range(deepest):
        types = [part for each in types for part in _parts(each)]
        if not types or len(types) > _MOST_TYPE_PARTS:
            break
    return bool(types)


def _parts(type_: Type) -> Sequence[Type]:
    match type_:
        case Product(items):
            return items
        case Array(inner) | Cmd(inner):
            return (inner,)
        case Arrow(param, result):
            return param, result
        case _:
            return ()
