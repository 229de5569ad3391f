"""Digests that tell when the λQ# of a callable may have changed, without lowering it.

A callable is inferred and lowered on its own. So its λQ# follows from its text, the dialect, the
configuration, and the declared type of each item that it names. Positions are left out, so that an
edit above a callable does not change its digest.
"""

from hashlib import blake2b

from qsharp_core.elaborate.configuration import Configuration
from qsharp_core.elaborate.inference import Signatures
from qsharp_core.elaborate.inference.types import (
    InferredArrow,
    Named,
    RigidVariable,
    Type,
    parts,
    show,
)
from qsharp_core.elaborate.scopes import Item


class Fingerprints:
    def __init__(self, signatures: Signatures, configuration: Configuration) -> None:
        self._signatures = signatures
        self._target = _digest(
            sorted(configuration.capabilities),
            configuration.library_as_base,
            sorted(configuration.values.items()),
        )
        self._of_signatures: dict[Item, str] = {}
        self._of_types: dict[Type, str] = {}

    def mentions(self, item: Item) -> list[Item]:
        """The callables and types that `item` names, each once, in a fixed order."""
        symbols = self._signatures.resolution(item).symbols.values()
        return list(dict.fromkeys(each for each in symbols if isinstance(each, Item)))

    def of_callable(self, item: Item) -> str:
        extent = item.declaration.span
        numbers = {each: number for number, each in enumerate(self.mentions(item))}
        # Two packages may each declare an `A.F`, so a name alone does not say which item a path
        # means. Its number does, since `Definition.references` has the same order.
        paths = [
            (path.span.start - extent.start, numbers[symbol])
            for path, symbol in self._signatures.resolution(item).symbols.items()
            if isinstance(symbol, Item)
        ]
        signatures = [self._of_signature(each) for each in numbers]
        kind = item.classic, item.infers_output, extent.source.library
        return _digest(item.qualified_name, extent.text, kind, self._target, paths, signatures)

    def _of_signature(self, item: Item) -> str:
        if item not in self._of_signatures:
            parameters, arrow = self._signatures.scheme(item)
            kind = item.is_type, item.declaration.span.source.library
            generics = [self._of_parameter(each) for each in parameters.values()]
            digest = _digest(item.qualified_name, kind, generics, self._of_type(arrow))
            self._of_signatures[item] = digest
        return self._of_signatures[item]

    def _of_parameter(self, parameter: RigidVariable) -> object:
        classes = parameter.classes.items()
        return parameter.name, [(name, each and self._of_type(each)) for name, each in classes]

    def _of_type(self, type_: Type) -> str:
        """A declared type counts with its fields: `F().x` depends on them and does not name it."""
        if type_ not in self._of_types:
            inner = (type_.underlying,) if isinstance(type_, Named) else parts(type_)
            self._of_types[type_] = _digest(_head(type_), [self._of_type(each) for each in inner])
        return self._of_types[type_]


def _head(type_: Type) -> object:
    """All that there is to a type, apart from the types inside it."""
    if isinstance(type_, Named):
        fields = [(name, each.path) for name, each in type_.fields.items()]
        return type_.name, type_.is_complex, type_.is_struct, fields
    if isinstance(type_, InferredArrow):
        return type_.is_operation, type_.supports.value
    return show(type_, depth=1)


def _digest(*values: object) -> str:
    return blake2b(ascii(values).encode(), digest_size=16).hexdigest()
