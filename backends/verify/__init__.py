"""`qsc verify`: prove that anyone's QIR clones no qubit and uses no released one.

The rules are those of Luo and Zhao, "Formalization of Quantum Intermediate Representations for
Code Safety". They are applied to every run at once, by executing the module on symbols:

    llvm/        text or bitcode -> functions, blocks and loops
    symbolic/    terms, pointers, memory and the solver, which know nothing of the rules
    world        what an instruction sees; `regions` and `results` are the things in it
    rules        the paper's rules, each of which leaves `obligations`
    executor     runs the blocks in `frames`; `instructions`, `runtime/` and `gates` say what each
                 step does, and `signatures` which arguments of a gate are qubits
    induction    covers the remaining iterations of a loop, with `shapes`, `fills` and `invariants`
    summaries    proves a costly function once for all its calls
    search       chooses how hard to try, and `entry` where to start

Two ideas recur. An *obligation* is a condition that must not hold on a path, such as "these two
pointers are equal". A value is *approximate* if it stands for something that we lost track of: a
proof may rest on one, but a fault is called real only if it happens whatever those values are.
"""

from typing import NamedTuple

from qsharp_core.backends.verify.errors import ModuleVerdict
from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.source import Source

__all__ = ["Bitcode", "ModuleVerdict", "is_bitcode", "verify"]


class Bitcode(NamedTuple):
    name: str
    data: bytes


def is_bitcode(data: bytes) -> bool:
    """Whether `data` starts as LLVM bitcode does, bare or in its wrapper."""
    return data.startswith((b"BC\xc0\xde", b"\xde\xc0\x17\x0b"))


def verify(module: Source | Bitcode, limits: Limits) -> ModuleVerdict:
    """Judge `module`. Broken LLVM and passed limits are diagnostics too: nothing is raised."""
    from qsharp_core.backends.verify.llvm import native
    from qsharp_core.backends.verify.search import search

    try:
        if isinstance(module, Bitcode):
            source = native.disassemble(module.name, module.data)
        else:
            source = module
            native.validate(source)
        return search(source, limits)
    except Rejected as rejected:
        return ModuleVerdict(rejected.diagnostics)
