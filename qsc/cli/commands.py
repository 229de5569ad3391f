"""One function for each subcommand: turn the flags into a call, and show what comes back."""

import shutil
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from attrs import fields

from qsharp_core.limits import Limits
from qsharp_core.qsc import api
from qsharp_core.qsc.cli.console import Console
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.files import write_atomically
from qsharp_core.qsc.formats.style import printable
from qsharp_core.qsc.formats.text import show_contracts, show_summary
from qsharp_core.qsc.inputs.discovery import MANIFEST
from qsharp_core.qsc.inputs.given import given, programs
from qsharp_core.qsc.options import Options, Settings
from qsharp_core.qsc.report import Report, merged
from qsharp_core.qsc.stack import on_deep_stack
from qsharp_core.qsc.workers import map_in_order

_INPUTS = (".qs", ".qsc", ".csproj")


def check(arguments: Namespace, console: Console) -> int:
    report = api.check(
        arguments.paths, contracts=arguments.contracts, jobs=arguments.jobs, **_options(arguments)
    )
    console.say(show_contracts(report.contracts or {}, console.colour))
    return console.finish(report, show_summary(report, console.colour))


def verify(arguments: Namespace, console: Console) -> int:
    report = api.verify(
        arguments.paths, allow=arguments.allow, limits=_limits(arguments), jobs=arguments.jobs
    )
    return console.finish(report, show_summary(report, console.colour))


def build(arguments: Namespace, console: Console) -> int:
    output = _output(arguments.output)
    arguments.emit = arguments.emit or ("bitcode" if str(output).endswith(".bc") else "qir")
    if arguments.emit == "bitcode" and output == "-" and not console.is_text:
        raise InputError(USAGE, f"bitcode cannot share standard output with {console.format}")
    built = api.build(
        arguments.path,
        profile=arguments.profile,
        emit=arguments.emit,
        qir_version=arguments.qir_version,
        capabilities=arguments.capabilities,
        **_options(arguments),
    )
    if output is None and built.profile is not None:
        output = _name_of(built.report) + (".bc" if arguments.emit == "bitcode" else ".ll")
    console.results["profile"] = built.profile
    written = _deliver(built.content, output, console)
    status = console.finish(built.report)
    if built.profile is not None:
        allowed = f", {built.report.allowed:,} allowed" if built.report.allowed else ""
        console.remark(f"wrote {written} for the {built.profile} profile{allowed}\n")
    return status


def run(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc.formats.histogram import show_histogram

    messages: list[str] = []
    console.results |= {"shots": arguments.shots, "counts": {}, "messages": messages}

    def on_message(message: str) -> None:
        messages.append(message)
        console.say(message + "\n")

    outcome = api.run(
        arguments.path,
        shots=arguments.shots,
        seed=arguments.seed,
        method=arguments.method,
        noise=dict(arguments.noise),
        aer_options=dict(arguments.aer_option),
        on_message=on_message,
        on_progress=console.progress(),
        **_options(arguments),
    )
    console.results["counts"] = dict(sorted(outcome.counts.items()))
    shown = f"{min(outcome.counts)}\n" if outcome.shots == 1 else show_histogram(outcome.counts)
    return console.finish(outcome.report, shown)


def test(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc.formats.junit import show_junit
    from qsharp_core.qsc.formats.results import listed, show_results, show_tally
    from qsharp_core.qsc.running import Simulation
    from qsharp_core.qsc.testing import run_suite

    junit = _output(arguments.junit)
    simulation = Simulation(
        1, arguments.seed, arguments.method, dict(arguments.noise), dict(arguments.aer_option)
    )
    settings = Settings.of(_options(arguments))
    job = partial(run_suite, settings=settings, simulation=simulation, pattern=arguments.filter)
    suites = map_in_order(job, programs(given(arguments.paths, None)), arguments.jobs)
    report = merged(suite.with_failures() for suite in suites)
    if report.ok and not any(suite.results for suite in suites):
        matching = f" matches `{arguments.filter}`" if arguments.filter else " was found"
        raise InputError(USAGE, f"no `@Test()` callable{matching}")
    if junit is not None:
        write_atomically(Path(junit), show_junit(suites).encode())
    console.results["tests"] = listed(suites)
    console.say(show_results(suites, console.colour))
    return console.finish(report, show_tally(suites, console.colour))


def draw(arguments: Namespace, console: Console) -> int:
    from qsharp_core.backends import circuit

    output = _output(arguments.output)
    suffix = Path(output or "").suffix.lower().removeprefix(".")
    kind = "text" if suffix in ("", "txt") else suffix
    if kind not in circuit.FORMATS:
        raise InputError(USAGE, f"cannot draw a .{kind} file", help="use .png, .svg, .pdf or .txt")
    drawn = api.to_qiskit(arguments.path, **_options(arguments))
    width = shutil.get_terminal_size((100, 0)).columns
    try:
        picture = on_deep_stack(lambda: circuit.draw(drawn, kind, width=width))
    except circuit.CannotDraw as refusal:
        raise InputError(USAGE, str(refusal)) from None
    _deliver(picture, output, console)
    return console.finish(Report())


def explain(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc.catalogue import explanation, listing

    console.say(listing() if arguments.code is None else explanation(arguments.code))
    return 0


BY_NAME: dict[str, Callable[[Namespace, Console], int]] = {
    command.__name__: command for command in (check, build, run, test, verify, draw, explain)
}


def _options(arguments: Namespace) -> Options:
    return Options(
        entry=arguments.entry,
        dialect=arguments.dialect,
        strict=arguments.strict,
        allow=arguments.allow,
        kernels=arguments.kernel,
        dependencies=dict(arguments.dependency),
        limits=_limits(arguments),
    )


def _limits(arguments: Namespace) -> Limits:
    return Limits(**{limit.name: getattr(arguments, limit.name) for limit in fields(Limits)})


def _output(name: str | None) -> str | None:
    """`name`, unless writing there could destroy a program."""
    target = Path(name or "").resolve()
    if target.is_file() and (target.suffix.lower() in _INPUTS or target.name == MANIFEST):
        raise InputError(USAGE, f"refusing to overwrite the source file `{name}`")
    return name


def _name_of(report: Report) -> str:
    """What an output is called by default: after the file, or after the project."""
    unit = Path(next(iter(report.programs))).resolve()
    return unit.parent.name if unit.name == MANIFEST else unit.stem


def _deliver(content: bytes, output: str | None, console: Console) -> str:
    """Write to the file `output`, or else to standard output, and say where."""
    if output is not None and output != "-":
        write_atomically(Path(output), content)
        console.results["output"] = output
        return printable(output)
    if console.is_text:
        console.product(content)
    else:
        console.results["text"] = content.decode()
    return "standard output"
