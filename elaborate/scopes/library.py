"""The library that ships with qsc, loaded on demand.

Its files keep to a layout that a regular expression can index: `std/<Name>/*.qs` holds the
namespace `Std.<Name>`, and every declaration starts at the left margin. So a program pays for
parsing only the declarations that it reaches.

Classic Q# moved its names between namespaces from release to release. To take every release, the
classic library is one flat set of names in front of Std's, all of them always in scope. The
exception is an `Opened.qs`, whose names mean something else unless its namespace is opened.
"""

import re
from collections import ChainMap
from functools import cache, partial
from pathlib import Path

from attrs import define, field

from qsharp_core.elaborate.configuration import Configuration
from qsharp_core.elaborate.scopes.config import for_library, holds
from qsharp_core.elaborate.scopes.symbols import Item, Namespace, Scope, World
from qsharp_core.elaborate.syntax import parse_declaration, tree
from qsharp_core.source import Source

_FOLDER = Path(__file__).parent.parent / "library"
_DECLARATION = re.compile(
    r"\n((?:@.*\n(?:///.*\n)*)*)(internal )?(function|operation|struct|newtype) (\w+)"
)
_CONFIG = re.compile(r"@Config\((not )?(\w+)\)")
_EXPORT = re.compile(r"^export [\w.]*?(\w+);", re.MULTILINE)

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
    Optimization Oracles Preparation Primitive Random ResourceEstimation Simulation Synthesis
    Targeting
"""


@define(eq=False, repr=False)
class Library:
    scope: Scope
    """Where its declarations stand. All of them are visible there, the internal ones too."""
    public: dict[str, dict[str, Item]] = field(factory=dict)
    """What it exports, by namespace."""
    exports: dict[str, Item] = field(factory=dict)
    """The same, by name alone."""
    opened: list[Item] = field(factory=list)
    """What it offers only to those who open the namespace."""

    @property
    def items(self) -> dict[str, Item]:
        return self.scope.items


@cache
def standard(profile: Configuration) -> Library:
    library = _index(World(Namespace(""), {}, False, profile), std="Std", qir="QIR")
    _mount(library, library.scope.world.root)
    return library


@cache
def classic(profile: Configuration) -> Library:
    std = standard(profile)
    return _index(
        World(std.scope.world.root, std.items, True, profile), classic="Microsoft.Quantum"
    )


def _index(world: World, **prefixes: str) -> Library:
    """Index the folders that `prefixes` names. Each has the namespaces with its prefix."""
    library = Library(Scope(world))
    exports: list[tuple[str, str]] = []
    for path in sorted(path for each in prefixes for path in (_FOLDER / each).glob("*/*.qs")):
        namespace = f"{prefixes[path.parent.parent.name]}.{path.parent.name}"
        members = library.public.setdefault(namespace, {})
        text = path.read_text(encoding="utf-8")
        if path.name == "Exports.qs":
            exports += [(namespace, name) for name in _EXPORT.findall(text)]
            continue
        source = Source(f"<{namespace}>/{path.name}", text, library=True)
        # With a line feed put in front, a match starts at the offset of its line in `text`.
        heads = list(_DECLARATION.finditer("\n" + text))
        ends = [head.start() for head in heads[1:]] + [len(text)]
        for head, end in zip(heads, ends, strict=False):
            attributes, internal, keyword, name = head.groups()
            conditions = [(each, not negated) for negated, each in _CONFIG.findall(attributes)]
            if conditions and not holds(conditions, for_library(world.profile)):
                continue
            read = partial(_read, source, head.start(), end)
            item = Item(namespace, name, keyword in ("struct", "newtype"), library.scope, read)
            if path.name == "Opened.qs":
                library.opened.append(item)
                continue
            library.items[name] = item
            if not internal:
                members[name] = library.exports[name] = item
    for namespace, name in exports:
        library.public[namespace][name] = library.items.get(name) or world.prelude[name]
    return library


def _read(source: Source, start: int, end: int) -> tree.Declaration:
    declaration = parse_declaration(source, start, end)
    assert isinstance(declaration, tree.Declaration)
    return declaration


def _mount(library: Library, root: Namespace) -> None:
    for name, members in library.public.items():
        root.ensure(name).members.update(members)


def new_world(*, is_classic: bool, profile: Configuration) -> World:
    """The namespaces that a package starts with. They are its own: it may add to them."""
    root = Namespace("")
    _mount(standard(profile), root)
    std = root.ensure("Std")
    for parent, names in _LEGACY.items():
        if not (is_classic and parent == "Microsoft.Quantum"):
            root.ensure(parent).children.update({name: std.ensure(name) for name in names.split()})
    if is_classic:
        everything = standard(profile).exports | classic(profile).exports
        for name in _CLASSIC_NAMESPACES.split():
            root.ensure(f"Microsoft.Quantum.{name}").inherited = everything
        for name in classic(profile).public:
            root.ensure(name).inherited = everything
        for item in classic(profile).opened:
            root.ensure(item.namespace).members[item.name] = item
        return World(root, everything, is_classic, profile)
    prelude = ChainMap(*(std.ensure(name).members for name in _PRELUDE))
    core = root.ensure("Microsoft.Quantum.Core")
    core.members.update({name: prelude[name] for name in _LEGACY_CORE if name in prelude})
    return World(root, dict(prelude), is_classic, profile)
