"""`qsc build` and `qsc draw`: check, evaluate for a target, and hand the residual to a backend."""

from collections.abc import Iterable
from contextlib import suppress
from enum import StrEnum
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from attrs import evolve

from qsharp_core.backends import qir
from qsharp_core.backends.qir import Profile
from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.configuration import Configuration, configuration_of
from qsharp_core.partial import TooLarge, residualize
from qsharp_core.partial.checks import QUBIT_FAULTS
from qsharp_core.partial.residual import Capability, Residual, Target
from qsharp_core.program import Program
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.pipeline import Compilation

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

__all__ = ["Emit", "Profile", "build_circuit", "build_core", "build_module"]

_CAPABILITIES = {
    "branching": (Capability.BRANCHING, "Adaptive"),
    "int": (Capability.INTEGERS, "IntegerComputations"),
    "float": (Capability.FLOATS, "FloatingPointComputations"),
    "loops": (Capability.LOOPS, "BackwardsBranching"),
    "exits": (Capability.EXITS, None),
    "functions": (Capability.FUNCTIONS, "CallSupport"),
    "arrays": (Capability.TABLES, "StaticSizedArrays"),
}
"""What each word of `--capabilities` lets a module do, and its name in `@Config` if it has one."""

_NARROW_PROFILES = {"adaptive_ri": ("int",), "adaptive_rif": ("int", "float")}
"""The capabilities of the profiles that a program can declare, and `--profile` has no name for."""


class Emit(StrEnum):
    QIR = "qir"
    BITCODE = "bitcode"
    CORE = "core"


class BuiltModule(NamedTuple):
    content: bytes
    profile: Profile


class _Evaluated(NamedTuple):
    program: Program
    residual: Residual


def build_core(compilation: Compilation, profile: Profile) -> bytes:
    from qsharp_core.printer import show_definitions
    from qsharp_core.strict.lifetimes import lifetimes

    program = compilation.elaborate(None if profile is Profile.AUTO else _configuration(profile))
    compilation.prove(program)
    return show_definitions(program.definitions, lifetimes(program.definitions)).encode()


def build_module(
    compilation: Compilation,
    profile: Profile,
    capabilities: Iterable[str] | None,
    version: int,
    bitcode: bool,
) -> BuiltModule:
    """A profile that the program declares stands in for `AUTO`, unless `capabilities` are given."""
    words = None if capabilities is None else _checked(capabilities, profile)
    declared = _declared(compilation) if profile is Profile.AUTO and words is None else None
    if declared:
        profile = Profile.BASE if declared == "base" else Profile.ADAPTIVE
        words = _NARROW_PROFILES.get(declared)

    able = None if words is None else _able(words)
    target = qir.target(profile, capabilities=able, kernels=compilation.settings.kernels)
    if declared:
        target = evolve(target, name=f"the declared {declared} profile")
    configuration = _configuration(profile, words)
    if profile is Profile.AUTO:
        program, residual = _in_weakest_profile(compilation, configuration, target)
    else:
        program, residual = _proved(compilation, configuration, target)
    compilation.record(residual.dropped_checks, program)
    profile = qir.resolve(profile, residual)
    return BuiltModule(
        qir.emit(residual, profile=profile, version=version, bitcode=bitcode), profile
    )


def build_circuit(compilation: Compilation) -> "QuantumCircuit":
    from qsharp_core.backends import circuit

    program = _elaborated(compilation, _declared(compilation) or "adaptive")
    entry = compilation.entry(program)
    compilation.prove(program, roots=[entry])
    residual = residualize(program, entry, circuit.TARGET, compilation.settings.limits)
    compilation.record(residual.dropped_checks, program)
    return circuit.to_circuit(residual)


def _declared(compilation: Compilation) -> str | None:
    """The profile that the program declares. `Unrestricted` names no hardware, so it is none."""
    declared = compilation.declared_profile
    return None if declared == "unrestricted" else declared


def _in_weakest_profile(
    compilation: Compilation, configuration: str | Configuration, adaptive: Target
) -> _Evaluated:
    """Base, unless Adaptive is needed, keeps a check that Base drops, or shortens a large program.

    Base is tried on the program as `@Config(Base)` has it, since that form may do without a branch.
    """
    try:
        as_base = compilation.elaborate("base")
    except Rejected:
        return _proved(compilation, configuration, adaptive)

    @cache
    def in_adaptive() -> _Evaluated:
        # A clone in the user's Base form is a fault in the program, whichever form is built.
        if not _places(as_base) <= _places(compilation.elaborate(configuration)):
            compilation.prove(as_base)
        return _proved(compilation, configuration, adaptive)

    try:
        base = _fitted_to_base(compilation, as_base, only_if_small=True)
    except TooLarge:
        with suppress(Rejected):
            if in_adaptive().residual.uses & (Capability.LOOPS | Capability.FUNCTIONS):
                return in_adaptive()
        base = _fitted_to_base(compilation, as_base, only_if_small=False)
    if base is None:
        return in_adaptive()
    if base.dropped_checks:
        with suppress(Rejected):
            if len(in_adaptive().residual.dropped_checks) < len(base.dropped_checks):
                return in_adaptive()
    compilation.prove(as_base)
    return _Evaluated(as_base, base)


def _fitted_to_base(
    compilation: Compilation, program: Program, *, only_if_small: bool
) -> Residual | None:
    """None if the program does not fit Base. A clone or an escape is reported instead."""
    try:
        return _residual(compilation, program, qir.target(Profile.BASE), only_if_small)
    except Rejected as rejected:
        if rejected.diagnostics[0].code not in QUBIT_FAULTS:
            return None
        compilation.prove(program)  # The checker explains a fault better than a run does.
        raise


def _places(program: Program) -> set[tuple[str, int]]:
    """Where the user's callables are declared, which tells one `@Config` form from another."""
    return {(each.span.source.name, each.span.start) for each in program.definitions}


def _proved(
    compilation: Compilation, configuration: str | Configuration, target: Target
) -> _Evaluated:
    program = _elaborated(compilation, configuration)
    compilation.prove(program)
    return _Evaluated(program, _residual(compilation, program, target))


def _elaborated(compilation: Compilation, configuration: str | Configuration) -> Program:
    """A kernel cannot branch, so beside one the library takes the forms that it has for Base."""
    chosen = configuration_of(configuration)
    program = compilation.elaborate(chosen)
    if chosen.capabilities and compilation.has_kernels(program):
        return compilation.elaborate(evolve(chosen, library_as_base=True))
    return program


def _residual(
    compilation: Compilation, program: Program, target: Target, only_if_small: bool = False
) -> Residual:
    entry, limits = compilation.entry(program), compilation.settings.limits
    return residualize(program, entry, target, limits, only_if_small=only_if_small)


def _configuration(profile: Profile, words: Iterable[str] | None = None) -> str | Configuration:
    """What `@Config` sees of the target."""
    if words is None:
        return "base" if profile is Profile.BASE else "adaptive"
    return Configuration.adaptive(filter(None, (_CAPABILITIES[word][1] for word in words)))


def _able(words: Iterable[str]) -> Capability:
    able = Capability.NONE
    for word in words:
        able |= _CAPABILITIES[word][0]
    return able


def _checked(capabilities: Iterable[str], profile: Profile) -> tuple[str, ...]:
    if profile not in (Profile.AUTO, Profile.ADAPTIVE):
        raise InputError(USAGE, f"capabilities narrow the adaptive profile, not the {profile} one")
    words = tuple(capabilities)
    for word in words:
        if word not in _CAPABILITIES:
            known = ", ".join(_CAPABILITIES)
            raise InputError(USAGE, f"there is no capability `{word}`", help=f"choose from {known}")
    return words
