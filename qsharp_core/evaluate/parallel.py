"""Q#'s `parallel`, inside which a released qubit is not handed out again.

Gates on different qubits can then run at once. A release is held back from the machine until the
outermost section ends, or until `parallel within n` has used n qubits and lets them be reused. The
order of reuse is QDK's, so that a program gets the same ids here and there.
"""

from attrs import define, field

from qsharp_core.evaluate.errors import Fault, InvalidOperand


@define
class _Section:
    limit: int
    reusable: list[int]
    """The released ids that an allocation may take, lowest first."""
    used: set[int] = field(factory=set)
    """The ids that this section has itself taken or released."""
    held: list[int] = field(factory=list)
    """The released ids that may not be reused yet."""
    live: int = 0


class ParallelSections(list[_Section]):
    """The sections that are open, innermost last. It is a list so that asking for any is quick."""

    def begin(self, limit: int) -> None:
        if limit < 0:
            raise Fault(InvalidOperand, "the limit of `parallel`", f"negative: {limit}")
        self.append(_Section(limit, self[-1].reusable.copy() if self else []))

    def end(self) -> list[int]:
        """Close the innermost section. Gives the ids that the machine may now have back."""
        inner = self.pop()
        if not self:
            return inner.held + inner.reusable
        outer = self[-1]
        outer.reusable = [each for each in inner.reusable if each not in inner.used]
        outer.held += inner.held + [each for each in inner.reusable if each in inner.used]
        return []

    def hold(self, qubit: int) -> None:
        """Note a release."""
        self[-1].live -= 1
        self[-1].held.append(qubit)
        self[-1].used.add(qubit)

    def take(self) -> int | None:
        """Note an allocation. Gives the id that it is to reuse, if any."""
        section = self[-1]
        section.live += 1
        if section.held and len(section.held) + section.live > section.limit:
            section.reusable, section.held = sorted(section.reusable + section.held), []
        if not section.reusable:
            return None
        section.used.add(section.reusable[0])
        return section.reusable.pop(0)
