"""Codes correct what they promise to, and amplification reaches the probability that it names."""

import numpy as np
import pytest

from qsharp_core.elaborate import Dialect
from support.running import matrix_of, shown

# The data is half of a Bell pair, which comes back whole only if every state of the data would.
SURVIVES = """
operation Survives(
    encode : EncodeOp, decode : DecodeOp, recover : (LogicalRegister => Unit), error : Pauli[]
) : Bool {
    use (partner, data, scratch) = (Qubit[1], Qubit[1], Qubit[Length(error) - 1]);
    PrepareEntangledState(partner, data);
    let block = encode!(data, scratch);
    ApplyPauli(error, block!);
    recover(block);
    let (decoded, spare) = decode!(block);
    Adjoint PrepareEntangledState(partner, decoded);
    return All(IsResultZero, MResetEachZ(partner + decoded + spare));
}
operation Five(error : Pauli[]) : Bool {
    let (encode, decode, _) = (FiveQubitCode())!;
    return Survives(encode, decode, Recover(FiveQubitCode(), FiveQubitCodeRecoveryFn(), _), error);
}
operation Seven(error : Pauli[]) : Bool {
    let ((encode, decode, _, _), (fnX, fnZ)) = ((SteaneCode())!, SteaneCodeRecoveryFns());
    return Survives(encode, decode, RecoverCSS(SteaneCode(), fnX, fnZ, _), error);
}
"""


def classic(expression, declarations="", **options):
    return shown(expression, declarations, dialect=Dialect.CLASSIC, **options)


@pytest.mark.parametrize(("code", "size"), [("Five", 5), ("Seven", 7)])
def test_a_code_corrects_any_one_error_and_not_two(code, size):
    errors = f"WeightOnePaulis({size}) + [[PauliI, size = {size}]]"
    double = f"[PauliX, PauliX] + [PauliI, size = {size - 2}]"
    both = f"(All(ok -> ok, ForEach({code}, {errors})), {code}({double}))"
    assert classic(both, SURVIVES) == "(true, false)"


@pytest.mark.parametrize(("encoder", "size"), [("FiveQubitCode", 5), ("SteaneCode", 7)])
def test_the_logical_operators_are_transversal(encoder, size):
    text = f"""operation Logical(pauli : Pauli) : Result {{
        use q = Qubit[{size}];
        PreparePauliEigenstate(pauli, q[0]);
        {encoder}EncoderImpl(q[0..0], q[1...]);
        AssertMeasurement([pauli, size = {size}], q, Zero, "");
        return MResetEachZ(q)[0];
    }}"""
    assert classic("Length(ForEach(Logical, [PauliX, PauliZ]))", text) == "2"


def test_an_injected_rotation_is_the_rotation_whatever_is_measured():
    text = """operation Residue(backwards : Bool) : Result[] {
        use (partner, data, magic) = (Qubit(), Qubit(), Qubit());
        within { PrepareEntangledState([partner], [data]); } apply {
            Ry(PI() / 4.0, magic);
            (backwards ? Adjoint InjectPi4YRotation | InjectPi4YRotation)(data, magic);
            Ry((backwards ? 1.0 | -1.0) * PI() / 4.0, data);
        }
        return MResetEachZ([partner, data, magic]);
    }"""
    residues = classic("Flattened(ForEach(Residue, [false, true]))", text, shots=40)
    assert residues == f"[{', '.join(['Zero'] * 6)}]"


@pytest.mark.parametrize(
    ("spoilt", "accepted"), [("[]", "true"), ("[0]", "false"), ("[9]", "false")]
)
def test_distillation_detects_one_bad_state(spoilt, accepted):
    text = """operation Distil(spoilt : Int[]) : Bool {
        use magic = Qubit[15];
        ApplyToEach(Ry(PI() / 4.0, _), magic);
        ApplyToEach(Y, Subarray(spoilt, magic));
        let accepted = KnillDistill(magic);
        Ry(-PI() / 4.0, magic[0]);
        if accepted { AssertAllZero(magic); }
        ResetAll(magic);
        return accepted;
    }"""
    assert classic(f"Distil({spoilt})", text) == accepted


@pytest.mark.parametrize("start", [0.12, 0.3, 0.5, 0.75, 0.95])
def test_fixed_point_amplification_does_not_overshoot(start):
    oracle = f"StateOracle((i, q) => Ry({2 * np.arcsin(start**0.5)}, q[i]))"
    amplify = f"AmpAmpByOraclePhases(FixedPointReflectionPhases(7, 0.9), {oracle}, 0)"
    assert abs(matrix_of(amplify, 1, dialect=Dialect.CLASSIC)[1, 0]) ** 2 >= 0.899
