"""The borrow checker on programs written by hand. The oracle confirms which form is which."""

from pathlib import Path

import pytest

from qsharp_core import borrow
from qsharp_core.limits import Limits
from support.aliasing_oracle import first_fault
from support.aliasing_pairs import read_pairs
from support.aliasing_programs import IMPORTS
from support.aliasing_trials import Trial, trial_of_safe, trial_of_unsafe
from support.programs import compile_text

HERE = Path(__file__).parent
ASSUMPTIONS = list(read_pairs(HERE / "assumptions.txt"))
CIRCUITS = list(read_pairs(HERE / "circuits.txt"))
HARDER = list(read_pairs(HERE / "harder.txt"))


@pytest.mark.parametrize("program", ASSUMPTIONS + CIRCUITS + HARDER, ids=str)
def test_the_label_is_true(program):
    assert (first_fault(compile_text(program.text), program.root) is None) == program.is_safe


@pytest.mark.parametrize("program", [x for x in ASSUMPTIONS if not x.is_safe], ids=str)
def test_no_assumption_hides_a_fault(program):
    assert trial_of_unsafe(program.text) is not Trial.UNSOUND


@pytest.mark.parametrize("program", CIRCUITS, ids=str)
def test_a_safe_circuit_is_proved_alone_and_an_unsafe_one_refuted_by_its_driver(program):
    if program.is_safe:
        assert trial_of_safe(program.library) is Trial.PROVED
    else:
        assert trial_of_unsafe(program.text) is Trial.REFUTED


@pytest.mark.parametrize("program", HARDER, ids=str)
def test_a_harder_circuit_is_decided_with_its_driver(program):
    if program.is_safe:
        assert trial_of_safe(program.text) is Trial.PROVED
    else:
        assert trial_of_unsafe(program.text) is Trial.REFUTED


def test_where_the_proof_was_lost_a_precondition_does_not_stand_for_it():
    program = compile_text(f"""{IMPORTS}
        function Then(first : Qubit[] => Unit, second : Qubit[] => Unit) : Qubit[] => Unit {{
            qs => {{ first(qs); second(qs); }}
        }}
        operation Star(qs : Qubit[], wires : Int[]) : Unit {{
            Fold(Then, r => (), Mapped(w -> (r => CNOT(r[0], r[w])), wires))(qs);
        }}""")
    codes = [each.code.name for each in borrow.check(program, Limits()).diagnostics]
    assert set(codes) == {"qubit-precondition", "qubit-unproven"}
