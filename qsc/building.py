"""`qsc build` and `qsc draw`: check, evaluate for a target, and hand the residual to a backend."""

from collections.abc import Iterable
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple

from qsharp_core.backends import qir
from qsharp_core.backends.qir import Profile
from qsharp_core.diagnostics import Rejected
from qsharp_core.partial import residualize
from qsharp_core.partial.residual import Capability, Residual, Target
from qsharp_core.program import Program
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.pipeline import Compilation

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

__all__ = ["Emit", "Profile", "build_circuit", "build_core", "build_module"]

_CAPABILITIES = {
    "branching": Capability.BRANCHING,
    "int": Capability.INTEGERS,
    "float": Capability.FLOATS,
    "loops": Capability.LOOPS,
    "exits": Capability.EXITS,
}


class Emit(StrEnum):
    QIR = "qir"
    BITCODE = "bitcode"
    CORE = "core"


class Module(NamedTuple):
    content: bytes
    profile: Profile


def build_core(compilation: Compilation, profile: Profile) -> bytes:
    from qsharp_core.printer import show_definitions
    from qsharp_core.strict.lifetimes import lifetimes

    program = compilation.elaborate("unrestricted" if profile is Profile.AUTO else _config(profile))
    compilation.prove(program)
    return show_definitions(program.definitions, lifetimes(program.definitions)).encode()


def build_module(
    compilation: Compilation,
    profile: Profile,
    capabilities: Iterable[str] | None,
    version: int,
    bitcode: bool,
) -> Module:
    chosen = None if capabilities is None else _capabilities(capabilities, profile)
    residual = _as_base(compilation) if profile is Profile.AUTO else None
    if residual is None:
        target = qir.target(profile, capabilities=chosen, kernels=compilation.settings.kernels)
        residual = _residual(compilation, _config(profile), target)
    profile = qir.resolve(profile, residual)
    return Module(qir.emit(residual, profile=profile, version=version, bitcode=bitcode), profile)


def _config(profile: Profile) -> str:
    """What `@Config` sees of the profile."""
    return "base" if profile is Profile.BASE else "adaptive"


def _as_base(compilation: Compilation) -> Residual | None:
    """The program as `@Config(Base)` has it, if that fits: it may do without a branch."""
    try:
        program = compilation.elaborate("base")
        residual = _evaluated(compilation, program, qir.target(Profile.BASE))
    except Rejected:
        return None
    compilation.prove(program)
    return residual


def _capabilities(names: Iterable[str], profile: Profile) -> Capability:
    if profile not in (Profile.AUTO, Profile.ADAPTIVE):
        raise InputError(USAGE, f"capabilities narrow the adaptive profile, not the {profile} one")
    chosen = Capability.NONE
    for name in names:
        if name not in _CAPABILITIES:
            known = ", ".join(_CAPABILITIES)
            raise InputError(USAGE, f"there is no capability `{name}`", help=f"choose from {known}")
        chosen |= _CAPABILITIES[name]
    return chosen


def build_circuit(compilation: Compilation) -> "QuantumCircuit":
    from qsharp_core.backends import circuit

    return circuit.to_circuit(_residual(compilation, "adaptive", circuit.TARGET))


def _residual(compilation: Compilation, configuration: str, target: Target) -> Residual:
    program = compilation.elaborate(configuration)
    if configuration == "adaptive" and compilation.has_kernels(program):
        program = compilation.elaborate("kernels")
    compilation.prove(program)
    return _evaluated(compilation, program, target)


def _evaluated(compilation: Compilation, program: Program, target: Target) -> Residual:
    return residualize(program, compilation.entry(program), target, compilation.settings.limits)
