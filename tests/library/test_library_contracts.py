"""Std asks at least as much of its callers as QDK's does, so that a proved program runs there.

The checker reads the contracts off the bodies, as the guard does. So it is enough that the guard
stops every call with overlapping arguments that QDK stops.
"""

import re
from itertools import combinations

import pytest

from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.limits import Limits
from support.library_cases import IMPORTS, LIBRARY, brief, expand, lines_of, public_heads
from support.machines import CountingMachine
from support.oracle import qsharp
from support.programs import compile_text

HELPERS = """
    operation Idle(a : Qubit, b : Qubit) : Unit is Adj + Ctl {}
    operation Run(op : Qubit => Unit is Adj + Ctl, q : Qubit) : Unit is Adj + Ctl { op(q); }
"""


class Machine(CountingMachine):
    def intrinsic(self, name, operands):
        if name == "DumpRegister":  # every machine guards this one itself
            distinct_ids(*operands)
        return {"CheckZero": True, "PresentValues": [0]}.get(name, ())


def declaration(name, size, statement):
    return f"""operation {name}(i : Int, j : Int) : Unit {{
        use fresh = Qubit[{size}];
        let q = fresh w/ j <- fresh[i];
        let _ = {{ {statement} }};
        ResetAll(fresh);
    }}"""


def our_guard_stops(evaluator, definition, pair):
    try:
        evaluator.apply(evaluator.closure(definition), pair)
    except Rejected as rejected:
        return rejected.diagnostics[0].code.name == "qubit-clone"
    return False


def qdk_stops(name, pair):
    try:
        qsharp.run(f"{name}{pair}", 1)
    except qsharp.QSharpError as error:
        return "not unique" in str(error)
    return False


@pytest.fixture(scope="module", autouse=True)
def _fresh_oracle():
    qsharp.init()
    qsharp.eval(IMPORTS + HELPERS)


@pytest.mark.parametrize("line", lines_of("overlaps.txt"), ids=brief)
def test_an_overlap_that_stops_qdk_stops_the_guard(line):
    size, cases = int(line[0]), expand(line[2:])
    text = "".join(declaration(f"Case{k}", size, case) for k, case in enumerate(cases))
    definitions = {each.name: each for each in compile_text(IMPORTS + HELPERS + text).definitions}
    evaluator = Evaluator(Machine(), Limits())
    qsharp.eval(text)
    for k, case in enumerate(cases):
        name = f"Case{k}"
        assert not our_guard_stops(evaluator, definitions[name], (0, 0)), case
        for pair in combinations(range(size), 2):
            stops = our_guard_stops(evaluator, definitions[name], pair)
            assert stops or not qdk_stops(name, pair), (case, pair)


def test_qdk_is_seen_to_stop():
    qsharp.eval(declaration("Pair", 2, "CNOT(q[0], q[1])"))
    assert (qdk_stops("Pair", (0, 0)), qdk_stops("Pair", (0, 1))) == (False, True)


def test_the_table_has_every_operation_that_can_be_given_two_qubits():
    named = set(re.findall(r"\w+", " ".join(lines_of("overlaps.txt"))))
    operations = {
        name
        for folder in (LIBRARY / "std").iterdir()
        for name, head, _ in public_heads(f"Std.{folder.name}")
        if head.startswith("operation")
        and ("Qubit[" in head or ": 'T" in head or head.count(": Qubit") > 1)
    }
    # These two of Std.Arrays only pass on the items that they are given.
    assert operations - named == {"ForEach", "DrawMany"}
