"""The three steps, applied to one declaration at a time.

The user's declarations are resolved and inferred at once, so that every error is reported. Those of
the library wait until something asks for their value, and so does all lowering.
"""

from collections.abc import Iterator
from functools import partial

from qsharp_core import terms as t
from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.configuration import Configuration
from qsharp_core.elaborate.derived import Eraser, lower
from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.fingerprints import Fingerprints
from qsharp_core.elaborate.inference import Signatures, Typing, infer
from qsharp_core.elaborate.interface import signature_of
from qsharp_core.elaborate.releases import choose_signatures
from qsharp_core.elaborate.scopes import Item, Resolution, resolve
from qsharp_core.program import Definition, Origin
from qsharp_core.types import Arrow, TypeVar


class Elaborator:
    def __init__(self, configuration: Configuration) -> None:
        self.findings = Findings()
        self.signatures = Signatures(self._resolution, self.findings.errors, configuration)
        self.eraser = Eraser()
        self._fingerprints = Fingerprints(self.signatures, configuration)
        self._resolutions: dict[Item, Resolution] = {}
        self._typings: dict[Item, Typing] = {}
        self._definitions: dict[Item, Definition] = {}

    def check(self, item: Item) -> Iterator[Item]:
        """Resolve and infer `item` and the declarations nested in it, and yield each of them."""
        choose_signatures(item, self._resolution(item))
        self._typings[item] = infer(item, self.signatures, self.findings)
        yield item
        for nested in self._resolution(item).nested:
            yield from self.check(nested)

    def definition(self, item: Item) -> Definition:
        """The one `Definition` of a callable. Making it reads only the signature."""
        if item not in self._definitions:
            parameters, arrow = self.signatures.scheme(item)
            type_ = self.eraser.erase(arrow)
            assert isinstance(type_, Arrow)
            declaration = item.declaration
            in_library = declaration.span.source.library
            self._definitions[item] = Definition(
                item.namespace,
                item.name,
                tuple(map(TypeVar, parameters)),
                type_,
                declaration.name.span,
                declaration.span,
                partial(self._value, item),
                partial(self._outline, item),
                partial(signature_of, item, self.signatures),
                Origin.LIBRARY if in_library else Origin.ROOT,
                exported=in_library and not declaration.internal,
            )
        return self._definitions[item]

    def _outline(self, item: Item) -> t.Outline:
        callables = [each for each in self._fingerprints.mentions(item) if not each.is_type]
        references = tuple(map(self.definition, callables))
        return t.Outline(self._fingerprints.of_callable(item), references)

    def _resolution(self, item: Item) -> Resolution:
        if item not in self._resolutions:
            self._resolutions[item] = resolve(item, self.findings)
        return self._resolutions[item]

    def _value(self, item: Item) -> t.Lam | t.Specialized:
        typing = self._typings.pop(item, None) or infer(item, self.signatures, self.findings)
        # The user's code has been checked already, so only the library can have an error here.
        if errors := self.findings.errors:
            faults = tuple(errors)
            errors.clear()
            raise Rejected(*faults)
        return lower(item, typing, self)
