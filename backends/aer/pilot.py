"""Whether the shots of a run should share work at all, as judged by the first of them.

Sharing costs more for each operation than following a trace does. So where shots soon part for
good, as when each tosses fifty coins, it is quicker to run every one alone from the start.

The first group shows that, by dwindling to one shot. But the waiting groups cannot be dropped on
such evidence: they would survive just when they resemble the first shot, which is a bias. So
whether they are dropped depends on the first shot's own path alone, of which they are independent.
If they are, only that shot is kept, and the evidence then decides how the others are run afresh.
"""

from attrs import define

_FEWEST_SHOTS = 256
"""Starting again can cost one more run, which among this many shots is little."""
_FEWEST_MEASUREMENTS = 24
_MOST_QUBITS = 8


@define
class Pilot:
    """What the first group of a run did. Resets count as measurements."""

    measurements: int = 0
    shared_measurements: int = 0
    """Those that it made before it was down to one shot."""

    @staticmethod
    def is_wanted(shots: int) -> bool:
        return shots >= _FEWEST_SHOTS

    def drops_the_others(self, qubits: int) -> bool:
        """`qubits` is the most that were alive at once. Nothing here may depend on other shots."""
        return self.measurements >= _FEWEST_MEASUREMENTS and qubits <= _MOST_QUBITS

    @property
    def parted_early(self) -> bool:
        return 3 * self.shared_measurements < 2 * self.measurements
