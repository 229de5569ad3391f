"""Runs λQ# on Qiskit Aer, with any classical control flow around measurements.

From the program down: `machine` is what the evaluator drives; `shots` lets many shots share one
run; `register` keeps out of Aer the qubits that are plain bits; `simulation` chooses a method and
applies gates when it must; `engines` is the only module that touches Aer; and `sparse` holds the
wide states that suit neither of Aer's methods.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from random import Random

from attrs import frozen

from qsharp_core.backends.aer.machine import AerMachine
from qsharp_core.backends.aer.settings import BadSetting, Method, Noise, Settings
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.values import Value, show
from qsharp_core.limits import Limits
from qsharp_core.program import Definition

__all__ = ["BadSetting", "Method", "Noise", "Outcome", "run"]


@frozen
class Outcome:
    shots: int
    counts: dict[str, int]
    """How many shots returned each value, as interpolation prints it, in sorted order."""
    values: dict[str, Value]
    """The value that each key of `counts` stands for."""
    messages: tuple[str, ...]
    """All that one shot printed. Of many shots it is one taken at random."""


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
    """Call `definition` on `argument`, `shots` times.

    `on_message` hears each message as it is printed, and `on_progress` how many shots are done and
    of how many. Raises `Rejected` if any shot fails, and `BadSetting` for a setting that is wrong.
    """
    if shots < 1:
        raise BadSetting(f"the number of shots must be at least 1, not {shots}")
    messages: list[str] = []

    def tell(message: str) -> None:
        messages.append(message)
        if on_message:
            on_message(message)

    groups = Shots(shots, Random(seed), Settings.checked(method, aer_options))
    machine = AerMachine(groups, noise or Noise(), tell)
    evaluator = Evaluator(machine, limits or Limits())
    entry = evaluator.closure(definition)
    counts: Counter[str] = Counter()
    values: dict[str, Value] = {}
    done = 0
    while groups.start_next_group():
        machine.restart()
        evaluator.counters.clear()
        returned = evaluator.apply(entry, argument)
        with evaluator.reporting(definition.span):
            for value, count in machine.register.final_values(returned):
                text = show(value)
                values[text] = value
                counts[text] += count
                done += count
        if on_progress:
            on_progress(done, shots)
    return Outcome(shots, dict(sorted(counts.items())), values, tuple(messages))
