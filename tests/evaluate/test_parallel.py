"""Inside `parallel`, a program gets the qubits that QDK gives it."""

from random import Random

from qsharp_core.backends import aer
from support.oracle import qsharp
from support.programs import compile_text
from support.running import failure_of, shown

NAME = 'operation Name() : String { use q = Qubit(); $"{q}" }'


def random_block(random, depth):
    """Statements that allocate, in and out of nested sections, and add each qubit to `seen`."""
    statements = []
    for _ in range(random.randint(1, 3)):
        inner = random_block(random, depth - 1) if depth else ""
        size, limit = random.randint(1, 3), random.randint(0, 5)
        forms = [
            f'{{ use qs = Qubit[{size}]; seen += $"{{qs}}"; {inner} }}',
            f"parallel {{ {inner} }}",
            f"parallel within {limit} {{ {inner} }}",
        ]
        statements.append(random.choice(forms if depth else forms[:1]) + ";")
    return " ".join(statements)


def test_qubits_are_reused_as_in_qdk():
    random = Random(0)
    bodies = [f'mutable seen = ""; {random_block(random, 3)} seen' for _ in range(25)]
    text = "".join(f"operation Case{k}() : String {{ {body} }}" for k, body in enumerate(bodies))
    qsharp.init()
    qsharp.eval(text)
    for body, definition in zip(bodies, compile_text(text).definitions, strict=True):
        assert list(aer.run(definition).counts) == qsharp.run(f"{definition.name}()", 1), body


def test_a_jump_ends_the_section():
    leave = "operation Leave() : String { parallel { let _ = Name(); return Name(); } }"
    loop = "{ for _ in 1..2 { parallel { let _ = Name(); break; } } Name() }"
    assert shown(f"[Leave(), Name(), {loop}, Name()]", NAME + leave) == (
        "[Qubit1, Qubit0, Qubit0, Qubit0]"
    )


def test_a_release_that_is_held_back_is_still_checked():
    failure = failure_of("operation Main() : Unit { parallel { use q = Qubit(); X(q); } }")
    assert "released while not in |0⟩" in failure.message
