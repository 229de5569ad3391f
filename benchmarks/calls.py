"""Time one call from Python into Q#, through `qsc.load` and through QDK: `calls.py`.

Each figure is the least CPU time of five batches of calls, which the two sides run in turn.
"""

import os
import time
from collections.abc import Callable
from functools import partial
from timeit import Timer

os.environ["QDK_PYTHON_TELEMETRY"] = "none"

import qdk

from qsharp_core import qsc

SOURCE = """
namespace Lib {
    import Std.Arithmetic.*;

    function Sum(start : Int, xs : Int[]) : Int {
        mutable sum = start;
        for x in xs { sum += x; }
        sum
    }

    operation Flip(flip : Bool) : Result {
        use q = Qubit();
        if flip { X(q); }
        MResetZ(q)
    }

    operation Bell() : Bool {
        use (a, b) = (Qubit(), Qubit());
        H(a);
        CNOT(a, b);
        MResetZ(a) == MResetZ(b)
    }

    operation Add(bits : Int, x : Int, y : Int) : Int {
        use (xs, ys) = (Qubit[bits], Qubit[bits]);
        ApplyXorInPlace(x, xs);
        ApplyXorInPlace(y, ys);
        RippleCarryTTKIncByLE(xs, ys);
        ResetAll(xs);
        MeasureInteger(ys)
    }
}
"""

CALLS = {
    "A function on two numbers": ("Sum", 3, [1, 2]),
    "A function on 100 numbers": ("Sum", 3, list(range(100))),
    "Flip and measure one qubit": ("Flip", True),
    "A Bell pair": ("Bell",),
    "A 16-bit adder": ("Add", 16, 12_345, 23_456),
}
BATCH_SECONDS = 0.1


def microseconds(call: Callable[[], object]) -> float:
    timer, count = Timer(call, timer=time.process_time), 10
    while (seconds := timer.timeit(count)) < BATCH_SECONDS:
        count *= 2
    return seconds / count * 1e6


def main() -> None:
    program, context = qsc.load(source=SOURCE), qdk.Context()
    context.eval(SOURCE)
    print("| Call | qsc | QDK | Ratio |\n|---|--:|--:|--:|")
    for title, (name, *arguments) in CALLS.items():
        ours = partial(program.call, f"Lib.{name}", *arguments)
        theirs = partial(getattr(context.code.Lib, name), *arguments)
        assert str(ours()) == str(theirs()), title
        rounds = [(microseconds(ours), microseconds(theirs)) for _ in range(5)]
        left, right = map(min, zip(*rounds, strict=True))
        print(f"| {title} | {left:,.1f} µs | {right:,.1f} µs | {left / right:.2f} |", flush=True)


if __name__ == "__main__":
    main()
