"""The entry point's value, taken apart into what the residual program records."""

from qsharp_core import types
from qsharp_core.constants import PAULI_CODES
from qsharp_core.evaluate.values import Value, show
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import errors
from qsharp_core.partial.flow import ControlFlow
from qsharp_core.partial.operations import Operations
from qsharp_core.partial.residual import Group, Leaf, Output
from qsharp_core.partial.unknowns import Choice, Opaque, Unknown, UnknownResult, is_open
from qsharp_core.source import Span
from qsharp_core.types import INT, Array, Base, Product, Type


def output_of(value: Value, type_: Type, flow: ControlFlow, site: TermSite, entry: Span) -> Output:
    """Raises `DoesNotFit` if the shape of `value` is not known, or it holds what has no record."""
    if isinstance(value, Opaque):
        raise errors.DoesNotFit(value.error, value.site)
    if isinstance(value, Choice) and type_ is types.PAULI:
        value = Operations(flow, site, INT).split(value, PAULI_CODES.index)
        if isinstance(value, int):
            value = PAULI_CODES[value]
    if isinstance(value, Choice) or is_open(value):
        raise errors.DoesNotFit(errors.NotAnOutput(entry, _late(type_)), None)
    match type_:
        case types.UNIT:
            return Group(False, ())
        case Product(items):
            pairs = zip(value, items, strict=True)
            return Group(False, tuple(output_of(*pair, flow, site, entry) for pair in pairs))
        case Array(item):
            return Group(True, tuple(output_of(each, item, flow, site, entry) for each in value))
        case Base() if type_ is not types.QREF:
            if isinstance(value, UnknownResult):
                return Leaf(type_, value.result or value.is_one.register)
            if isinstance(value, Unknown):
                return Leaf(type_, value.register)
            return Leaf(type_, show(value) if type_ is types.RANGE else value)
        case _:
            what = "a qubit" if type_ is types.QREF else "a callable"
            raise errors.DoesNotFit(errors.NotAnOutput(entry, what), None)


def _late(type_: Type) -> str:
    if isinstance(type_, Array):
        return "an array whose length depends on a measurement"
    return f"{errors.describe(type_)} that depends on a measurement"
