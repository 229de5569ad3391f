"""The truth about a small program, found by running it in every way that it can run.

The evaluator's guard meets each obligation as it arises, and shares no code with the borrow
checker. The machine here has no quantum state: a measurement is a choice, as a random draw is.

A callable is run as docs/guarantee.md says that it is judged on its own: in each functor form, on
arguments whose qubits all differ, with `Qubit` for each type parameter. Any callable in its result
is then run in the same way.
"""

from itertools import count

from qsharp_core import types
from qsharp_core.constants import Result
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.errors import Fault, ProgramFailed
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.evaluate.values import qubits_in
from qsharp_core.limits import Limits

FAULTS = "qubit-clone", "qubit-escape"

_DOUBLES = 0.5, 2.5
_MOST_CONTROLS = 2
_MOST_ITEMS = 2
"""In an array that is no register. Its items take few values too, since the cases multiply."""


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


class DemandingCallable:
    """The callable argument that asks the most of its caller, yet is safe on distinct qubits.

    An operation acts at once on all that it is given, controls included, and on all that it has
    captured. A callable that it returns has captured all of that.
    """

    def __init__(self, arrow, captured=()):
        self._arrow, self._captured = arrow, captured

    def inverted(self):
        return self

    controlled = inverted

    def run(self, depth, argument, inherited=False):
        qubits, result = (*self._captured, *qubits_in(argument)), self._arrow.result
        if isinstance(result, types.Cmd):
            distinct_ids(qubits)
            result = result.result
        return self._result(result, qubits)

    def _result(self, type_, qubits):
        match type_:
            case types.Arrow():
                return DemandingCallable(type_, qubits)
            case types.Product(items):
                return tuple(self._result(item, qubits) for item in items)
        return {types.UNIT: (), types.DOUBLE: _DOUBLES[0]}[type_]


class Runner:
    """Runs the callable `name`, with `choose` to pick each form, argument and outcome.

    Registers have up to `size` qubits, and integers go from -2 to `size`.
    """

    def __init__(self, program, name, size, choose):
        (self._root,) = (each for each in program.definitions if each.name == name)
        self._size, self._choose = size, choose
        self.machine = ChoosingMachine(choose)
        self._evaluator = Evaluator(self.machine, Limits())
        bindings = dict.fromkeys(self._root.type_params, types.QREF)
        self._closure = self._evaluator.closure(self._root, tuple(bindings.values()))
        self._type = types.substitute(self._root.type, bindings)

    def run(self):
        """The code of the obligation that this run breaks, or None."""
        self.machine.ids = count()
        try:
            with self._evaluator.reporting(self._root.span):
                self._use(self._closure, self._type)
        except Rejected as rejected:
            code = rejected.diagnostics[0].code.name
            assert code != "limit", "the program does not end"
            return code if code in FAULTS else None
        return None

    def _use(self, value, type_):
        """Do one of the things that a caller elsewhere could do with `value`."""
        match type_:
            case types.QREF:
                distinct_ids([value])
            case types.Cmd(result):
                self._use(value, result)
            case types.Array(item) if value and types.may_hold_qubits(item):
                self._use(self._choose(value), item)
            case types.Product(items) if types.may_hold_qubits(type_):
                self._use(*self._choose(list(zip(value, items, strict=True))))
            case types.Arrow(param, result, functors):
                argument = self._any(param, self._size)
                if types.Functors.ADJ in functors and self._choose((False, True)):
                    value = value.inverted()
                if types.Functors.CTL in functors and self._choose((False, True)):
                    value = value.controlled()
                    argument = self._any(types.QUBITS, _MOST_CONTROLS), argument
                self._use(value.run(0, argument), result)

    def _any(self, type_, size):
        match type_:
            case types.UNIT:
                return ()
            case types.INT:
                return self._choose(range(-2, size + 1))
            case types.BOOL:
                return self._choose((False, True))
            case types.DOUBLE:
                return self._choose(_DOUBLES)
            case types.QREF:
                return self._evaluator.allocate(1, None)[0]
            case types.QUBITS:
                return self._evaluator.allocate(self._choose(range(size + 1)), None)
            case types.Array(item):
                length = self._choose(range(_MOST_ITEMS + 1))
                return [self._any(item, size // 2) for _ in range(length)]
            case types.Arrow():
                return DemandingCallable(type_)
        return tuple(self._any(item, size) for item in type_.items)


def is_supplied(type_):
    """Whether a `Runner` can make arguments of this type."""
    match type_:
        case types.Product(items):
            return all(map(is_supplied, items))
        case types.Array(item):
            return is_supplied(item)
        case types.Arrow(_, result):
            return result == types.Cmd(types.UNIT)
    basic = types.UNIT, types.INT, types.BOOL, types.DOUBLE, types.QREF
    return type_ in basic or isinstance(type_, types.TypeVar)


def first_fault(program, name, size=6):
    """The code of an obligation that some run of the callable `name` breaks, or None."""
    odometer = Odometer()
    runner = Runner(program, name, size, odometer.choose)
    while not (fault := runner.run()) and odometer.advance():
        pass
    return fault
