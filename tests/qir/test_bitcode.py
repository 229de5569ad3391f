"""Our bitcode against LLVM's reading of our text."""

import re
from random import Random

import pytest
from llvmlite import binding

from qsharp_core.backends.qir import Profile, emit
from qsharp_core.backends.qir.bitcode.tables import Types
from qsharp_core.backends.qir.module import QirModule
from support.building import build
from support.entangled_programs import entangled_program
from support.qir_tools import parse
from support.residuals import SITE, RandomControl

EVERY_OPERATION = """
import Std.Convert.*; import Std.Math.*;
operation Clock(on : Bool) : Int { body intrinsic; }
operation Main() : (Int[], Double[], Bool[]) {
    let (n, k) = (Clock(true), Clock(false));
    let (x, y) = (IntAsDouble(n), Sqrt(IntAsDouble(k)));
    (
        [n + k, n - k, n * k, n / 3, n % 3, n <<< 2, n >>> 2, n &&& k, n ||| k, n ^^^ k, ~~~n,
            Truncate(y), -9223372036854775807 - 1, 9223372036854775807],
        [x + y, x - y, x * y, x / y, x % y, -0.0, 1e-300],
        [n == k, n != k, n < k, n <= k, n > k, n >= k, x == y, x != y, x < y, x <= y, x > y, x >= y]
    )
}
"""


def canonical(module):
    """LLVM's text for it, cut into declarations and definitions, whose local names are numbered."""
    read = binding.parse_bitcode if isinstance(module, bytes) else binding.parse_assembly
    parsed = read(module)
    parsed.verify()
    text = re.sub(r"(?m)^source_filename.*|;.*", "", str(parsed))
    groups = dict(re.findall(r"(?m)^attributes (#\d+) = (.*)", text))
    text = re.sub(r"#\d+", lambda group: groups[group[0]], text)
    outside = re.sub(r"(?ms)^define.*?^}", "", text)
    definitions = re.findall(r"(?ms)^define.*?^}", text)
    return sorted(filter(None, outside.splitlines())), list(map(renamed, definitions))


def renamed(definition):
    names = {}
    labelled = re.sub(r"(?m)^([\w.]+):", r"%\1:", definition.replace("entry:\n", "", 1))
    return re.sub(r"%[\w.]+", lambda n: f"%{names.setdefault(n[0], len(names))}", labelled).split()


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("seed", range(6))
def test_control_flow(seed, version):
    residual = RandomControl(Random(seed)).residual()
    text, bitcode = (
        emit(residual, profile=Profile.AUTO, version=version, bitcode=each)
        for each in (False, True)
    )
    assert canonical(bitcode) == canonical(text.decode())
    parse(bitcode)


@pytest.mark.parametrize(
    "text", [EVERY_OPERATION, entangled_program(3)], ids=["operators", "blocks"]
)
def test_kernels(text):
    assert canonical(build(text, "kernels", bitcode=True)) == canonical(
        build(text, "kernels").decode()
    )


def test_version_1_keeps_its_pointers_typed():
    """A current LLVM forgets what a pointer points to as it reads, so look at the type table."""
    tables = {}
    for version in (1, 2):
        types = Types()
        types[QirModule(version, SITE.span).qubit_type]
        tables[version] = types.records()[1:]
    assert tables == {1: [(19, *b"Qubit"), (6, 0), (8, 0, 0)], 2: [(25, 0)]}


@pytest.mark.parametrize("bitcode", [False, True])
def test_the_same_input_gives_the_same_bytes(bitcode):
    text = entangled_program(7)
    assert len({build(text, "kernels", bitcode=bitcode) for _ in range(3)}) == 1
