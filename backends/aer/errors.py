"""The ways in which a simulation can stop, beyond those of any run."""

from qsharp_core.backends.aer.settings import BOND_OPTION
from qsharp_core.diagnostics import Diagnostic, with_fields
from qsharp_core.evaluate.errors import RUN_FAILED
from qsharp_core.limits import LIMIT


@with_fields
class ReleasedDirty(Diagnostic):
    code = RUN_FAILED
    title = "`Qubit{id}` is released while not in |0⟩"
    label = "released at the end of this block"
    help = "undo what was done to it, measure it, or call `Reset` first"

    id: int


@with_fields
class NoSimulation(Diagnostic):
    code = RUN_FAILED
    title = "the simulator does not know the intrinsic `{name}`"
    help = "give it a body to simulate, under `@SimulatableIntrinsic()`"

    name: str


@with_fields
class NotClifford(Diagnostic):
    code = RUN_FAILED
    title = "`--method stabilizer` cannot simulate this, since it is not a Clifford gate"
    help = "`--method auto` uses a stabilizer state for as long as every gate is a Clifford gate"


@with_fields
class VectorTooLarge(Diagnostic):
    code = LIMIT
    title = "a state vector of {qubits} qubits needs {needed} of memory, and there is {available}"
    help = "`--method matrix_product_state` takes many more qubits, if they are little entangled"

    qubits: int
    needed: str
    available: str


@with_fields
class TooEntangled(VectorTooLarge):
    help = (
        "the qubits are also too entangled for a matrix product state; to go on with one that "
        f"keeps only the N largest terms of each bond, give `--aer-option {BOND_OPTION}=N`"
    )


@with_fields
class TooManyAmplitudes(VectorTooLarge):
    help = "the state also has too many nonzero amplitudes to list them without one"


def show_size(size: int) -> str:
    for power, unit in enumerate(("bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")):
        if size < 1000 * 1024**power:
            return f"{size / 1024**power:.3g} {unit}"
    return f"2^{size.bit_length() - 1} bytes"
