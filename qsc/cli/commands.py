"""One function for each subcommand: turn the flags into a call, and show what comes back.

Each imports the stages that it needs, since imports are most of the time of a short command.
"""

from argparse import Namespace
from collections.abc import Callable, Sequence
from pathlib import Path

from attrs import evolve, fields

from qsharp_core.limits import Limits
from qsharp_core.qsc.checking import check_programs
from qsharp_core.qsc.cli.arguments import parse, requested_format
from qsharp_core.qsc.cli.console import Console
from qsharp_core.qsc.cli.outputs import checked_output, default_stem, deliver, report_file
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.failures import findings_of
from qsharp_core.qsc.files import write_atomically
from qsharp_core.qsc.formats.text import show_contracts, show_timings
from qsharp_core.qsc.inputs.given import given, programs
from qsharp_core.qsc.options import Options, Settings
from qsharp_core.qsc.report import Error, Report, merged, show_summary


def dispatch(line: Sequence[str]) -> int:
    """Carry out the subcommand that `line` names. However that fails, it ends in a report."""
    console = Console(requested_format(line))
    try:
        arguments = parse(line)
        console = Console(arguments.format, arguments.color)
        return _BY_NAME[arguments.command](arguments, console)
    except SystemExit:  # after `--help` or `--version`
        return 0
    except BrokenPipeError:
        raise
    except Exception as error:
        report = error.report if isinstance(error, Error) else Report(findings_of(error))
    finally:
        console.clear_progress()
    try:
        return console.finish(report)
    except InputError as unwritable:  # the console has turned to standard error
        return console.finish(report.failed(findings_of(unwritable)))


def check(arguments: Namespace, console: Console) -> int:
    sarif = report_file(arguments.sarif, "--sarif", console)
    options = _options(arguments)
    options["cache"] &= not arguments.timings  # A proof from the cache would seem to cost nothing.
    try:
        report = check_programs(
            programs(given(arguments.paths, None)),
            Settings.of(options),
            contracts=arguments.contracts,
            on_progress=console.progress(),
        )
    except InputError as error:  # The log is still written, since a later step expects it.
        report = Report(findings_of(error))
    if sarif:
        from qsharp_core.qsc.formats.sarif import show_sarif

        try:
            write_atomically(sarif, show_sarif(report).encode())
        except InputError as error:
            report = evolve(report, diagnostics=report.diagnostics + findings_of(error))
    console.say(show_contracts(report.contracts or {}, console.colour))
    if arguments.timings:
        console.results["timings"] = {name: round(each, 6) for name, each in report.timings.items()}
        console.say(show_timings(report.timings))
    return console.finish(report, show_summary(report, console.colour))


def verify(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc import api

    report = api.verify(
        arguments.paths, allow=arguments.allow, limits=_limits(arguments), jobs=arguments.jobs
    )
    return console.finish(report, show_summary(report, console.colour))


def build(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc import api

    arguments.emit = arguments.emit or (
        "bitcode" if str(arguments.output).endswith(".bc") else "qir"
    )
    output = checked_output(arguments.output, console, binary=arguments.emit == "bitcode")
    built = api.build(
        arguments.path,
        profile=arguments.profile,
        emit=arguments.emit,
        qir_version=arguments.qir_version,
        capabilities=arguments.capabilities,
        **_options(arguments),
    )
    if output is None and built.profile is not None:
        output = default_stem(built.report) + (".bc" if arguments.emit == "bitcode" else ".ll")
    console.results["profile"] = built.profile
    written = deliver(built.content, output, console)
    status = console.finish(built.report)
    if built.profile is not None:
        allowed = f", {built.report.allowed:,} allowed" if built.report.allowed else ""
        console.remark(f"wrote {written} for the {built.profile} profile{allowed}\n")
    return status


def run(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc import api
    from qsharp_core.qsc.formats.histogram import show_histogram

    messages: list[str] = []
    console.results |= {"shots": arguments.shots, "counts": {}, "messages": messages}

    def on_message(message: str) -> None:
        messages.append(message)
        console.say(message + "\n")

    show = console.progress()
    outcome = api.run(
        arguments.path,
        shots=arguments.shots,
        seed=arguments.seed,
        method=arguments.method,
        noise=dict(arguments.noise),
        aer_options=dict(arguments.aer_option),
        on_message=on_message,
        on_progress=(lambda done, shots: show(done, shots, "shots")) if show else None,
        **_options(arguments),
    )
    console.results["counts"] = dict(sorted(outcome.counts.items()))
    if outcome.shots == 1:
        return console.finish(outcome.report, f"{min(outcome.counts)}\n")
    return console.finish(outcome.report, show_histogram(outcome.counts, console.block))


def test(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc.formats.junit import show_junit
    from qsharp_core.qsc.formats.results import listed, show_results, show_tally
    from qsharp_core.qsc.running import Simulation
    from qsharp_core.qsc.testing import run_suites

    junit = report_file(arguments.junit, "--junit", console)
    simulation = Simulation(
        1, arguments.seed, arguments.method, dict(arguments.noise), dict(arguments.aer_option)
    )
    settings = Settings.of(_options(arguments))
    units = programs(given(arguments.paths, None))
    suites = run_suites(units, settings, simulation, arguments.filter, console.progress())
    report = merged(suite.with_failures() for suite in suites)
    if report.ok and not any(suite.results for suite in suites):
        matching = f" matches `{arguments.filter}`" if arguments.filter else " was found"
        raise InputError(USAGE, f"no `@Test()` callable{matching}")
    if junit is not None:
        write_atomically(junit, show_junit(suites).encode())
    console.results["tests"] = listed(suites)
    console.say(show_results(suites, console.colour))
    return console.finish(report, show_tally(suites, console.colour))


def draw(arguments: Namespace, console: Console) -> int:
    import shutil

    from qsharp_core.backends import circuit
    from qsharp_core.qsc.building import build_circuit
    from qsharp_core.qsc.pipeline import Compilation

    output = checked_output(arguments.output, console)
    suffix = Path(output or "").suffix.lower().removeprefix(".")
    kind = "text" if suffix in ("", "txt") else suffix
    if kind not in circuit.FORMATS:
        raise InputError(USAGE, f"cannot draw a .{kind} file", help="use .png, .svg, .pdf or .txt")
    compilation = Compilation.of(arguments.path, None, _options(arguments))
    compilation.on_progress = console.progress()
    width = shutil.get_terminal_size((100, 0)).columns

    def job() -> bytes:
        try:
            return circuit.draw(build_circuit(compilation), kind, width=width)
        except circuit.CannotDraw as refusal:
            raise InputError(USAGE, str(refusal)) from None

    deliver(compilation.perform(job), output, console)
    return console.finish(compilation.report)


def explain(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc.catalogue import codes, described, explanation, listing, look_up

    code = None if arguments.code is None else look_up(arguments.code)
    console.results["codes"] = list(map(described, [code] if code else codes().values()))
    return console.finish(Report(), explanation(code) if code else listing())


def lsp(arguments: Namespace, console: Console) -> int:
    from qsharp_core.qsc.lsp import serve

    options = _options(arguments)
    Settings.of(options)  # A bad flag is reported now, and not at each keystroke.
    return serve(options)


_BY_NAME: dict[str, Callable[[Namespace, Console], int]] = {
    command.__name__: command for command in (check, build, run, test, verify, draw, explain, lsp)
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
        config=dict(arguments.config),
        deny_warnings=arguments.deny_warnings,
        cache=arguments.cache,
        fetch=arguments.fetch,
        jobs=arguments.jobs,
    )


def _limits(arguments: Namespace) -> Limits:
    return Limits(**{limit.name: getattr(arguments, limit.name) for limit in fields(Limits)})
