"""One trial: the borrow checker's verdict on a program, held against the oracle's."""

from enum import Enum
from functools import partial

from qsharp_core import borrow
from qsharp_core.diagnostics import Severity
from qsharp_core.elaborate import elaborate
from qsharp_core.limits import Limits
from qsharp_core.program import Mark
from support.aliasing_oracle import FAULTS, first_fault, is_supplied
from support.programs import compile_text, package_of

_SMALL, _LARGER = 6, 13


class Trial(Enum):
    PROVED = "safe, and accepted with no diagnostic"
    FALSE_ALARM = "safe, and refused as unproven or given a precondition"
    FALSE_FAULT = "FALSE ERROR: safe, and said to clone or to escape"
    REFUTED = "unsafe, and the fault or a precondition is shown"
    UNPROVEN = "unsafe, and reported only as unproven"
    ONLY_WARNED = "UNSAFE ACCEPTED: an entry point or a test faults, and there are only warnings"
    UNSOUND = "UNSAFE ACCEPTED: no error and no warning"

    @property
    def is_safe(self):
        return self in (Trial.PROVED, Trial.FALSE_ALARM, Trial.FALSE_FAULT)

    @property
    def is_wrong(self):
        return self in (Trial.UNSOUND, Trial.ONLY_WARNED, Trial.FALSE_FAULT)


class Truth:
    """What the oracle says of one generated program.

    `answers` holds what it has said so far, by question, and may come from an earlier sweep.
    """

    def __init__(self, generated, answers=None):
        self._generated = generated
        self.program = compile_text(generated.text)
        self.answers = dict(answers or {})

    def faults_when_closed(self):
        """Whether a run of the entry point or of a test faults."""
        return self._answer("closed", lambda: _faults(self.program, _closed(self.program), _SMALL))

    def faults_alone(self, size=_SMALL):
        """Whether a callable that is judged on its own faults, on up to `size` qubits."""
        return self._answer(str(size), lambda: _faults(self.program, self._generated.judged, size))

    def faults_where_unreached(self):
        """Whether a callable that none of those runs enters faults on its own.

        Its only call may be in dead code, so the checker may judge it and need not.
        """
        return self._answer("unreached", lambda: _faults(self.program, self._unreached(), _SMALL))

    def _answer(self, question, find):
        if question not in self.answers:
            self.answers[question] = find()
        return self.answers[question]

    def _unreached(self):
        """A definition is lowered only when it first runs, which shows the ones that never do."""
        program = elaborate(package_of({"Test.qs": self._generated.text}))
        unreached = {each.name for each in program.definitions if is_supplied(each.type.param)}

        def lower(name, original):
            unreached.discard(name)
            return original()

        for each in program.definitions:
            each.elaborate = partial(lower, each.name, each.elaborate)
        _faults(program, [*_closed(program), *self._generated.judged], _SMALL)
        return sorted(unreached)


def _closed(program):
    return [x.name for x in program.definitions if x is program.entry or Mark.TEST in x.marks]


def _faults(program, names, size):
    return any(first_fault(program, name, size) for name in names)


def _diagnostics(program):
    return borrow.check(program, Limits()).diagnostics


def _codes(diagnostics):
    return {each.code.name for each in diagnostics}


def _if_safe(codes):
    if codes.isdisjoint(FAULTS):
        return Trial.FALSE_ALARM if codes else Trial.PROVED
    return Trial.FALSE_FAULT


def _if_unsafe(codes):
    if codes.isdisjoint({*FAULTS, "qubit-precondition"}):
        return Trial.UNPROVEN if codes else Trial.UNSOUND
    return Trial.REFUTED


def trial(truth):
    diagnostics = _diagnostics(truth.program)
    codes = _codes(diagnostics)
    if truth.faults_when_closed():
        is_refused = any(each.severity is Severity.ERROR for each in diagnostics)
        return Trial.ONLY_WARNED if codes and not is_refused else _if_unsafe(codes)
    # The checker speaks of every size, so the oracle looks further before it calls an alarm false.
    if truth.faults_alone() or (codes and truth.faults_alone(_LARGER)):
        return _if_unsafe(codes)
    if not codes.isdisjoint(FAULTS) and truth.faults_where_unreached():
        return Trial.REFUTED
    return _if_safe(codes)


def trial_of_safe(text):
    return _if_safe(_codes(_diagnostics(compile_text(text))))


def trial_of_unsafe(text):
    return _if_unsafe(_codes(_diagnostics(compile_text(text))))
