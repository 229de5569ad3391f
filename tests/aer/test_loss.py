"""Lost qubits behave as they do in QDK."""

from collections import Counter

import pytest

from qsharp_core.backends.aer import Noise
from support.exact_programs import assert_follows
from support.oracle import qsharp
from support.running import failure_of, run_text

LOSE_A = "ConfigureQubitLoss(1.0); ApplyIdleNoise(a); ConfigureQubitLoss(0.0);"


def _main(body):
    return f"""import Std.Diagnostics.*; import Std.Math.*;
    operation Main() : Result[] {{
        use (a, b, c) = (Qubit(), Qubit(), Qubit());
        {body}
        [MResetZ(a), MResetZ(b), MResetZ(c)]
    }}"""


@pytest.mark.parametrize(
    "gates",
    [
        "X(a);",
        "CNOT(a, c); CNOT(b, a);",
        "CCNOT(a, b, c);",
        "CCNOT(b, c, a);",
        "Rxx(PI(), a, c);",
        "SWAP(a, b);",
        "Relabel([a, b], [b, a]);",
        "Reset(a); X(a);",
        "let _ = M(a); X(a);",
    ],
)
def test_gates_on_a_lost_qubit(gates):
    text = _main(f"X(a); X(b); {LOSE_A} {gates}")
    qsharp.init()
    qsharp.eval(text)
    assert list(run_text(text, shots=3).counts) == [qsharp.eval('$"{Main()}"')]


@pytest.mark.parametrize("method", ["auto", "statevector", "stabilizer"])
def test_losing_half_of_a_pair_leaves_the_other_half_mixed(method):
    text = _main(f"H(a); CNOT(a, b); {LOSE_A} H(b);")
    exact = {"[Loss, Zero, Zero]": 0.5, "[Loss, One, Zero]": 0.5}
    assert_follows(run_text(text, shots=2000, method=method).counts, exact)


def test_loss_strikes_after_each_gate_and_before_a_measurement_along_with_pauli_noise():
    counts = run_text(_main("X(a);"), shots=50_000, noise=Noise(x=0.2, loss=0.1)).counts
    first = Counter()
    for key, count in counts.items():
        first[key[1:].split(",")[0]] += count
    assert_follows(first, {"Loss": 0.19, "One": 0.81 * 0.68, "Zero": 0.81 * 0.32})


def test_a_lost_qubit_that_is_released_comes_back_whole():
    text = _main(f"{{ use a = Qubit(); {LOSE_A} }} use d = Qubit(); X(d); CNOT(d, b); X(d);")
    assert run_text(text).counts == {"[Zero, One, Zero]": 1}


def test_a_probability_of_loss_must_be_one():
    assert "between 0 and 1" in failure_of(_main("ConfigureQubitLoss(1.5);")).message
