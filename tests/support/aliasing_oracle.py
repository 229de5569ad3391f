"""The truth about a small program, found by running it in every way that it can run.

The evaluator's guard meets each obligation as it arises, and shares no code with the borrow
checker. The machine here has no quantum state: a measurement is a choice, as a random draw is.
"""

from itertools import count

from qsharp_core import types
from qsharp_core.constants import Result
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.errors import Fault, ProgramFailed
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.limits import Limits

FAULTS = "qubit-clone", "qubit-escape"


class Odometer:
    """Gives the choices of one run after another, until every sequence has been given."""

    def __init__(self):
        self._wheels = []
        self._next = 0

    def choose(self, options):
        if self._next == len(self._wheels):
            self._wheels.append(options)
        self._next += 1
        return self._wheels[self._next - 1][0]

    def advance(self):
        self._next = 0
        while self._wheels:
            if left := self._wheels.pop()[1:]:
                self._wheels.append(left)
                return True
        return False


class ChoosingMachine:
    def __init__(self, choose):
        self._choose = choose
        self.ids = count()
        self.messages = []

    def allocate(self, size):
        return [next(self.ids) for _ in range(size)]

    def measure(self, qubit, reset):
        return self._choose((Result.ZERO, Result.ONE))

    def intrinsic(self, name, operands):
        if name == "Message":
            self.messages += operands
        if name == "DumpRegister":
            distinct_ids(*operands)
        if name != "DrawRandomInt":
            return ()
        low, high = operands
        if low > high:
            raise Fault(ProgramFailed, "nothing to draw from")
        return self._choose(range(low, high + 1))

    def release(self, *operands):
        pass

    gate = reset = release


class Runner:
    """Runs the operation `name`, with `choose` to pick each argument and each outcome.

    The arguments are distinct qubits, registers of up to `size`, and integers from -2 to `size`.
    """

    def __init__(self, program, name, size, choose):
        (self._root,) = (each for each in program.definitions if each.name.endswith(name))
        self._size, self._choose = size, choose
        self.machine = ChoosingMachine(choose)
        self._evaluator = Evaluator(self.machine, Limits())

    def run(self):
        """The code of the obligation that this run breaks, or None."""
        self.machine.ids = count()
        closure, argument = self._evaluator.closure(self._root), self._any(self._root.type.param)
        try:
            self._evaluator.apply(closure, argument)
        except Rejected as rejected:
            code = rejected.diagnostics[0].code.name
            assert code != "limit", "the program does not end"
            return code if code in FAULTS else None
        return None

    def _any(self, type_):
        match type_:
            case types.UNIT:
                return ()
            case types.INT:
                return self._choose(range(-2, self._size + 1))
            case types.BOOL:
                return self._choose((False, True))
            case types.QREF:
                return self._evaluator.allocate(1, None)[0]
            case types.Array(types.QREF):
                return self._evaluator.allocate(self._choose(range(self._size + 1)), None)
        return tuple(map(self._any, type_.items))


def is_supplied(type_):
    """Whether a `Runner` can make arguments of this type."""
    if isinstance(type_, types.Product):
        return all(map(is_supplied, type_.items))
    return type_ in (types.UNIT, types.INT, types.BOOL, types.QREF, types.Array(types.QREF))


def first_fault(program, name, size=6):
    """The code of an obligation that some run of the operation `name` breaks, or None."""
    odometer = Odometer()
    runner = Runner(program, name, size, odometer.choose)
    while not (fault := runner.run()) and odometer.advance():
        pass
    return fault
