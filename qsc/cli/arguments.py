"""The command line's syntax, which is also the text of `--help`."""

import json
import os
from argparse import (
    ArgumentParser,
    ArgumentTypeError,
    HelpFormatter,
    Namespace,
    RawDescriptionHelpFormatter,
)
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NoReturn

from attrs import fields

from qsharp_core.limits import Limits, flag_of
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.version import VERSION

_FORMATS = ("text", "json", "sarif", "github")
_PATH = "a .qs file, or a folder with qsharp.json or a .csproj"
_PATHS = "a .qs file, or a folder to search for projects and loose files"
_EPILOG = """\
examples:
  qsc check .                       prove every project and loose file under this folder
  qsc build Bell.qs -o bell.ll      check, then write QIR
  qsc run Bell.qs --shots 1000      check, then run on Qiskit Aer
  qsc explain qubit-clone           what a diagnostic means

exit status:
  0 success, 1 the program is at fault, 2 bad usage or an unreadable file, 70 a bug in qsc"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(USAGE, message, help=f"see `{self.prog} --help`")


def parse(line: Sequence[str]) -> Namespace:
    """Only the subcommand that `line` names is given its flags, which makes each start quicker."""
    # Without a width argparse asks the terminal, and the import for that is slow.
    width = None if {"-h", "--help"} & set(line) else 100
    parser = _Parser(
        prog="qsc",
        description="Compile Q#, with a proof that no qubit is cloned or used after release.",
        epilog=_EPILOG,
        formatter_class=partial(RawDescriptionHelpFormatter, width=width),
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"qsc {VERSION}")
    parser.set_defaults(format="text", color="auto")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (summary, *groups) in _COMMANDS.items():
        command = subparsers.add_parser(
            name,
            help=summary,
            description=summary,
            formatter_class=partial(HelpFormatter, width=width),
            allow_abbrev=False,
        )
        for add_arguments in groups if name in line else ():
            add_arguments(command)
    return parser.parse_args(line)


def requested_format(line: Sequence[str]) -> str:
    """The format in which to report that `line` cannot be parsed."""
    words = [part for word in line for part in word.split("=", 1)]
    asked = [value for flag, value in pairwise(words) if flag == "--format" and value in _FORMATS]
    return asked[-1] if asked else "text"


def _check(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help=_PATHS)
    parser.add_argument(
        "--contracts", action="store_true", help="print what each operation needs of its callers"
    )
    parser.add_argument(
        "--timings",
        action="store_true",
        help="name the callables that take longest to prove; implies --no-cache",
    )
    parser.add_argument("--sarif", metavar="FILE", help="also write the findings as a SARIF log")


def _build(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", help=_PATH)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="the file to write, or - for standard output (default: NAME.ll or NAME.bc in this "
        "folder; λQ# is printed)",
    )
    parser.add_argument(
        "--profile",
        choices=("auto", "base", "adaptive", "kernels"),
        default="auto",
        help="the QIR profile (default: auto, the declared one or else the weakest that fits)",
    )
    parser.add_argument(
        "--emit",
        choices=("qir", "bitcode", "core"),
        help="QIR text, QIR bitcode or λQ# (default: qir, or bitcode if OUT ends in .bc)",
    )
    parser.add_argument(
        "--qir-version",
        type=int,
        choices=(1, 2),
        default=1,
        help="1 has typed pointers and 2 opaque ones (default: 1)",
    )
    parser.add_argument(
        "--capabilities",
        type=_comma_separated,
        metavar="LIST",
        help="all that the adaptive profile may use, from: branching, int, float, loops, "
        "exits, functions, arrays",
    )


def _run(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", help=_PATH)
    parser.add_argument(
        "--shots", type=_positive, default=1, metavar="N", help="how often to run (default: 1)"
    )


def _test(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help=_PATHS)
    parser.add_argument(
        "-k",
        "--filter",
        default="",
        metavar="PATTERN",
        help="only tests whose qualified name holds PATTERN, in which * and ? are wildcards",
    )
    parser.add_argument("--junit", metavar="FILE", help="also write the results as JUnit XML")


def _verify(parser: ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="FILE", help="QIR, as text or bitcode")
    _allow(parser)


def _draw(parser: ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", help=_PATH)
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="a .png, .svg, .pdf or .txt file (default: print)"
    )


def _explain(parser: ArgumentParser) -> None:
    parser.add_argument("code", nargs="?", metavar="CODE", help="leave it out to list the codes")
    parser.add_argument("--format", choices=_FORMATS, default="text", help="(default: text)")


def _lsp(parser: ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="changes nothing; editors pass it")


def _jobs(parser: ArgumentParser) -> None:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    parser.add_argument(
        "-j",
        "--jobs",
        type=_positive,
        default=cores or 1,
        metavar="N",
        help="how many processes work at once (default: one for each core)",
    )


def _allow(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--allow",
        action="extend",
        type=_comma_separated,
        default=[],
        metavar="CODE",
        help="let findings with this code pass, and count them; may be repeated",
    )


def _program(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--strict", action="store_true", help="also enforce loans, and that measurement consumes"
    )
    _allow(parser)
    parser.add_argument("--deny-warnings", action="store_true", help="fail on any warning")
    parser.add_argument(
        "--no-cache", dest="cache", action="store_false", help="neither read nor write the cache"
    )
    _jobs(parser)
    add = parser.add_argument_group("the program").add_argument
    add("--entry", metavar="EXPR", help="start from this expression, such as 'Search(3)'")
    add("--dialect", choices=("modern", "classic"), help="QDK 1.x or 0.x (default: detected)")
    add(
        "--kernel",
        action="append",
        default=[],
        metavar="NAME",
        help="treat this operation as a quantum kernel; may be repeated",
    )
    add(
        "--dependency",
        action="append",
        type=_assignment,
        default=[],
        metavar="NAME=FOLDER",
        help="a local copy of a dependency, by its name or owner/repository; may be repeated",
    )
    add("--fetch", action="store_true", help="let git get the dependencies that are on GitHub")
    add(
        "--config",
        action="append",
        type=_configured,
        default=[],
        metavar="NAME=VALUE",
        help="what ConfigValue finds under NAME: 3, 0.1, true or text; may be repeated",
    )


def _simulator(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the simulator").add_argument
    add("--seed", type=int, metavar="N", help="make the run repeat exactly")
    add(
        "--method",
        default="auto",
        help="auto, statevector, matrix_product_state or stabilizer (default: auto)",
    )
    add(
        "--noise",
        action="append",
        type=_probability,
        default=[],
        metavar="KIND=P",
        help="depolarizing, bit-flip, phase-flip or loss, with probability P; may be repeated",
    )
    add(
        "--aer-option",
        action="append",
        type=_assignment,
        default=[],
        metavar="KEY=VALUE",
        help="pass an option through to Aer; may be repeated",
    )


def _reporting(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--format", choices=_FORMATS, default="text", help="(default: text)")
    add(
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        help="(default: auto, at a terminal unless NO_COLOR is set)",
    )
    _limits(parser)


def _limits(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("limits").add_argument
    for limit in fields(Limits):
        add(
            flag_of(limit.name),
            dest=limit.name,
            type=_positive,
            default=limit.default,
            metavar="N",
            help=f"{limit.metadata['unit']} (default: {limit.default:,})",
        )


_COMMANDS: dict[str, tuple[str, *tuple[Callable[[ArgumentParser], None], ...]]] = {
    "check": ("Prove that no qubit is cloned or escapes.", _check, _program, _reporting),
    "build": ("Check, then emit QIR.", _build, _program, _reporting),
    "run": ("Check, then run on Qiskit Aer.", _run, _program, _simulator, _reporting),
    "test": ("Run the @Test() callables.", _test, _program, _simulator, _reporting),
    "verify": ("Check QIR from any compiler.", _verify, _jobs, _reporting),
    "draw": ("Check, then draw the circuit.", _draw, _program, _reporting),
    "explain": ("Say what a diagnostic means, with examples.", _explain),
    "lsp": ("Serve an editor over standard input and output.", _lsp, _program, _limits),
}


def _positive(text: str) -> int:
    digits = text.replace(",", "").replace("_", "")
    if not digits.isdecimal() or not 0 < int(digits) < 2**63:
        raise ArgumentTypeError(f"`{text}` is not a whole number from 1 to 2^63 - 1")
    return int(digits)


def _comma_separated(text: str) -> list[str]:
    return [item.strip() for item in text.split(",") if item.strip()]


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name and value):
        raise ArgumentTypeError(f"`{text}` needs a name, `=` and a value")
    return name, value


def _configured(text: str) -> tuple[str, bool | int | float | str]:
    """The value is read as JSON, so `n=3` is an Int and `n="3"` a String. The rest is text."""
    name, written = _assignment(text)
    try:
        value = json.loads(written)
    except (ValueError, RecursionError):
        return name, written
    return name, value if isinstance(value, bool | int | float | str) else written


def _probability(text: str) -> tuple[str, float]:
    kind, _, value = text.replace(":", "=").partition("=")
    try:
        return kind, float(value)
    except ValueError:
        raise ArgumentTypeError(f"`{text}` should read like depolarizing=0.01") from None
