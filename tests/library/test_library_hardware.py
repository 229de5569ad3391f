"""The library as it is built for hardware: as cheap as QDK's, and right where it measures."""

import re

import pytest

from qsharp_core.backends import qir
from qsharp_core.limits import Limits
from qsharp_core.partial import residualize
from support.library_cases import IMPORTS, brief, expand, lines_of
from support.oracle import qsharp
from support.programs import compile_text
from support.running import run_text

QDK_PROFILES = {"base": qsharp.TargetProfile.Base, "adaptive": qsharp.TargetProfile.Adaptive_RIF}


def entangling_gates(module):
    """A `swap` counts as the three `cx` that qsc writes for it."""
    gates = re.findall(r"call void @__quantum__qis__(c[xyz]|ccx|rxx|ryy|rzz|swap)__", module)
    return len(gates) + 2 * gates.count("swap")


def program_of(cases):
    """All cases in one program, since QDK takes long over each, with a marker after every one."""
    body = "".join(f"{case}; Marker();" for case in cases)
    return f"""{IMPORTS}
    operation Marker() : Unit {{ body intrinsic; }}
    operation Main() : Result {{
        use (a, b, c, d, t, k) = (Qubit[4], Qubit[4], Qubit[4], Qubit[6], Qubit(), Qubit());
        {body}
        M(t)
    }}"""


def costs(module):
    return [entangling_gates(part) for part in module.split("call void @Marker()")[:-1]]


@pytest.mark.parametrize("profile", QDK_PROFILES)
def test_no_more_gates_than_qdk(profile):
    cases = [case for line in lines_of("gate_counts.txt") for case in expand(line)]
    if profile == "adaptive":  # QDK cannot build this for Base
        cases.append("within { Select([[true], size = 16], a, [t]); } apply { Z(t); }")
    program = compile_text(program_of(cases), profile=profile)
    residual = residualize(program, program.entry, qir.target(qir.Profile(profile)), Limits())
    ours = costs(qir.emit(residual, profile=qir.Profile(profile)).decode())
    qsharp.init(target_profile=QDK_PROFILES[profile])
    qsharp.eval(program_of(cases))
    theirs = costs(str(qsharp.compile("Main()")))
    qsharp.init()
    assert sum(ours) > 0
    assert [row for row in zip(cases, ours, theirs, strict=True) if row[1] > row[2]] == []


@pytest.mark.parametrize(
    "statement",
    [
        *(
            f"""use t = Qubit[3];
            let data = MappedOverRange(i -> IntAsBoolArray(i * i * i % 7, 3), 1..{rows});
            within {{ Select(data, q, t); }} apply {{}}"""
            for rows in (1, 2, 5, 11, 16, 27)
        ),
        "RippleCarryCGIncByLE(q[0..1], q[2..4])",
        "within { ApplyIfLessL(Z, 2L, q[0..3], q[4]); } apply {}",
    ],
    ids=brief,
)
def test_erasing_by_measurement_leaves_no_phase(statement):
    """Each statement leaves the even superposition of all basis states as it is."""
    text = f"""{IMPORTS} operation Main() : Int {{
        use q = Qubit[5];
        ApplyToEach(H, q);
        {statement};
        ApplyToEach(H, q);
        MeasureInteger(q)
    }}"""
    assert run_text(text, profile="adaptive", shots=16).counts == {"0": 16}
