"""Bounds on the input, set far above real use, so that no program hangs qsc or exhausts memory."""

from attrs import field, fields_dict, frozen

from qsharp_core.diagnostics import Code, Diagnostic, Rejected, with_fields
from qsharp_core.source import Span

LIMIT = Code(
    "limit",
    "The input is past a documented limit. The limits on file size, nesting, call depth, "
    "unrolling and qubits stop a runaway program early; each has a `--max-` flag that raises it.",
    failing="""\
function Forever(n : Int) : Int { Forever(n + 1) + 1 }
function Main() : Int { Forever(0) }
""",
    mended="""\
function UpToTen(n : Int) : Int { n < 10 ? UpToTen(n + 1) + 1 | 0 }
function Main() : Int { UpToTen(0) }
""",
    command="run",
)


@with_fields
class LimitExceeded(Diagnostic):
    code = LIMIT
    title = "past the limit of {bound:,} {unit}"
    help = "if this is intended, raise the limit with `{flag}`"

    bound: int
    unit: str
    flag: str


@frozen(kw_only=True)
class Limits:
    """How much qsc takes on before it answers with a `limit` error."""

    file_size: int = field(default=64_000_000, metadata={"unit": "bytes in a file"})
    nesting: int = field(default=1_000, metadata={"unit": "levels of nesting"})
    call_depth: int = field(default=20_000, metadata={"unit": "nested calls"})
    unroll: int = field(default=5_000_000, metadata={"unit": "unrolled steps"})
    qubits: int = field(default=1_000_000, metadata={"unit": "qubits"})

    def exceeded(self, name: str, span: Span) -> Rejected:
        """The error to raise where the limit called `name` is passed."""
        unit = fields_dict(Limits)[name].metadata["unit"]
        return Rejected(LimitExceeded(span, getattr(self, name), unit, flag_of(name)))


def flag_of(limit: str) -> str:
    return "--max-" + limit.replace("_", "-")
