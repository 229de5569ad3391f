"""The ways in which a kernel can break the mode rules."""

from qsharp_core.diagnostics import Code, Diagnostic, with_fields

_EXAMPLE = """\
// qsc: kernel
operation Probe(q : Qubit) : Result {{
    H(q);
    {}
}}

operation Main() : Unit {{
    use q = Qubit();
    {}
}}
"""

KERNEL_MODE = Code(
    "kernel-mode",
    "A kernel needs a value sooner than it is known. A kernel runs as one block of gates with no "
    "branch, so its qubits and the control flow around its gates must be known at compile time, "
    "and the parameters of its gates before it starts. What it measures can steer only classical "
    "code, or a later kernel.",
    failing=_EXAMPLE.format("if M(q) == One { X(q); }\n    M(q)", "let _ = Probe(q);"),
    mended=_EXAMPLE.format("M(q)", "if Probe(q) == One { X(q); }"),
)


@with_fields
class LateValue(Diagnostic):
    code = KERNEL_MODE

    kernel: str
    cause: str


@with_fields
class LateQubit(LateValue):
    title = "a qubit in the kernel `{kernel}` depends on {cause}"
    label = "the qubits of this must be known at compile time"
    help = "make the choice outside the kernel, with one call of it in each branch"


@with_fields
class LateParameter(LateValue):
    title = "a gate's parameter in the kernel `{kernel}` depends on {cause}"
    label = "the parameters of this must be known before the kernel starts"
    help = "return the measurement, and pass the parameter to a second kernel"


@with_fields
class LateControl(LateValue):
    title = "control flow around a gate in the kernel `{kernel}` depends on {cause}"
    label = "whether this runs, and how often, must be known at compile time"
    help = "move the branch or the loop out of the kernel, into the code that calls it"
