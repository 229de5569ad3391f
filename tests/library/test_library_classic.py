"""Classic names give the values that their definitions call for. No oracle runs them any more."""

import pytest

from qsharp_core.elaborate import Dialect
from qsharp_core.evaluate.errors import RUN_FAILED
from support.library_cases import brief, lines_of
from support.running import failure_of, shown

RUN = """operation Run(n : Int, value : Int, op : (LittleEndian => Unit)) : Int {
    use qubits = Qubit[n];
    ApplyXorInPlace(value, LittleEndian(qubits));
    op(LittleEndian(qubits));
    return MeasureInteger(LittleEndian(qubits));
}"""


@pytest.mark.parametrize("line", lines_of("classic_values.txt"), ids=brief)
def test_value(line):
    expression, expected = line.split(" ==> ")
    if expected == "fails":
        assert failure_of(RUN, entry=expression, dialect=Dialect.CLASSIC).code is RUN_FAILED
    else:
        assert shown(expression, RUN, dialect=Dialect.CLASSIC) == expected
