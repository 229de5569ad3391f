"""Runs λQ#, with any classical control flow around measurements. Aer holds the dense states.

A gate passes down through these layers, and stops at the first that can deal with it:

    simulator     the way in; runs the program for each group of `shots`, as a `pilot` advises
    traces        skips a short circuit that a loop repeats
    machine       what the evaluator drives: ids, `noise`, and the library's `intrinsics`
    register      keeps the qubits that are not entangled, as a bit or as two amplitudes
    slots         numbers the other qubits, and defers their measurements
    simulation    writes `steps` to a journal, and simulates only when it is asked something
    memo          answers what was asked before, after the same steps
    choice        picks a way to hold the state, and changes it in mid-run
    states/       those ways, one to a file, behind one interface
"""

from qsharp_core.backends.aer.settings import BadSetting, Method, Noise
from qsharp_core.backends.aer.simulator import RunOutcome, Simulator, run

__all__ = ["BadSetting", "Method", "Noise", "RunOutcome", "Simulator", "run"]
