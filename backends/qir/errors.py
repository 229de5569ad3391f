"""What can still go wrong once a program has been evaluated for its profile."""

from qsharp_core.diagnostics import Code, Diagnostic, with_fields

QIR_INTRINSIC = Code(
    "qir-intrinsic",
    "A custom intrinsic cannot be put into QIR as it is used. An intrinsic becomes a declaration "
    "under its bare name, so that name must have one signature in the whole module. It can "
    "return `Result`s or one other value. In the base profile, a qubit must also be reset between "
    "a custom measurement and its next use, because qsc cannot know what state the measurement "
    "leaves.",
    failing="""\
@Measurement()
operation MeasureX(q : Qubit) : Result { body intrinsic; }

operation Main() : (Result, Result) {
    use q = Qubit();
    let first = MeasureX(q);
    (first, MResetZ(q))
}
""",
    mended="""\
@Measurement()
operation MeasureX(q : Qubit) : Result { body intrinsic; }

operation Main() : (Result, Result) {
    use q = Qubit();
    let first = MeasureX(q);
    Reset(q);
    (first, MResetZ(q))
}
""",
    command="build --profile base",
)


@with_fields
class NameTaken(Diagnostic):
    code = QIR_INTRINSIC
    title = "the name `{name}` would have two meanings in the QIR module"
    label = "this program needs both `{first}` and `{second}` under that name"
    help = "rename the intrinsic; in QIR it goes by its bare name, without its namespace"

    name: str
    first: str
    second: str


@with_fields
class SeveralValues(Diagnostic):
    code = QIR_INTRINSIC
    title = "QIR cannot return all the values of the intrinsic `{name}`"
    label = "an intrinsic returns only `Result`s, or else one `Bool`, `Int` or `Double`"
    help = "split it into one intrinsic for each value"

    name: str


@with_fields
class ReusedAfterCustomMeasurement(Diagnostic):
    code = QIR_INTRINSIC
    title = "the base profile cannot use a qubit again after `{name}` has measured it"
    label = "a qubit is measured here, and used later without a reset"
    help = "reset the qubit first, or build with `--profile adaptive`"

    name: str
