"""The declared functions whose meaning is fixed: QIR's runtime, and LLVM's intrinsics.

A model takes the world and the call's arguments, and returns the call's value. Models are trusted
code. Any other declared function is left to `gates`.
"""

import re
from functools import cache

from qsharp_core.backends.verify.runtime import arrays, callables, classical, qubits
from qsharp_core.backends.verify.runtime.arguments import Model

_MODELS = arrays.MODELS | callables.MODELS | classical.MODELS | qubits.MODELS
_NO_EFFECT = re.compile(
    r"rt__(\w*_record_output|\w+_(start|end)_record|\w+_(update_reference_count|(un)?reference)"
    r"|result_update_alias_count|callable_update_alias_count|callable_memory_management"
    r"|initialize|finalize|message|(begin|end)_parallel|readout_noise"
    r"|result_(array_)?release|heap_free|(string|bigint)_\w+|\w+_to_string)"
    r"|qis__(message|dumpmachine)__body|free|puts|llvm\.(lifetime|dbg|assume|invariant|stack\w+)"
)


@cache
def model_of(name: str) -> Model | None:
    name = name.removeprefix("__quantum__").removeprefix("quantum__")
    intrinsic = name.startswith("llvm.")
    if intrinsic:
        name = ".".join(name.split(".")[:2])
    if name in _MODELS:
        return _MODELS[name]
    if _NO_EFFECT.fullmatch(name):
        return classical.no_effect
    return classical.opaque if intrinsic or name.startswith("rt__") else None
