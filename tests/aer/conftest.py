import pytest

from qsharp_core.backends.aer.states.state import QuantumState


@pytest.fixture
def made(monkeypatch):
    """The names of the kinds of state that a run takes its steps on, in order."""
    names = []

    def noting(state, steps, take=QuantumState.take):
        if names[-1:] != [type(state).__name__]:
            names.append(type(state).__name__)
        return take(state, steps)

    monkeypatch.setattr(QuantumState, "take", noting)
    return names
