"""Runs λQ# on Qiskit Aer, with any classical control flow around measurements.

From the program down: `machine` is what the evaluator drives; `shots` lets many shots share one
run; `register` keeps out of Aer the qubits that are plain bits; `simulation` chooses a method and
applies gates when it must; `engines` is the only module that touches Aer; and `sparse` holds the
wide states that suit neither of Aer's methods.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from random import Random

from attrs import frozen

from qsharp_core.backends.aer.machine import AerMachine
from qsharp_core.backends.aer.settings import BadSetting, Method, Noise, Settings
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.values import Closure, Value, show
from qsharp_core.limits import Limits
from qsharp_core.program import Definition
from qsharp_core.types import Type

__all__ = ["BadSetting", "Method", "Noise", "Outcome", "Simulator", "run"]


@frozen
class Outcome:
    shots: int
    counts: dict[str, int]
    """How many shots returned each value, as interpolation prints it, in sorted order."""
    values: dict[str, Value]
    """The value that each key of `counts` stands for."""
    messages: tuple[str, ...]
    """All that one shot printed. Of many shots it is one taken at random."""
    tally: list[tuple[Value, int]]
    """Each value with a number of shots. Two values that print alike stay apart here."""


class Simulator:
    """Runs any number of callables, and keeps their translation from one run to the next.

    Every run starts with no qubits. Runs must not overlap. A setting that is wrong raises
    `BadSetting`, and a run in which any shot fails raises `Rejected`.
    """

    def __init__(
        self,
        *,
        method: Method | str = Method.AUTO,
        noise: Noise | None = None,
        aer_options: Mapping[str, object] | None = None,
        limits: Limits | None = None,
        random: Random | None = None,
    ) -> None:
        self._settings = Settings.checked(method, aer_options)
        self._random = random or Random()
        self._machine = AerMachine(Shots(1, self._random, self._settings), noise or Noise(), print)
        self._evaluator = Evaluator(self._machine, limits or Limits())

    def closure(self, definition: Definition, type_args: tuple[Type, ...] = ()) -> Closure:
        return self._evaluator.closure(definition, type_args)

    def call(
        self,
        closure: Closure,
        argument: Value = (),
        *,
        depth: int = 0,
        on_message: Callable[[str], None] | None = None,
    ) -> Value:
        """What one shot of `closure` returns, with `depth` calls counted as under way."""
        tell = on_message or (lambda message: None)
        ((value, _),) = self._shots(closure, argument, depth, 1, None, tell, None)
        return value

    def run(
        self,
        definition: Definition,
        argument: Value = (),
        *,
        type_args: tuple[Type, ...] = (),
        shots: int = 1,
        seed: int | None = None,
        on_message: Callable[[str], None] | None = None,
        on_progress: Callable[[int, int], None] | None = None,
    ) -> Outcome:
        """Call `definition` on `argument`, `shots` times.

        `on_message` hears each message as it is printed, and `on_progress` how many shots are done
        and of how many.
        """
        if shots < 1:
            raise BadSetting(f"the number of shots must be at least 1, not {shots}")
        messages: list[str] = []

        def tell(message: str) -> None:
            messages.append(message)
            if on_message:
                on_message(message)

        counts: Counter[str] = Counter()
        values: dict[str, Value] = {}
        entry = self.closure(definition, type_args)
        tally = list(self._shots(entry, argument, 0, shots, seed, tell, on_progress))
        for value, count in tally:
            text = show(value)
            values[text] = value
            counts[text] += count
        return Outcome(shots, dict(sorted(counts.items())), values, tuple(messages), tally)

    def _shots(
        self,
        entry: Closure,
        argument: Value,
        depth: int,
        shots: int,
        seed: int | None,
        tell: Callable[[str], None],
        on_progress: Callable[[int, int], None] | None,
    ) -> Iterator[tuple[Value, int]]:
        """Values that are returned, each with a number of shots. A value may come up again."""
        machine, evaluator = self._machine, self._evaluator
        groups = Shots(shots, self._random if seed is None else Random(seed), self._settings)
        machine.attach(groups, tell)
        done = 0
        while groups.start_next_group():
            machine.restart()
            evaluator.counters.clear()
            returned = evaluator.apply(entry, argument, depth)
            with evaluator.reporting(entry.routine.term.span):
                finished = list(machine.register.final_values(returned))
            yield from finished
            done += groups.count
            if on_progress:
                on_progress(done, shots)


def run(
    definition: Definition,
    argument: Value = (),
    *,
    shots: int = 1,
    seed: int | None = None,
    method: Method | str = Method.AUTO,
    noise: Noise | None = None,
    aer_options: Mapping[str, object] | None = None,
    limits: Limits | None = None,
    on_message: Callable[[str], None] | None = None,
    on_progress: Callable[[int, int], None] | None = None,
) -> Outcome:
    """`Simulator.run`, on a simulator of its own."""
    simulator = Simulator(method=method, noise=noise, aer_options=aer_options, limits=limits)
    return simulator.run(
        definition, argument, shots=shots, seed=seed, on_message=on_message, on_progress=on_progress
    )
