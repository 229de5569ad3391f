"""What a definition tells of itself without being lowered, and the reuse of a parse."""

import pytest

from qsharp_core import terms as t
from qsharp_core.elaborate import Dialect, elaborate, parse
from qsharp_core.limits import Limits
from qsharp_core.program import Origin
from qsharp_core.traverse import walk
from support.programs import compile_package, compile_text, package_of
from support.project import ROOT

TOUR = (ROOT / "tests/elaborate/tour.qs").read_text("utf-8")


def by_name(program):
    return {each.name: each for each in program.definitions}


def exported(program):
    return {each.name for each in program.definitions if each.exported}


def test_modern_packages_export_what_they_name():
    library = package_of({"Main.qs": "function A() : Unit {} function B() : Unit {} export A;"})
    files = {
        "Main.qs": "export Inner.C as Renamed; function D() : Unit { function E() : Unit {} }",
        "Inner.qs": "function C() : Unit {}",
    }
    program = compile_package(package_of(files, Lib=library), entry="D()")
    assert exported(program) == {"A", "C"}
    borrowed = {each.name for each in program.definitions if each.origin is Origin.DEPENDENCY}
    assert borrowed == {"A", "B"}
    assert program.entry.origin is Origin.ROOT


def test_classic_packages_export_all_but_the_internal():
    text = "namespace N { function A() : Unit {} internal function B() : Unit {} }"
    assert exported(compile_text(text, dialect=Dialect.CLASSIC, entry="A()")) == {"A"}


def test_a_value_stays_within_its_extent_and_its_references():
    for definition in compile_text(TOUR).definitions:
        extent = definition.extent
        for node in walk(definition.value):
            if isinstance(node, t.Global) and not node.definition.in_library:
                assert node.definition in definition.references
            if isinstance(node, t.Term):
                assert extent.start <= node.span.start <= node.span.end <= extent.end


PROGRAM = """
import Std.Math.*;
struct Inner { x : Int, y : Int }
struct Outer { inner : Inner }
function Make() : Outer { fail "no" }
operation Act(q : Qubit) : Unit is Adj { }
operation Subject(q : Qubit) : Int { Act(q); let op = Act; AbsI(Make().inner.x) }
"""


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("import", "// moved\n\nimport", False),
        ('fail "no"', 'fail "never"', False),
        ("struct Outer", "function Other() : Unit {}\nstruct Outer", False),
        ("inner.x", "inner.y", True),
        ("x : Int, y : Int", "y : Int, x : Int", True),
        ("is Adj", "is Adj + Ctl", True),
        ("import Std.Math.*;", "function AbsI(a : Int) : Int { a }", True),
    ],
)
def test_a_fingerprint_follows_what_the_value_depends_on(old, new, changes):
    before, after = (
        by_name(compile_text(text))["Subject"].fingerprint
        for text in (PROGRAM, PROGRAM.replace(old, new))
    )
    assert (before != after) is changes


def test_a_fingerprint_needs_no_lowering_and_knows_the_configuration():
    fingerprints = set()
    for profile in ("base", "adaptive", "kernels", "unrestricted"):
        subject = by_name(elaborate(package_of({"A.qs": PROGRAM}), profile=profile))["Subject"]
        subject.elaborate = None
        assert [each.name for each in subject.references] == ["Act", "AbsI", "Make"]
        fingerprints.add(subject.fingerprint)
    assert len(fingerprints) == 4


@pytest.mark.parametrize(
    ("argument", "name"), [("", None), ("Base", "base"), ("Adaptive_RI", "adaptive_ri")]
)
def test_the_declared_profile_is_the_root_packages(argument, name):
    library = package_of({"L.qs": "@EntryPoint(Adaptive) operation L() : Unit {}"})
    text = f"namespace N {{ @EntryPoint({argument}) operation Go() : Unit {{}} }}"
    declared = parse(package_of({"A.qs": text}, Lib=library), Limits()).declared_profile
    assert (declared and declared.name) == name


def test_an_unchanged_file_is_not_parsed_again():
    files = {"A.qs": "function A() : Int { B.B() }", "B.qs": "function B() : Int { 1 }"}
    first = parse(package_of(files), Limits())
    edited = package_of(files | {"B.qs": "function B() : Int { 2 }"})
    second = parse(edited, Limits(), previous=first)
    pairs = zip(first.files.values(), second.files.values(), strict=True)
    assert [old is new for old, new in pairs] == [True, False]
    assert by_name(elaborate(second))["B"].extent.text.endswith("{ 2 }")
