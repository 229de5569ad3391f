"""The types that declarations state: of callables, of constructors, and of structs and newtypes."""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.configuration import Configuration
from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.specializations import FORMS
from qsharp_core.elaborate.inference.types import (
    INVALID,
    InferredArray,
    InferredArrow,
    MetaVariable,
    Named,
    RigidVariable,
    StructField,
    Type,
    tuple_of,
)
from qsharp_core.elaborate.scopes import Item, Resolution
from qsharp_core.elaborate.scopes.errors import UnknownName
from qsharp_core.elaborate.scopes.library import standard
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import Base, Functors

# The classes that a constraint may name, with how many types each takes.
_CLASS_ARITIES = {"Exp": 1, "Iterable": 1} | dict.fromkeys(
    ("Add", "Div", "Eq", "Integral", "Mod", "Mul", "Show", "Signed", "Sub"), 0
)


class Scheme(NamedTuple):
    """∀ parameters. arrow"""

    parameters: dict[str, RigidVariable]
    arrow: InferredArrow


def functors_of(written: Iterable[tree.Functor]) -> Functors:
    functors = Functors.NONE
    for each in written:
        functors |= Functors.ADJ if each is tree.Functor.ADJ else Functors.CTL
    return functors


class Signatures:
    """Works out each declaration's type when it is first asked for."""

    def __init__(
        self,
        resolution: Callable[[Item], Resolution],
        reports: list[Diagnostic],
        profile: Configuration,
    ) -> None:
        self.resolution = resolution
        self.reports = reports
        self.library = standard(profile).items
        self._schemes: dict[Item, Scheme] = {}
        self._named: dict[Item, Named] = {}
        self._unfinished: set[Item] = set()

    def scheme(self, item: Item) -> Scheme:
        if item not in self._schemes:
            if isinstance(declaration := item.declaration, tree.Callable):
                self._schemes[item] = self._of_callable(item, declaration)
            else:
                named = self.named(item, declaration.span)
                self._schemes[item] = Scheme({}, InferredArrow(False, named.underlying, named))
        return self._schemes[item]

    def named(self, item: Item, use: Span) -> Named:
        if item in self._unfinished:
            self.reports.append(errors.RecursiveType(use, item.name))
            return Named(item.name, is_complex=False)
        if item not in self._named:
            self._unfinished.add(item)
            self._named[item] = self._of_type(item)
            self._unfinished.remove(item)
        return self._named[item]

    def complex(self, use: Span) -> Named:
        return self.named(self.library["Complex"], use)

    def _of_type(self, item: Item) -> Named:
        """A struct or newtype, with the place of each named field in its nested tuples."""
        declaration = item.declaration
        if isinstance(declaration, tree.Struct):
            definition: tree.Type = tree.TupleType(declaration.span, list(declaration.fields))
        else:
            assert isinstance(declaration, tree.Newtype)
            definition = declaration.definition
        named = Named(item.name, is_complex=item is self.library["Complex"])
        reader = TypeReader(self, item, {}, self._missing)

        def lay_out(node: tree.Type, path: tuple[int, ...]) -> Type:
            if isinstance(node, tree.TupleType):
                return tuple_of([lay_out(each, (*path, i)) for i, each in enumerate(node.items)])
            type_ = reader.read(node)
            if isinstance(node, tree.FieldType):
                named.fields.setdefault(node.name.text, StructField(path, type_))
            return type_

        named.underlying = lay_out(definition, ())
        named.is_struct = isinstance(definition, tree.TupleType) and all(
            isinstance(each, tree.FieldType) for each in definition.items
        )
        return named

    def _of_callable(self, item: Item, node: tree.Callable) -> Scheme:
        parameters = {
            each.name.text: RigidVariable(each.name.text) for each in node.type_parameters
        }
        reader = TypeReader(self, item, parameters, self._missing)
        for each in node.type_parameters:
            for constraint in each.constraints:
                self._constrain(parameters[each.name.text], constraint, reader)
        functors = functors_of(node.functors)
        if isinstance(node.body, list):
            for specialization in node.body:
                functors |= FORMS[specialization.kind]
        output = MetaVariable(node.span) if item.infers_output else reader.read(node.output)
        is_operation = node.kind is tree.CallableKind.OPERATION
        input_ = self._input(node.parameter, reader)
        return Scheme(parameters, InferredArrow(is_operation, input_, output, functors))

    def _constrain(
        self, parameter: RigidVariable, node: tree.Constraint, reader: "TypeReader"
    ) -> None:
        name = node.name.text
        if name not in _CLASS_ARITIES:
            self.reports.append(
                errors.UnknownClass(node.span, name, ", ".join(sorted(_CLASS_ARITIES)))
            )
        elif len(node.arguments) != _CLASS_ARITIES[name]:
            self.reports.append(errors.ClassArity(node.span, name, _CLASS_ARITIES[name]))
        else:
            parameter.classes[name] = reader.read(node.arguments[0]) if node.arguments else None

    def _input(self, pattern: tree.Pattern, reader: "TypeReader") -> Type:
        if isinstance(pattern, tree.TuplePattern):
            return tuple_of([self._input(item, reader) for item in pattern.items])
        return reader.read(pattern.type) if pattern.type else self._missing(pattern.span)

    def _missing(self, span: Span) -> Type:
        self.reports.append(errors.MissingType(span))
        return INVALID


class TypeReader:
    """Turns the types that are written in one declaration into those of inference."""

    def __init__(
        self,
        signatures: Signatures,
        item: Item,
        parameters: Mapping[str, RigidVariable],
        omitted: Callable[[Span], Type],
    ) -> None:
        self._signatures = signatures
        self._symbols = signatures.resolution(item).symbols
        self._parameters = parameters
        self._omitted = omitted

    def read(self, node: tree.Type) -> Type:
        match node:
            case tree.NamedType():
                return self.path(node.path)
            case tree.ArrayType():
                return InferredArray(self.read(node.item))
            case tree.TupleType():
                return tuple_of([self.read(item) for item in node.items])
            case tree.ArrowType():
                is_operation = node.kind is tree.CallableKind.OPERATION
                input_, output = self.read(node.input), self.read(node.output)
                return InferredArrow(is_operation, input_, output, functors_of(node.functors))
            case tree.FieldType():
                return self.read(node.type)
            case tree.InferredType():
                return self._omitted(node.span)
            case tree.ParameterType():
                return self._parameter(node)

    def path(self, path: tree.Path) -> Type:
        symbol = self._symbols.get(path)
        if isinstance(symbol, Item):
            return self._signatures.named(symbol, path.span)
        return symbol if isinstance(symbol, Base) else INVALID

    def _parameter(self, node: tree.ParameterType) -> Type:
        if node.name in self._parameters:
            return self._parameters[node.name]
        advice = f"declare it after the callable's name: `<{node.name}>`"
        self._signatures.reports.append(UnknownName(node.span, "type", node.name, advice))
        return INVALID
