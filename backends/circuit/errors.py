"""What a Qiskit circuit cannot hold."""

from qsharp_core.diagnostics import Code, Diagnostic, with_fields

CIRCUIT = Code(
    "circuit",
    "The program does something that a Qiskit circuit cannot hold. A circuit can branch and loop "
    "on measurements and compute with their outcomes, but the angle of a gate must be known "
    "beforehand, and an intrinsic cannot return a number. QIR has neither restriction.",
    failing="""\
operation Main() : Result {
    use (coin, q) = (Qubit(), Qubit());
    H(coin);
    mutable angle = 0.5;
    while MResetZ(coin) == One {
        angle *= 2.0;
        H(coin);
    }
    Rx(angle, q);
    MResetZ(q)
}
""",
    mended="""\
operation Main() : Result {
    use (coin, q) = (Qubit(), Qubit());
    H(coin);
    while MResetZ(coin) == One {
        Rx(0.5, q);
        H(coin);
    }
    MResetZ(q)
}
""",
    command="draw",
)


@with_fields
class AngleNotKnown(Diagnostic):
    code = CIRCUIT
    title = "a Qiskit circuit cannot give `{gate}` an argument that depends on a measurement"
    label = "the argument gets its value here, at run time"
    help = "apply gates with fixed angles under an `if`, or emit QIR with `qsc build`"

    gate: str


@with_fields
class IntrinsicValue(Diagnostic):
    code = CIRCUIT
    title = "a Qiskit circuit cannot hold the value that the intrinsic `{name}` returns"
    label = "only a `Result` can come back from an intrinsic"
    help = "emit QIR with `qsc build`"

    name: str


@with_fields
class NoSuchOperation(Diagnostic):
    code = CIRCUIT
    title = "a Qiskit circuit cannot round a `Double`, or take its remainder, at run time"
    label = "this value depends on a measurement"
    help = "emit QIR with `qsc build`"
