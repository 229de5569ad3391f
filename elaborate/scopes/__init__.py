"""Step one: what each name stands for.

`declare` builds the namespaces of a package, with the library and its dependencies among them, and
binds its imports and exports. `resolve` then takes one declaration and maps each name in it to a
local variable, a declared item or a built-in type. The library's declarations are found by an
index and parsed only when something asks for them.
"""

from qsharp_core.elaborate.scopes.names import Resolution, resolve
from qsharp_core.elaborate.scopes.packages import Declared, declare
from qsharp_core.elaborate.scopes.symbols import Item, LocalSymbol

__all__ = ["Declared", "Item", "LocalSymbol", "Resolution", "declare", "resolve"]
