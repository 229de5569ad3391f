"""One trial: the borrow checker's verdict on a program, held against the oracle's."""

from enum import Enum

from qsharp_core import borrow
from qsharp_core.limits import Limits
from support.aliasing_oracle import FAULTS, first_fault, is_supplied
from support.programs import compile_text

_SMALL, _LARGER = 6, 13


class Trial(Enum):
    PROVED = "safe, and accepted with no diagnostic"
    FALSE_ALARM = "safe, and refused as unproven or given a precondition"
    FALSE_FAULT = "safe, and said to clone or to escape"
    REFUTED = "unsafe, and the fault or a precondition is shown"
    UNPROVEN = "unsafe, and refused only as unproven"
    UNSOUND = "unsafe, and accepted"

    @property
    def is_safe(self):
        return self in (Trial.PROVED, Trial.FALSE_ALARM, Trial.FALSE_FAULT)

    @property
    def is_wrong(self):
        return self in (Trial.UNSOUND, Trial.FALSE_FAULT)


def _codes(program):
    return {each.code.name for each in borrow.check(program, Limits()).diagnostics}


def _if_safe(codes):
    if codes.isdisjoint(FAULTS):
        return Trial.FALSE_ALARM if codes else Trial.PROVED
    return Trial.FALSE_FAULT


def _if_unsafe(codes):
    if codes.isdisjoint({*FAULTS, "qubit-precondition"}):
        return Trial.UNPROVEN if codes else Trial.UNSOUND
    return Trial.REFUTED


def _has_faulty_part(program):
    """In a library, an operation that no run of the root reaches is judged on its own."""
    parts = (each for each in program.definitions if each.is_operation)
    return any(first_fault(program, x.name) for x in parts if is_supplied(x.type.param))


def trial(text, root):
    """`root` is the operation that nothing calls."""
    program = compile_text(text)
    codes, fault = _codes(program), first_fault(program, root, _SMALL)
    if codes and not fault and program.entry is None:
        fault = first_fault(program, root, _LARGER)  # the checker speaks of every size
        fault = fault or (not codes.isdisjoint(FAULTS) and _has_faulty_part(program))
    return _if_unsafe(codes) if fault else _if_safe(codes)


def trial_of_safe(text):
    return _if_safe(_codes(compile_text(text)))


def trial_of_unsafe(text):
    return _if_unsafe(_codes(compile_text(text)))
