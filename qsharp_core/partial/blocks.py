"""Quantum basic blocks: the modal-types paper's γ ⊢ insn ⇝ [cinsn, qbb, cinsn′].

Partial evaluation has already unrolled what is known at compile time. What is left is sorted: the
classical code that needs none of the block's measurements goes before it, and the rest after it.
"""

from collections.abc import Iterator

from qsharp_core.modes.site import TermSite
from qsharp_core.partial import errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.prune import Pruner
from qsharp_core.terms import ExternKind
from qsharp_core.types import RESULT

_HOST = "block"
"""What blocks outside any kernel are named after."""


class _Split:
    """insn₁; insn₂ ⇝ [cinsn₁; cinsn₂, qbb₁; qbb₂, cinsn′₁; cinsn′₂]"""

    def __init__(self) -> None:
        self.before: r.Body = []
        self.block: r.Body = []
        self.after: r.Body = []
        self.late: set[r.Register] = set()
        """What is written by the block or after it."""

    def add_quantum(self, instruction: r.Instruction) -> None:
        self.block.append(instruction)
        self.late.update(r.writes(instruction))

    def add_classical(self, instruction: r.Instruction) -> None:
        inside = list(r.instructions([instruction]))
        if all(self.late.isdisjoint(r.reads(each)) for each in inside):
            self.before.append(instruction)
        else:
            self.after.append(instruction)
            self.late.update(register for each in inside for register in r.writes(each))

    def joined(self, name: str) -> r.Body:
        """cinsn; invoke(qbb); cinsn′. The block gets its parameters when it is shared."""
        if not self.block:
            return self.before + self.after
        results = tuple(register for each in self.block for register in r.writes(each))
        needs = tuple(register for each in self.block for register in r.reads(each))
        invoke = r.Invoke(r.QuantumBlock(name, (), results, self.block), needs, results)
        return [*self.before, invoke, *self.after]


def split_kernel(body: r.Body, name: str, call: TermSite) -> r.Body:
    """The code of one call of a kernel, with all of its quantum work in one block."""
    split = _Split()
    for instruction in _unwrapped(body):
        if _is_quantum(instruction):
            split.add_quantum(instruction)
        elif any(map(_is_quantum, r.instructions([instruction]))):
            raise errors.DoesNotFit(errors.UnsplittableKernel(call.span, name), call)
        else:
            split.add_classical(instruction)
    if needs := split.late.intersection(each for gate in split.block for each in r.reads(gate)):
        split.before += _early_part(split, needs, name, call)
    return split.joined(name)


def _early_part(split: _Split, needs: set[r.Register], name: str, call: TermSite) -> r.Body:
    """A copy of the code after the block, cut down to what computes the parameters in `needs`.

    One branch can set both a gate's parameter and something that needs a measurement. It is then
    taken twice. The copy includes its checks, unless they too need a measurement.
    """
    results = {register for each in split.block for register in r.writes(each)}
    for wanted in (lambda each: isinstance(each, r.Fail), lambda _: False):
        pruner = Pruner(set(needs), wanted)
        early = pruner.prune(split.after)
        if pruner.live.isdisjoint(results):
            return early
    raise errors.DoesNotFit(errors.UnsplittableKernel(call.span, name), call)


def _unwrapped(body: r.Body) -> Iterator[r.Instruction]:
    """`body`, with each scope starting no earlier than it must."""
    for instruction in body:
        if not isinstance(instruction, r.Scope):
            yield instruction
            continue
        inner = list(_unwrapped(instruction.body))
        leave = r.Leave(instruction)
        leaving = (i for i, each in enumerate(inner) if leave in r.instructions([each]))
        first = next(leaving, len(inner))
        yield from inner[:first]
        instruction.body = inner[first:]
        yield instruction


def _is_quantum(instruction: r.Instruction) -> bool:
    if isinstance(instruction, r.ExternCall):
        classical = any(result.type is not RESULT for result in instruction.results)
        return instruction.kind is not ExternKind.FUNCTION and not classical
    return isinstance(instruction, r.Gate | r.Measure | r.Reset)


def group(body: r.Body) -> r.Body:
    """Put the quantum work outside kernels into blocks, each as long as it can be."""
    grouped: r.Body = []
    split = _Split()
    for instruction in body:
        quantum = _is_quantum(instruction)
        if not quantum and _can_move(instruction):
            split.add_classical(instruction)
            continue
        if not quantum or not split.late.isdisjoint(r.reads(instruction)):
            grouped += split.joined(_HOST)
            split = _Split()
        if quantum:
            split.add_quantum(instruction)
        else:
            for inner in r.bodies(instruction):
                inner[:] = group(inner)
            grouped.append(instruction)
    return grouped + split.joined(_HOST)


def _can_move(instruction: r.Instruction) -> bool:
    """Whether `instruction` only computes, and goes on to the next."""
    inside = list(r.instructions([instruction]))
    scopes = {each for each in inside if isinstance(each, r.Scope)}
    return not any(
        r.has_effect(each) or (isinstance(each, r.Leave) and each.scope not in scopes)
        for each in inside
    )
