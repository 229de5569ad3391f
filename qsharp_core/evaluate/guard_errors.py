"""What the guard finds, under the borrow checker's codes.

The checker imports the evaluator's operators, so `errors` imports this module only on a fault.
"""

from attrs import define

from qsharp_core.borrow.errors import QUBIT_CLONE, QUBIT_ESCAPE
from qsharp_core.diagnostics import Diagnostic


@define(eq=False)
class UseAfterRelease(Diagnostic):
    code = QUBIT_ESCAPE
    title = "a qubit is used after its release"
    label = "used here while the program ran"


@define(eq=False)
class QubitUsedTwice(Diagnostic):
    code = QUBIT_CLONE
    title = "two operands are the same qubit, `Qubit{id}`"
    label = "these qubits must all differ"

    id: int
