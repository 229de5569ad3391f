"""Other people's tools, run on our QIR. Values come back as Q# interpolation prints them."""

import re
from collections import Counter
from decimal import Decimal
from math import isfinite, sqrt
from urllib.parse import unquote

import pyqir
import qirrunner

from support.oracle import qdk

FAILED = "<failed>"
"""A shot that records nothing. qir-runner reports exit code 0 whatever the entry point returns."""


def parse(module):
    """The pyqir module for text or bitcode, once LLVM has verified it."""
    if module.startswith(b"BC"):
        parsed = pyqir.Module.from_bitcode(pyqir.Context(), module)
    else:
        parsed = pyqir.Module.from_ir(pyqir.Context(), module.decode())
    assert parsed.verify() is None
    return parsed


def on_qir_runner(module, shots, seed=1):
    handler = qirrunner.OutputHandler()
    bitcode = module if module.startswith(b"BC") else parse(module).bitcode
    qirrunner.run_bytes(bitcode, shots=shots, rng_seed=seed, output_fn=handler.handle)
    counts = Counter()
    for shot in re.findall(r"START\n(.*?)END\t", handler.get_output(), re.DOTALL):
        records = [line.split("\t")[1:] for line in shot.splitlines() if line.startswith("OUTPUT")]
        counts[_read(iter(records)) if records else FAILED] += 1
    assert counts.total() == shots
    return counts


def _read(records):
    kind, value, label = next(records)
    if "=" in label:
        return unquote(label.partition("=")[2])
    if kind in ("TUPLE", "ARRAY"):
        items = ", ".join([_read(records) for _ in range(int(value))])
        return f"[{items}]" if kind == "ARRAY" else f"({items})"
    if kind == "RESULT":
        return "One" if value == "1" else "Zero"
    if label.endswith("p"):
        return "Pauli" + "IXZY"[int(value)]
    return shown(float(value)) if kind == "DOUBLE" else value


def on_qdk(module, shots, seed=1):
    """QDK's QIR simulator knows no exit codes, and cannot record an empty tuple or array."""
    from qdk.simulation import run_qir

    text = module if module.startswith(b"BC") else module.decode()
    return Counter(map(shown, run_qir(text, shots=shots, seed=seed, type="cpu")))


def shown(value):
    if isinstance(value, list | tuple):
        items = ", ".join(map(shown, value))
        return f"[{items}]" if isinstance(value, list) else f"({items})"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, qdk.Result):
        return "One" if value == qdk.Result.One else "Zero"
    if isinstance(value, float):
        if not isfinite(value):
            return str(value).replace("nan", "NaN")
        return f"{value:.1f}" if value.is_integer() else format(Decimal(repr(value)), "f")
    return str(value)


def assert_sample_of(counts, distribution):
    """`counts` has only outcomes of `distribution`, each within five standard deviations."""
    shots = sum(counts.values())
    assert set(counts) <= set(distribution), (counts, distribution)
    for outcome, p in distribution.items():
        spread = 5 * sqrt(shots * p * max(0, 1 - p)) + 3
        assert abs(counts.get(outcome, 0) - shots * p) <= spread, (outcome, counts, distribution)


def assert_alike(first, second):
    """Two samples agree on each outcome within five standard deviations."""
    n, m = sum(first.values()), sum(second.values())
    for outcome in set(first) | set(second):
        a, b = first.get(outcome, 0), second.get(outcome, 0)
        p = (a + b) / (n + m)
        spread = 5 * sqrt(p * (1 - p) * (1 / n + 1 / m))
        assert abs(a / n - b / m) <= spread, (outcome, first, second)


def multi_qubit_gates(module):
    return len(re.findall(rb"call void @__quantum__qis__(?:c[a-z]+|swap|r[xyz]{2})__", module))
