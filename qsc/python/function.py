"""One Q# callable, ready to be called from Python."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, NoReturn

from qsharp_core.evaluate.values import Closure, Value
from qsharp_core.program import Definition
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.python import generics
from qsharp_core.qsc.python.arguments import FromPython, Mismatch, from_python
from qsharp_core.qsc.python.results import ToPython, to_python
from qsharp_core.qsc.report import Error, Finding, Report
from qsharp_core.signatures import (
    CallableType,
    DeclaredType,
    erase,
    show_signature,
    show_type,
    substitute,
)
from qsharp_core.typecheck.subtyping import is_subtype
from qsharp_core.types import Type, TypeVar


class ArgumentError(Error, TypeError):
    """The arguments of a call do not fit the callable's parameters."""


class Linkage(NamedTuple):
    """What a `Function` needs of the program that it belongs to."""

    find: Callable[[str], Definition]
    """By name. Raises `InputError`."""
    closure: Callable[[Definition, tuple[Type, ...]], Closure]


class Instance(NamedTuple):
    """A callable at one choice of its type arguments."""

    closure: Closure
    parameters: list[FromPython]
    result: ToPython


class Function:
    def __init__(self, definition: Definition, linkage: Linkage) -> None:
        self.needs_deep_stack = False
        """Whether a call has recursed too deeply for the stack of the caller's thread."""
        self._definition = definition
        self._signature = definition.signature()
        self._linkage = linkage
        self._names = [parameter.name for parameter in self._signature.parameters]
        # With a trailing comma, as in `F(n : Int,)`, even one parameter makes a tuple.
        types = [parameter.type for parameter in self._signature.parameters]
        self._takes_one_value = types == [self._signature.type.input]
        self._instances: dict[tuple[DeclaredType, ...], Instance] = {}
        self._only_instance = None if definition.type_params else self._instantiate({})

    def bind(
        self, arguments: Sequence[object], keywords: Mapping[str, object]
    ) -> tuple[Instance, Value]:
        """The instance that these arguments call, and the one Q# argument that they make."""
        if keywords or len(arguments) != len(self._names):
            arguments = self._in_order(arguments, keywords)
        instance = self._only_instance or self._instance_for(arguments)
        values: list[Value] = []
        try:
            for convert in instance.parameters:
                values.append(convert(arguments[len(values)]))
        except Mismatch as mismatch:
            name = self._names[len(values)]
            part = f"`{name}{mismatch.path}` in " if mismatch.path else ""
            self._refuse(f"{part}the argument `{name}` {mismatch.problem}")
        return instance, values[0] if self._takes_one_value else tuple(values)

    def _in_order(
        self, arguments: Sequence[object], keywords: Mapping[str, object]
    ) -> list[object]:
        named, rest = self._names[: len(arguments)], self._names[len(arguments) :]
        if len(arguments) > len(self._names):
            self._refuse(f"too many arguments: {len(arguments)} given, {len(self._names)} taken")
        for name in keywords:
            if name in named:
                self._refuse(f"the argument `{name}` is given twice")
            if name not in rest:
                self._refuse(f"there is no parameter `{name}`")
        for name in rest:
            if name not in keywords:
                self._refuse(f"the argument `{name}` is missing")
        return [*arguments, *(keywords[name] for name in rest)]

    def _instance_for(self, arguments: Sequence[object]) -> Instance:
        variables = self._definition.type_params
        bindings = generics.infer(variables, self._signature, arguments, self._type_of_callable)
        key = tuple(bindings.values())
        if key not in self._instances:
            self._check_constraints(bindings)
            self._instances[key] = self._instantiate(bindings)
        return self._instances[key]

    def _instantiate(self, bindings: Mapping[TypeVar, DeclaredType]) -> Instance:
        types = [substitute(parameter.type, bindings) for parameter in self._signature.parameters]
        return Instance(
            self._linkage.closure(self._definition, tuple(map(erase, bindings.values()))),
            [from_python(type_, self._closure_of) for type_ in types],
            to_python(substitute(self._signature.type.output, bindings)),
        )

    def _check_constraints(self, bindings: Mapping[TypeVar, DeclaredType]) -> None:
        for constraint in self._signature.constraints:
            variable, class_name, argument = constraint
            if argument is not None:
                constraint = constraint._replace(argument=substitute(argument, bindings))
                class_name += f"[{show_type(argument)}]"
            if not generics.satisfies(bindings[variable], constraint):
                sources = " and ".join(
                    f"`{name}`"
                    for name, type_ in self._signature.parameters
                    if variable in dict(generics.matches(type_, type_))
                )
                self._refuse(
                    f"`{variable.name}` must be in the class `{class_name}`, and from "
                    f"{sources or 'the arguments'} it is `{show_type(bindings[variable])}`"
                )

    def _type_of_callable(self, name: str) -> CallableType | None:
        """None for a name that cannot be passed, which `_closure_of` will report."""
        try:
            found = self._linkage.find(name)
        except InputError:
            return None
        return None if found.type_params else found.signature().type

    def _closure_of(self, name: str, wanted: CallableType) -> Closure:
        try:
            found = self._linkage.find(name)
        except InputError as error:
            raise Mismatch(f"must name a callable, but {error}") from None
        if found.type_params:
            raise Mismatch(f"names the generic `{name}`, which only Q# can pass")
        if not is_subtype(found.type, erase(wanted)):
            actual = show_type(found.signature().type)
            raise Mismatch(f"must have type `{show_type(wanted)}`, and `{name}` has `{actual}`")
        return self._linkage.closure(found, ())

    def _refuse(self, problem: str) -> NoReturn:
        definition = self._definition
        error = InputError(
            USAGE,
            f"cannot call `{definition.qualified_name}`: {problem}",
            help=f"it is declared as `{show_signature(definition.name, self._signature)}`",
        )
        raise ArgumentError(Report((Finding.of_input(error),))) from None
