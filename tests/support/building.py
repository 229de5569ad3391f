"""Q# text to QIR and to circuits, for tests."""

from qsharp_core.backends import circuit, qir
from qsharp_core.limits import Limits
from qsharp_core.partial import residualize
from support.programs import compile_text


def residual_of(text, target):
    program = compile_text(text)
    return residualize(program, program.entry, target, Limits())


def build(text, profile="auto", *, capabilities=None, **options):
    """The options are those of `qir.emit`."""
    profile = qir.Profile(profile)
    residual = residual_of(text, qir.target(profile, capabilities=capabilities))
    return qir.emit(residual, profile=profile, **options)


def circuit_of(text):
    return circuit.to_circuit(residual_of(text, circuit.TARGET))
