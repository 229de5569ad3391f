"""The instructions of QIR, which a user may declare as intrinsics under their usual names."""

from qsharp_core.backends.aer.errors import NoSimulation
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.machine import Machine
from qsharp_core.evaluate.values import Qubit, Value
from qsharp_core.gates import GATES
from qsharp_core.terms import Extern
from qsharp_core.types import RESULT, UNIT

_GATES = {
    name: (unitary, controls)
    for unitary, row in GATES.items()
    for controls, name in {**row.emitted, **row.not_emitted}.items()
}


def run(machine: Machine, term: Extern, operands: tuple[Value, ...]) -> Value:
    """Only an instruction that is declared with its usual operands and result can be simulated."""
    prefix, _, name = term.name.partition("__quantum__qis__")
    angles = [each for each in operands[:1] if isinstance(each, float)]
    ids = tuple(each.id for each in operands if isinstance(each, Qubit))
    if not prefix and len(angles) + len(ids) == len(operands):
        if name in _GATES and term.type is UNIT:
            unitary, controls = _GATES[name]
            if (len(angles), len(ids)) == (unitary.takes_angle, controls + unitary.width):
                machine.gate(unitary, angles[0] if angles else None, ids[controls:], ids[:controls])
                return ()
        elif len(operands) == len(ids) == 1:
            if name in ("m__body", "mresetz__body") and term.type is RESULT:
                return machine.measure(ids[0], reset=name == "mresetz__body")
            if name == "reset__body" and term.type is UNIT:
                machine.reset(ids[0])
                return ()
    raise Fault(NoSimulation, term.name)
