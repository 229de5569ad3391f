"""What a program shows to a caller from outside: its callables by name, and their signatures."""

from qsharp_core import signatures as s
from qsharp_core.elaborate.derived import Eraser
from qsharp_core.elaborate.inference import Signatures
from qsharp_core.elaborate.inference import types as surface
from qsharp_core.elaborate.scopes import Declared, Item
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import UNIT, Base, TypeVar


def callables_named(name: str, package: Declared) -> list[Item]:
    """The callables that the dotted `name` could mean in an entry expression."""
    return [item for item in package.outside().find(name.split(".")) if not item.is_type]


def signature_of(item: Item, signatures: Signatures) -> s.Signature:
    variables, arrow = signatures.scheme(item)
    type_ = _callable(arrow)
    constraints = tuple(
        s.Constraint(TypeVar(name), class_name, None if argument is None else _declared(argument))
        for name, variable in variables.items()
        for class_name, argument in variable.classes.items()
    )
    assert isinstance(item.declaration, tree.Callable)
    return s.Signature(_parameters(item.declaration.parameter, type_.input), type_, constraints)


def _parameters(pattern: tree.Pattern, type_: s.DeclaredType) -> tuple[s.DeclaredParameter, ...]:
    if isinstance(pattern, tree.TuplePattern):
        items = type_.items if isinstance(type_, s.TupleType) else ()
        return tuple(map(s.DeclaredParameter, map(_name, pattern.items), items))
    return (s.DeclaredParameter(_name(pattern), type_),)


def _name(pattern: tree.Pattern) -> str:
    if isinstance(pattern, tree.TuplePattern):
        return f"({', '.join(map(_name, pattern.items))})"
    return pattern.name.text if isinstance(pattern, tree.BindPattern) else "_"


def _callable(arrow: surface.InferredArrow) -> s.CallableType:
    input_, output = _declared(arrow.input), _declared(arrow.output)
    return s.CallableType(arrow.is_operation, input_, output, arrow.supports)


def _declared(type_: surface.Type) -> s.DeclaredType:
    match type_ := surface.known(type_):
        case Base():
            return type_
        case surface.RigidVariable(name):
            return TypeVar(name)
        case surface.InferredTuple(items):
            return s.TupleType(tuple(map(_declared, items)))
        case surface.InferredArray(item):
            return s.ArrayType(_declared(item))
        case surface.InferredArrow():
            return _callable(type_)
        case surface.Named():
            fields = tuple(type_.fields) if type_.is_struct else ()
            return s.NamedType(type_.name, _declared(type_.underlying), fields, type_.is_complex)
        case surface.OpenRangeType():
            return s.OpaqueType(surface.show(type_), Eraser().erase(type_))
        case _:  # the result of an entry expression that never yields
            return UNIT
