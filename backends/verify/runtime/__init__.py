"""The declared functions whose meaning is fixed: QIR's runtime, and LLVM's intrinsics.

A model takes the world and the call's arguments, and returns the call's value. Models are trusted
code. Any other declared function is left to `gates`.
"""

import re
from functools import cache

from qsharp_core.backends.verify.runtime import arrays, callables, classical, counts, cudaq, qubits
from qsharp_core.backends.verify.runtime.arguments import Model

_MODELS: dict[str, Model] = {
    name: model
    for part in (arrays, callables, classical, counts, cudaq, qubits)
    for name, model in part.MODELS.items()
}
_NO_EFFECT = re.compile(
    r"rt__(\w*_record_output|\w+_(start|end)_record|\w+_(update_reference_count|(un)?reference)"
    r"|result_update_alias_count|callable_update_alias_count"
    r"|initialize|finalize|message|(begin|end)_parallel|readout_noise"
    r"|result_(array_)?release|heap_free|(string|bigint)_\w+|\w+_to_string)"
    r"|qis__(message|dumpmachine)__body|free|puts|llvm\.(lifetime|dbg|assume|invariant|stack\w+)"
    # CUDA-Q's state vectors, its annotations of measurement results, and its printing.
    r"|__nvqpp_cudaq_state_(createFromData\w*|delete)|print_[if]64"
    r"|qis__(detector|pair_detectors|logical_observable)"
)
_ALLOCATION_IN_STATE = re.compile(r"_with_(cudaq_)?state_\w+$")
"""CUDA-Q can allocate qubits in a given state, which makes no difference to the rules."""


@cache
def model_of(name: str) -> Model | None:
    name = name.removeprefix("__quantum__").removeprefix("quantum__")
    name = _ALLOCATION_IN_STATE.sub("", name)
    intrinsic = name.startswith("llvm.")
    if intrinsic:
        name = ".".join(name.split(".")[:2])
    if name in _MODELS:
        return _MODELS[name]
    if _NO_EFFECT.fullmatch(name):
        return classical.no_effect
    return classical.opaque if intrinsic or name.startswith("rt__") else None


def manages_qubits(name: str) -> bool:
    """Whether the function of this name allocates or releases qubits."""
    return model_of(name) in qubits.MANAGEMENT.values()
