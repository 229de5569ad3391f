"""The borrow checker's obligations, checked as the program runs.

Reading `Qubit.id` is itself the check that a qubit is alive.
"""

from collections.abc import Iterable, Sequence

from qsharp_core.evaluate.errors import Fault, used_twice
from qsharp_core.evaluate.values import Qubit, Value, qubits_in


def distinct_ids(qubits: Sequence[Qubit]) -> tuple[int, ...]:
    """The ids of qubits that must be alive and all different."""
    ids = tuple([qubit.id for qubit in qubits])
    if len(set(ids)) < len(ids):
        raise _first_repeated(qubits)
    return ids


def checked_controls(controls: list[Qubit], argument: Value) -> list[Qubit]:
    """`controls`, which must differ from each other and from every qubit in the argument.

    As in QDK, that includes what a closure in the argument has captured, used or not. What the
    callee itself has captured is met later, in the arguments of the calls that it makes.
    """
    if controls:
        given = qubits_in(argument)
        if len(controls) == 1 and type(controls[0]) is Qubit and controls[0] not in given:
            return controls  # the usual case, of one control that is alive
        distinct_ids(controls)
        if not set(controls).isdisjoint(given):
            raise _first_repeated([*controls, *dict.fromkeys(given)])
    return controls


def _first_repeated(qubits: Iterable[Qubit]) -> Fault:
    seen: set[Qubit] = set()
    for qubit in qubits:
        if qubit in seen:
            break
        seen.add(qubit)
    return used_twice(qubit.id, qubit.declared)
