"""The samples do what their comments say."""

import pytest

from qsharp_core.qsc import check, run
from support.project import SAMPLES

SHOTS = 4000


def bits(text):
    return str([{"0": "Zero", "1": "One"}[bit] for bit in text]).replace("'", "")


LIKELY = {
    "Bell": {"(Zero, Zero)": 1 / 2, "(One, One)": 1 / 2},
    "CnotChain": {bits("00000"): 1 / 2, bits("11111"): 1 / 2},
    "Fourier": {bits(value): 1 / 4 for value in ("0000", "0010", "0001", "0011")},
    "Grover": {bits("1101"): 0.961},
    "RepeatUntilSuccess": dict.fromkeys("012", 1 / 3),
    "Teleportation": {"Zero": 1},
}


@pytest.mark.parametrize("name", LIKELY)
def test_a_sample_has_its_distribution(name):
    counts = run(SAMPLES / f"{name}.qs", shots=SHOTS, seed=1).counts
    shares = {value: counts.get(value, 0) / SHOTS for value in LIKELY[name]}
    assert shares == pytest.approx(LIKELY[name], abs=0.03)
    assert sum(shares.values()) == pytest.approx(sum(LIKELY[name].values()), abs=0.01)


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.qs")), ids=lambda path: path.stem)
def test_a_sample_is_proved(path):
    assert check(path).diagnostics == ()


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("rejected/*.qs")), ids=lambda path: path.stem)
def test_a_faulty_sample_is_refused_with_its_code_and_nothing_is_written(qsc, tmp_path, path):
    code = path.read_text("utf-8").removeprefix("// ").partition(":")[0]
    outcome = qsc("build", path, "--format", "json")
    assert (outcome.status, outcome.codes) == (1, [code])
    assert not any(tmp_path.iterdir())
