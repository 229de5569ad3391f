#!/usr/bin/env python3
"""Print a safe Q# program of about LINES lines (default 5,000), for the front end and checker."""

import sys

STAGE = """
function Angle{k}(step : Int, scale : Double) : Double {{
    let turns = (step * {k} + 3) % 7;
    turns > 2 ? scale * IntAsDouble(turns) | PI() / {k}.5
}}

operation Stage{k}(control : Qubit, qs : Qubit[]) : Unit is Adj + Ctl {{
    let n = Length(qs);
    for i in 0..n - {reach} - 1 {{
        within {{
            CNOT(qs[i], qs[i + {reach}]);
        }} apply {{
            Controlled Rz([control], (Angle{k}(i, 0.25), qs[i + {reach}]));
        }}
    }}
    if n > {k} % 5 + 1 {{
        {call}(qs[0], Rest(qs));
    }}
}}
"""

stages = (int(sys.argv[1]) if len(sys.argv) > 1 else 5000) // STAGE.count("\n")
print("import Std.Arrays.*;\nimport Std.Convert.*;\nimport Std.Math.*;\n")
print("operation Stage0(control : Qubit, qs : Qubit[]) : Unit is Adj + Ctl { CZ(control, qs[0]); }")
for k in range(1, stages + 1):
    print(STAGE.format(k=k, reach=k % 3 + 1, call=f"Stage{k // 2}"), end="")
print(
    f"\noperation Main() : Unit {{\n    use qs = Qubit[9];\n    Stage{stages}(qs[0], qs[1...]);\n}}"
)
