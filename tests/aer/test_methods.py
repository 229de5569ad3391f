"""Choosing how to hold the state, and refusing what cannot fit."""

import pytest

from qsharp_core.backends.aer import BadSetting, Noise, choice, simulation
from qsharp_core.backends.aer.settings import BOND_OPTION
from qsharp_core.backends.aer.states import matrix_product, vector
from support.exact_programs import assert_follows
from support.running import failure_of, run_text

GHZ = "H(qs[0]); for q in qs[1...] { CNOT(qs[0], q); }"
LAYERS = """for layer in 1..%d {
    for i in 0..Length(qs) - 1 { Ry(0.37 * Std.Convert.IntAsDouble(layer * (i + 1)), qs[i]); }
    for i in 1..Length(qs) - 1 { CNOT(qs[i - 1], qs[i]); }
}"""
FOURIER = "ApplyXorInPlace(123456789, qs); ApplyQFT(qs); Adjoint ApplyQFT(qs);"
FLIPS = "for _ in 1..9 { CNOT(qs[0], qs[1]); }"
CLUSTER = "ApplyToEach(H, qs); for i in 1..Length(qs) - 1 { CZ(qs[i - 1], qs[i]); }"
SMALL_MEMORY = {"max_memory_mb": 1}


def _program(width, gates):
    return f"operation Main() : Result[] {{ use qs = Qubit[{width}]; {gates} MResetEachZ(qs) }}"


def _all(result, width):
    return f"[{', '.join([result] * width)}]"


@pytest.mark.parametrize(
    ("width", "gates", "expected"),
    [
        (6, LAYERS % 8, ["Small"]),
        (10, LAYERS % 8, ["Sparse", "StateVector"]),
        (24, LAYERS % 2, ["Sparse", "MatrixProduct"]),
        (300, CLUSTER, ["Sparse", "Stabilizer"]),
        (24, GHZ, ["Sparse"]),
        (17, LAYERS % 8, ["Sparse", "StateVector"]),
        (40, FOURIER, []),
        (40, f"{LAYERS % 1} {FLIPS}", ["Sparse", "MatrixProduct"]),
        (500, "X(qs[0]); CNOT(qs[0], qs[9]); T(qs[9]);", []),
    ],
    ids=[
        "small",
        "narrow",
        "shallow",
        "clifford",
        "sparse",
        "dense",
        "product",
        "deep but little entangled",
        "classical",
    ],
)
def test_auto(width, gates, expected, made):
    run_text(_program(width, gates), shots=10)
    assert made == expected


def test_a_hundred_qubits():
    counts = run_text(_program(100, GHZ), shots=1000).counts
    assert set(counts) == {_all("Zero", 100), _all("One", 100)}
    assert min(counts.values()) > 430


def test_the_state_survives_growth_and_changes_of_method(made, monkeypatch):
    monkeypatch.setattr(choice, "_MOST_ROWS", 2**12)
    text = f"""
        operation Scramble(qs : Qubit[]) : Unit is Adj {{ {LAYERS % 4} }}
        operation Peek(q : Qubit) : Unit {{ let _ = Std.Diagnostics.CheckZero(q); }}
        operation Main() : Bool {{
            use (qs, more) = (Qubit[17], Qubit[40]);
            H(qs[0]);
            CNOT(qs[0], qs[1]);
            if MResetZ(qs[0]) == One {{ X(qs[1]); }}
            Scramble(qs);
            Peek(qs[0]);
            Adjoint Scramble(qs);
            within {{ ApplyToEachA(H, more); ApplyCNOTChain(more); }} apply {{ Peek(more[0]); }}
            Std.Diagnostics.CheckAllZero(qs + more)
        }}"""
    assert run_text(text).counts == {"true": 1}
    assert made == ["Small", "Sparse", "StateVector", "Sparse", "MatrixProduct"]


def test_a_state_that_was_not_sparse_is_not_tried_as_one_in_every_run(made, monkeypatch):
    coins = "for q in qs[0..1] { if M(q) == One { H(q); } }"
    monkeypatch.setattr(choice, "_FEW_ROWS", 1)
    monkeypatch.setattr(choice.Sparse, "widen", _noting_limits(limits := []))
    run_text(_program(24, f"{LAYERS % 1} {FLIPS} {coins}"), shots=40, aer_options=SMALL_MEMORY)
    assert sum(limit > 1 for limit in limits) == 1 < made.count("MatrixProduct")


def test_a_sparse_state_is_one_though_an_earlier_state_of_its_width_was_not(made):
    dense = f"{LAYERS % 1} {FLIPS} let _ = MResetEachZ(qs);"
    sparse = "ApplyToEach(H, qs[0..6]); T(qs[0]); for _ in 1..9 { ApplyCNOTChain(qs); }"
    run_text(_program(24, dense + sparse), aer_options=SMALL_MEMORY)
    assert made == ["Sparse", "MatrixProduct", "Sparse"]


def _noting_limits(limits, widen=choice.Sparse.widen):
    return lambda state, width: (widen(state, width), limits.append(state.most_rows))[0]


def test_a_vector_that_has_become_sparse_hands_back(made, monkeypatch):
    monkeypatch.setattr(vector, "_WORK_BETWEEN_COUNTS", 0)
    later = "let _ = MResetEachZ(qs[2...]); for _ in 1..400 { Rxx(0.1, qs[0], qs[1]); }"
    run_text(_program(14, LAYERS % 3 + later))
    assert made == ["Sparse", "StateVector", "Sparse"]


def test_a_clifford_circuit_goes_on_as_a_vector_after_a_t_gate(made):
    peek = "let _ = Std.Diagnostics.CheckZero(qs[0]);"
    undo = "for i in 1..Length(qs) - 1 { CZ(qs[i - 1], qs[i]); } ApplyToEach(H, qs);"
    text = _program(9, f"{CLUSTER} {peek} for _ in 1..4 {{ T(qs[0]); }} {undo}")
    assert run_text(text, shots=9).counts == {f"[One{', Zero' * 8}]": 9}
    assert made == ["Sparse", "Stabilizer", "StateVector"]


@pytest.mark.parametrize("gate", ["T(qs[0])", "CCNOT(qs[0], qs[1], qs[2])", "Rx(0.1, qs[0])"])
def test_the_stabilizer_method_refuses_other_gates_where_they_stand(gate):
    failure = failure_of(_program(3, f"{CLUSTER} {gate};"), method="stabilizer")
    assert "not a Clifford gate" in failure.message
    assert failure.span.text == gate


@pytest.mark.parametrize("method", ["auto", "stabilizer"])
def test_a_wide_clifford_circuit_under_noise(method):
    """The stabilizer X₀Z₁ of a cluster state is flipped by a phase error on the first qubit."""
    text = f"""operation Main() : Bool {{
        use qs = Qubit[70];
        {CLUSTER}
        Std.Diagnostics.ConfigurePauliNoise(0.0, 0.0, 0.2);
        Std.Diagnostics.ApplyIdleNoise(qs[0]);
        Std.Diagnostics.ConfigurePauliNoise(0.0, 0.0, 0.0);
        let flipped = MResetX(qs[0]) != MResetZ(qs[1]);
        ResetAll(qs);
        flipped
    }}"""
    assert_follows(run_text(text, shots=20_000, method=method).counts, {"true": 0.2, "false": 0.8})


def test_a_matrix_product_state_is_outgrown_by_width_by_controls_and_by_depth(made):
    text = f"""
        operation Layers(qs : Qubit[]) : Unit is Adj {{ {LAYERS % 1} }}
        operation Peek(q : Qubit) : Unit is Adj {{
            body ... {{ let _ = Std.Diagnostics.CheckZero(q); }}
            adjoint self;
        }}
        operation Main() : Bool {{
            use qs = Qubit[50];
            within {{
                for part in [qs[0..29], qs[29..32], qs[32...]] {{ Layers(part); Peek(part[0]); }}
            }} apply {{
                within {{ Controlled H(qs[0..3], qs[4]); }} apply {{ Peek(qs[4]); }}
                for _ in 1..8 {{ CNOT(qs[8], qs[9]); }}
                Peek(qs[9]);
            }}
            Std.Diagnostics.CheckAllZero(qs)
        }}"""
    assert run_text(text, aer_options=SMALL_MEMORY).counts == {"true": 1}
    assert made == ["Sparse", "MatrixProduct", "Sparse", "MatrixProduct"]


def test_a_state_vector_is_widened_with_its_amplitudes(made):
    text = f"""
        operation Layers(qs : Qubit[]) : Unit is Adj {{ {LAYERS % 30} }}
        operation Main() : Bool {{
            use qs = Qubit[14];
            within {{ Layers(qs[1...]); }} apply {{
                let _ = Std.Diagnostics.CheckZero(qs[1]);
                CNOT(qs[1], qs[0]);
                let _ = Std.Diagnostics.CheckZero(qs[0]);
                CNOT(qs[1], qs[0]);
            }}
            Std.Diagnostics.CheckAllZero(qs)
        }}"""
    assert run_text(text).counts == {"true": 1}
    assert made[:2] == ["Sparse", "StateVector"]


def test_a_dense_clifford_state_is_dumped_as_aer_has_it():
    text = _program(8, f"{CLUSTER} S(qs[3]); Y(qs[5]); Std.Diagnostics.DumpMachine();")
    assert run_text(text).messages == run_text(text, method="statevector").messages


def test_no_two_batches_of_samples_are_the_same():
    text = _program(60, "ApplyToEach(H, qs);")
    counts = run_text(text, shots=600, method="matrix_product_state").counts
    assert len(counts) == 600


def test_a_long_run_forgets_its_journal(monkeypatch):
    monkeypatch.setattr(simulation, "_GATES_BETWEEN_CHECKS", 10)
    monkeypatch.setattr(simulation, "_LONGEST_JOURNAL", 25)
    turn = "for _ in 1..100 { Ry(Std.Math.PI() / 100.0, qs[0]); }"
    coin = "H(qs[1]); if M(qs[1]) == One { X(qs[1]); }"
    text = _program(2, f"{turn} {coin} {turn} {coin} {turn}")
    assert run_text(text, shots=40, method="statevector").counts == {"[One, Zero]": 40}


def test_a_vector_that_cannot_fit_is_refused():
    failure = failure_of(_program(40, GHZ), method="statevector", aer_options=SMALL_MEMORY)
    assert failure.code.name == "limit"
    assert failure.message == (
        "a state vector of 40 qubits needs 32 TiB of memory, and there is 1 MiB"
    )


@pytest.mark.parametrize("method", ["auto", "matrix_product_state"])
def test_a_state_that_suits_no_method_is_refused_unless_its_bonds_are_bounded(method, monkeypatch):
    monkeypatch.setattr(matrix_product, "_SLOWEST_GATE", -1.0)
    deep = _program(60, LAYERS % 8)
    failure = failure_of(deep, method=method, aer_options=SMALL_MEMORY)
    assert "60 qubits needs 32 EiB" in failure.message
    assert f"--aer-option {BOND_OPTION}=N" in failure.help_text
    assert run_text(deep, method=method, aer_options={**SMALL_MEMORY, BOND_OPTION: 2}).shots == 1
    assert run_text(_program(60, LAYERS % 2), method=method).shots == 1


def test_a_dump_that_cannot_fit_is_refused():
    failure = failure_of(_program(100, "ApplyToEach(H, qs); Std.Diagnostics.DumpMachine();"))
    assert "100 qubits needs 2^105 bytes" in failure.message


@pytest.mark.parametrize("method", ["auto", "matrix_product_state", "stabilizer"])
def test_a_wide_state_with_few_amplitudes_is_dumped(method):
    text = _program(100, GHZ + "S(qs[70]); Std.Diagnostics.DumpMachine();")
    assert run_text(text, method=method).messages == (
        f"STATE:\n|{'0' * 100}⟩: 0.7071+0.0000𝑖\n|{'1' * 100}⟩: 0.0000+0.7071𝑖",
    )


def test_one_of_many_unentangled_qubits_is_dumped():
    text = _program(100, "ApplyToEach(H, qs); Std.Diagnostics.DumpRegister([qs[7]]);")
    assert run_text(text).messages == ("STATE:\n|0⟩: 0.7071+0.0000𝑖\n|1⟩: 0.7071+0.0000𝑖",)


def test_wide_arithmetic_on_a_small_superposition(made):
    text = """import Std.Arithmetic.*;
    operation Main() : (Int, Int) {
        use (xs, ys) = (Qubit[40], Qubit[40]);
        ApplyToEach(H, xs[0..2]);
        ApplyXorInPlace(2^39 - 3, ys);
        for _ in 1..3 { RippleCarryTTKIncByLE(xs, ys); }
        (MeasureInteger(xs), MeasureInteger(ys))
    }"""
    sums = {f"({x}, {2**39 - 3 + 3 * x})" for x in range(8)}
    assert set(run_text(text, shots=200).counts) == sums
    assert made == ["Sparse"]


def test_phase_kickback_entangles_nothing(made):
    text = """operation Main() : Int {
        use (xs, minus) = (Qubit[60], Qubit());
        within { X(minus); ApplyToEachA(H, xs + [minus]); } apply {
            for x in xs[0..2...] { CNOT(x, minus); }
            Controlled Rx([xs[1]], (2.0 * Std.Math.PI() / 3.0, minus));
            R1(2.0 * Std.Math.PI() / 3.0, xs[1]);
        }
        MeasureInteger(xs)
    }"""
    assert run_text(text, shots=20).counts == {str(2 + sum(4**i for i in range(30))): 20}
    assert made == ["Sparse"]


def test_gates_may_go_to_aer_a_few_at_a_time(monkeypatch):
    text = _program(3, LAYERS % 9 + "Std.Diagnostics.DumpMachine();")
    at_once = run_text(text, method="statevector").messages
    monkeypatch.setattr(vector, "_WORK_AT_ONCE", 1)
    assert run_text(text, method="statevector").messages == at_once


def test_an_option_reaches_aer():
    text = _program(2, "Ry(1.0, qs[0]); CNOT(qs[0], qs[1]);")
    options = {BOND_OPTION: 1}
    outcome = run_text(text, shots=200, method="matrix_product_state", aer_options=options)
    assert outcome.counts == {"[Zero, Zero]": 200}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "magic"}, "unknown method `magic`"),
        ({"shots": 0}, "at least 1"),
        ({"aer_options": {"colour": "red"}}, "does not take the option `colour=red`"),
        ({"aer_options": {"fusion_threshold": "many"}}, "does not take"),
        ({"aer_options": {"precision": "single"}}, "set by qsc"),
        ({"aer_options": {BOND_OPTION: 0}}, "a whole number, at least 1"),
        ({"aer_options": {"max_memory_mb": -5}}, "a whole number, at least 1"),
    ],
)
def test_a_bad_setting(options, message):
    with pytest.raises(BadSetting, match=message):
        run_text(_program(1, ""), **options)


@pytest.mark.parametrize(
    "chances", [(-0.1, 0, 0), (0.5, 0.6, 0), (0, float("nan"), 0), (0, 0, 0, 1.5)]
)
def test_bad_noise(chances):
    with pytest.raises(BadSetting):
        Noise(*chances)
