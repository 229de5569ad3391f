"""From the residual program to QIR.

A build asks `target` what the profile can do, partially evaluates the program for that target, and
hands the residual to `emit`. Emitting first rewrites the residual until each instruction has a
counterpart in the profile, and then builds the module with llvmlite.

    profiles                what each profile can do
    outputs, lower, defer   the rewrites: recordable values, native gates, measurements last
    entry, flow, straight   the module's shape, its branches, and the instructions between them
    text, bitcode/          the two ways to write it out
"""

from qsharp_core.backends.qir.profiles import Profile, resolve, target
from qsharp_core.partial.residual import Residual

__all__ = ["Profile", "emit", "resolve", "target"]


def emit(residual: Residual, *, profile: Profile, version: int = 1, bitcode: bool = False) -> bytes:
    """The module for `residual`, which was made for `target(profile)`.

    Version 1 of QIR has typed pointers, and version 2 opaque ones.
    """
    from qsharp_core.backends.qir import defer, entry, lower, outputs, text

    profile = resolve(profile, residual)
    residual = outputs.make_recordable(residual, in_blocks=profile is Profile.KERNELS)
    residual = lower.lower(residual)
    if profile is Profile.BASE:
        residual = defer.defer_measurements(residual)
    module = entry.build_module(residual, profile, version)
    if bitcode:
        from qsharp_core.backends.qir.bitcode import writer

        return writer.write(module)
    return text.show(module).encode()
