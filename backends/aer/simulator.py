"""The way in: run a callable for some shots, or call it once."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from random import Random
from typing import Self

from attrs import frozen

from qsharp_core.backends.aer.machine import AerMachine
from qsharp_core.backends.aer.pilot import Pilot
from qsharp_core.backends.aer.returned import Tally, final_values
from qsharp_core.backends.aer.settings import AerSettings, BadSetting, Method, Noise
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.backends.aer.traces import TracingMachine
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.values import Closure, Value, show
from qsharp_core.limits import Limits
from qsharp_core.program import Definition
from qsharp_core.types import Type


@frozen
class RunOutcome:
    shots: int
    counts: dict[str, int]
    """How many shots returned each value, as interpolation prints it, in sorted order."""
    values: dict[str, Value]
    """The value that each key of `counts` stands for."""
    messages: tuple[str, ...]
    """All that one shot printed. Of many shots it is one taken at random."""
    tally: Tally
    """Each value with a number of shots. Two values that print alike stay apart here."""

    @classmethod
    def of(cls, shots: int, tally: Tally, messages: tuple[str, ...]) -> Self:
        counts: Counter[str] = Counter()
        values: dict[str, Value] = {}
        for value, count in tally:
            text = show(value)
            values[text] = value
            counts[text] += count
        return cls(shots, dict(sorted(counts.items())), values, messages, tally)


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
        settings = AerSettings.checked(method, aer_options)
        self._shots = Shots(random or Random(), settings)
        machine = AerMachine(self._shots, noise or Noise())
        self._register = machine.register
        self._is_auto = settings.method is Method.AUTO
        self._machine = TracingMachine(machine, self._shots)
        self._evaluator = Evaluator(self._machine, limits or Limits())
        # These are called directly, so that they neither leave a trace nor pass through one.
        self._evaluator.intrinsics.update(machine.classical_intrinsics)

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
        # A shot that runs alone defers no measurement, so the value has only plain `Result`s.
        self._shots.start(1)
        return self._run(closure, argument, depth, on_message or _ignore)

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
    ) -> RunOutcome:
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

        if seed is not None:
            self._shots.random.seed(seed)
        entry = self.closure(definition, type_args)
        tally: Tally = []
        done = 0
        with self._evaluator.reporting(definition.span):
            for values in self._groups(entry, argument, shots, tell):
                tally += values
                if on_progress:
                    done += sum(count for _, count in values)
                    on_progress(done, shots)
        return RunOutcome.of(shots, tally, tuple(messages))

    def _groups(
        self, entry: Closure, argument: Value, shots: int, tell: Callable[[str], None]
    ) -> Iterator[Tally]:
        """What each group returns. The first follows a fair choice of shot, and alone is heard."""
        groups, register = self._shots, self._register
        pilot = Pilot() if self._is_auto and Pilot.is_wanted(shots) else None
        groups.start(shots)
        values = final_values(self._run(entry, argument, 0, tell, pilot), register.slots, groups)
        if pilot and pilot.drops_the_others(len(register.bits)):
            (value,) = groups.random.choices(*zip(*values, strict=True))
            yield [(value, 1)]
            if pilot.parted_early:
                for _ in range(shots - 1):
                    groups.start(1)
                    yield [(self._run(entry, argument, 0, None), 1)]
                return
            groups.start(shots - 1)
            values = final_values(self._run(entry, argument, 0, None), register.slots, groups)
        yield values
        while groups.start_next_group():
            yield final_values(self._run(entry, argument, 0, None), register.slots, groups)

    def _run(
        self,
        entry: Closure,
        argument: Value,
        depth: int,
        tell: Callable[[str], None] | None,
        pilot: Pilot | None = None,
    ) -> Value:
        self._machine.restart(tell, pilot)
        self._evaluator.counters.clear()
        return self._evaluator.apply(entry, argument, depth)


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
) -> RunOutcome:
    """`Simulator.run`, on a simulator of its own."""
    simulator = Simulator(method=method, noise=noise, aer_options=aer_options, limits=limits)
    return simulator.run(
        definition, argument, shots=shots, seed=seed, on_message=on_message, on_progress=on_progress
    )


def _ignore(message: str) -> None:
    """A call that nobody listens to still makes its dumps, since a dump can fail."""
