"""A machine for tests of the evaluator alone."""

from qsharp_core.constants import Result


class CountingMachine:
    """Counts gates and notes externs. Every measurement gives Zero."""

    def __init__(self):
        self.allocated = 0
        self.gates = 0
        self.externs = []

    def allocate(self, count):
        self.allocated += count
        return range(self.allocated - count, self.allocated)

    def release(self, qubit):
        self.allocated -= 1

    def gate(self, unitary, angle, targets, controls):
        self.gates += 1

    def measure(self, qubit, reset):
        return Result.ZERO

    def reset(self, qubit):
        pass

    def intrinsic(self, name, operands):
        return ()

    def extern(self, term, operands):
        self.externs.append(term.name)
        return ()
