"""A checked program whose callables can be called any number of times.

The rest of qsc works in a thread with a large stack, but handing a job to that thread takes many
times as long as a small call. So a call starts on the caller's own stack, with room for only a few
nested Q# calls. One that needs more is run again from the start on the large stack. It draws the
same random numbers there, and its messages are held back until it ends, so the first attempt leaves
no trace.
"""

import threading
from collections.abc import Callable
from difflib import get_close_matches
from functools import cache
from random import Random
from typing import Any

from qsharp_core import program as core
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.values import Closure, Value
from qsharp_core.limits import LimitExceeded, Limits, flag_of
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.failures import findings_of
from qsharp_core.qsc.python.function import Function, Linkage
from qsharp_core.qsc.report import Error, Report
from qsharp_core.qsc.running import Simulation
from qsharp_core.qsc.stack import on_deep_stack

_SHALLOW_CALLS = 100
"""A Q# call takes up to three Python frames, and Python allows a thousand by default."""
_WORDS_AT_ONCE = 1 << 16


class Program:
    """What `qsc.load` returns. Calls from several threads take turns."""

    def __init__(
        self,
        program: core.Program,
        report: Report,
        simulation: Simulation,
        limits: Limits,
        on_message: Callable[[str], None] | None,
    ) -> None:
        self.report = report
        """What checking found, which holds no error."""
        self._program = program
        self._on_message = on_message
        self._random = _RewindableRandom(simulation.seed)
        self._simulator = simulation.simulator(limits, self._random)
        self._shallow_depth = max(0, limits.call_depth - _SHALLOW_CALLS)
        self._linkage = Linkage(cache(self._find), self._simulator.closure)
        self._functions: dict[str, Function] = {}
        self._lock = threading.Lock()

    def __repr__(self) -> str:
        return f"<qsc.Program {', '.join(self.report.programs)}>"

    def call(self, name: str, /, *arguments: object, **keywords: object) -> Any:
        """Run the callable `name` once, starting with no qubits, and return its value."""
        if not isinstance(name, str):
            raise TypeError("the first argument of `call` must be the name of a callable")
        messages: list[str] = []
        try:
            with self._lock:
                function = self._functions.get(name) or self._prepare(name)
                instance, argument = function.bind(arguments, keywords)
                return instance.result(self._run(function, instance.closure, argument, messages))
        except Error:
            raise
        except Exception as error:
            blank = Report(programs=self.report.programs)
            raise Error(blank.failed(findings_of(error))) from None
        finally:
            if self._on_message:
                for message in messages:
                    self._on_message(message)

    def _prepare(self, name: str) -> Function:
        function = on_deep_stack(lambda: Function(self._linkage.find(name), self._linkage))
        self._functions[name] = function
        return function

    def _find(self, name: str) -> core.Definition:
        found = self._program.find(name)
        if len(found) == 1:
            return found[0]
        if found:
            choices = ", ".join(f"`{each.qualified_name}`" for each in found)
            raise InputError(USAGE, f"`{name}` is ambiguous", help=f"it could be {choices}")
        known = [each.qualified_name for each in self._program.definitions]
        near = get_close_matches(name, [each for each in known if self._program.find(each)], n=1)
        advice = f"did you mean `{near[0]}`?" if near else ""
        raise InputError(USAGE, f"the program has no callable `{name}`", help=advice)

    def _run(
        self, function: Function, closure: Closure, argument: Value, messages: list[str]
    ) -> Value:
        call, tell = self._simulator.call, messages.append
        if not function.needs_deep_stack:
            drawn = self._random.words
            try:
                return call(closure, argument, depth=self._shallow_depth, on_message=tell)
            except (Rejected, RecursionError) as error:
                if not _is_too_deep(error):
                    raise
            function.needs_deep_stack = True
            messages.clear()
            self._random.rewind(drawn)
        return on_deep_stack(lambda: call(closure, argument, on_message=tell))


def _is_too_deep(error: Rejected | RecursionError) -> bool:
    if isinstance(error, RecursionError):
        return True
    fault = error.diagnostics[0]
    return isinstance(fault, LimitExceeded) and fault.flag == flag_of("call_depth")


class _RewindableRandom(Random):
    """Counts the 32-bit words that it has drawn, so that it can go back to an earlier count.

    To save the state before each call would take longer than a small call does.
    """

    def __init__(self, seed: int | None) -> None:
        super().__init__(seed)
        self.words = 0
        self._first_state = self.getstate()

    def random(self) -> float:
        self.words += 2
        return Random.random(self)

    def getrandbits(self, k: int, /) -> int:
        self.words += (k + 31) // 32
        return Random.getrandbits(self, k)

    def rewind(self, words: int) -> None:
        self.setstate(self._first_state)
        self.words = 0
        while self.words < words:
            self.getrandbits(32 * min(words - self.words, _WORDS_AT_ONCE))
