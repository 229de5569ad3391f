"""The library that ships with qsc, loaded on demand.

Its files keep to a layout that a regular expression can index: `std/<Name>/*.qs` holds the
namespace `Std.<Name>`, and every declaration starts at the left margin. So a program pays for
parsing only the declarations that it reaches.

Classic Q# moved its names between namespaces from release to release. To take every release, the
classic library is one flat set of names in front of Std's, all of them always in scope.

Three file names are special:

- `Exports.qs` has only lines such as `export Mapped as Map;`, which give an item another name.
- `Opened.qs` has names that mean something else unless their namespace is opened.
- `Earlier.qs` has the signatures that some names had in earlier releases: see `releases`.
"""

import os
import re
from collections import ChainMap
from collections.abc import Iterator
from functools import cache, partial

from attrs import define, field

from qsharp_core.elaborate.configuration import Configuration
from qsharp_core.elaborate.scopes.config import for_library, holds
from qsharp_core.elaborate.scopes.symbols import Globals, Item, LexicalScope, NamespaceNode
from qsharp_core.elaborate.syntax import parse_declaration, tree
from qsharp_core.source import Source

_FOLDER = os.path.join(os.path.dirname(os.path.dirname(__file__)), "library")
_DECLARATION = re.compile(
    r"\n((?:@.*\n(?:///.*\n)*)*)(internal )?(function|operation|struct|newtype) (\w+)"
)
_CONFIG = re.compile(r"@Config\((not )?(\w+)\)")
_EXPORT = re.compile(r"^export [\w.]*?(\w+)(?: as (\w+))?;", re.MULTILINE)

_PRELUDE = ("Core", "Intrinsic", "Canon", "Measurement", "Range")

# The namespaces of Std that QDK 1.x also offers under `Microsoft.Quantum`, by their parent there.
_LEGACY = {
    "Microsoft.Quantum": "Arrays Canon Convert Diagnostics Intrinsic Logical Math Measurement "
    "Random ResourceEstimation",
    "Microsoft.Quantum.Unstable": "Arithmetic StatePreparation TableLookup",
}
_LEGACY_CORE = ("IsRangeEmpty", "Length", "RangeEnd", "RangeStart", "Repeated")

# What a classic program may open under `Microsoft.Quantum`, whether or not we have its contents.
_CLASSIC_NAMESPACES = """
    AmplitudeAmplification Arithmetic Arrays Bitwise Canon Characterization Chemistry
    Chemistry.JordanWigner Chemistry.JordanWigner.VQE Convert Core Diagnostics Environment
    ErrorCorrection Extensions.Bitwise Extensions.Convert Extensions.Diagnostics Extensions.Math
    Extensions.Testing Intrinsic Logical MachineLearning MachineLearning.Datasets Math Measurement
    Optimization Oracles Preparation Primitive Random ResourceEstimation Simulation
    Simulation.QuantumProcessor.Extensions Synthesis Targeting
"""


@define(eq=False, repr=False)
class Library:
    """The index of Std, or of the classic library."""

    scope: LexicalScope
    """Where its declarations stand. All of them are visible there, the internal ones too."""
    public: dict[str, dict[str, Item]] = field(factory=dict)
    """What it exports, by namespace."""
    exports: dict[str, Item] = field(factory=dict)
    """The same, by name alone."""
    opened: list[Item] = field(factory=list)
    """What it offers only to those who open the namespace."""
    earlier: dict[str, Item] = field(factory=dict)
    """For a name whose signature changed between releases, its earlier form."""

    @property
    def items(self) -> dict[str, Item]:
        return self.scope.items

    @property
    def declarations(self) -> list[Item]:
        return [*self.items.values(), *self.opened, *self.earlier.values()]


@cache
def standard(profile: Configuration) -> Library:
    library = _index(Globals(NamespaceNode(""), [], False, profile), qir="QIR", std="Std")
    _mount(library, library.scope.globals.root)
    return library


@cache
def classic(profile: Configuration) -> Library:
    std = standard(profile)
    shared = Globals(std.scope.globals.root, [std.items], True, profile)
    return _index(shared, classic="Microsoft.Quantum")


def only_classic(name: str, profile: Configuration) -> bool:
    """Whether the classic library has `name`, and Std does not."""
    return name not in standard(profile).exports and name in classic(profile).exports


def _index(shared: Globals, **prefixes: str) -> Library:
    """Index the folders that `prefixes` names. Each has the namespaces with its prefix."""
    library = Library(LexicalScope(shared))
    exports: list[tuple[str, str, str]] = []
    for namespace, file, text in _files(prefixes):
        members = library.public.setdefault(namespace, {})
        if file == "Exports.qs":
            exports += [(namespace, name, alias or name) for name, alias in _EXPORT.findall(text)]
            continue
        source = Source(f"<{namespace}>/{file}", text, library=True)
        for item, internal in _declarations(source, namespace, library.scope):
            if file == "Opened.qs":
                library.opened.append(item)
            elif file == "Earlier.qs":
                library.earlier[item.name] = item
            else:
                library.items[item.name] = item
                if not internal:
                    members[item.name] = library.exports[item.name] = item
    for namespace, name, alias in exports:
        [item] = library.scope.find([name])
        library.public[namespace][alias] = library.exports[alias] = item
    return library


def _files(prefixes: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    """The namespace, name and text of each file. `pathlib` would slow every start."""
    for root, prefix in prefixes.items():
        for folder, _, files in sorted(os.walk(os.path.join(_FOLDER, root))):
            for name in sorted(each for each in files if each.endswith(".qs")):
                with open(os.path.join(folder, name), encoding="utf-8") as file:
                    yield f"{prefix}.{os.path.basename(folder)}", name, file.read()


def _declarations(
    source: Source, namespace: str, scope: LexicalScope
) -> Iterator[tuple[Item, bool]]:
    """Each declaration that `@Config` keeps, still unparsed, and whether it is internal."""
    profile = for_library(scope.globals.profile)
    # With a line feed put in front, a match starts at the offset of its line in the source.
    heads = list(_DECLARATION.finditer("\n" + source.text))
    ends = [head.start() for head in heads[1:]] + [len(source.text)]
    for head, end in zip(heads, ends, strict=False):
        attributes, internal, keyword, name = head.groups()
        if attributes:
            conditions = [(each, not negated) for negated, each in _CONFIG.findall(attributes)]
            if not holds(conditions, profile):
                continue
        read = partial(_read, source, head.start(), end)
        yield Item(namespace, name, keyword in ("struct", "newtype"), scope, read), bool(internal)


def _read(source: Source, start: int, end: int) -> tree.Declaration:
    declaration = parse_declaration(source, start, end)
    assert isinstance(declaration, tree.Declaration)
    return declaration


def _mount(library: Library, root: NamespaceNode) -> None:
    for name, members in library.public.items():
        root.ensure(name).members.update(members)


def new_globals(*, is_classic: bool, profile: Configuration) -> Globals:
    """The namespaces that a package starts with. They are its own: it may add to them."""
    root = NamespaceNode("")
    _mount(standard(profile), root)
    std = root.ensure("Std")
    for parent, names in _LEGACY.items():
        if not (is_classic and parent == "Microsoft.Quantum"):
            root.ensure(parent).children.update({name: std.ensure(name) for name in names.split()})
    if is_classic:
        return _classic_globals(root, profile)
    # These are the namespaces' own tables, so what a package adds to them joins the prelude.
    prelude = [std.ensure(name).members for name in _PRELUDE]
    core = root.ensure("Microsoft.Quantum.Core").members
    core.update({name: each[name] for each in prelude for name in _LEGACY_CORE if name in each})
    return Globals(root, prelude, False, profile)


def _classic_globals(root: NamespaceNode, profile: Configuration) -> Globals:
    """Every classic namespace has every name, and `Microsoft.Quantum.Core` is always open."""
    library = classic(profile)
    everything = standard(profile).exports | library.exports
    for name in _CLASSIC_NAMESPACES.split():
        root.ensure(f"Microsoft.Quantum.{name}").inherited = everything
    for item in library.opened:
        root.ensure(item.namespace).members[item.name] = item
    core = root.ensure("Microsoft.Quantum.Core").members
    return Globals(root, [ChainMap(core, everything)], True, profile)
