"""Every bound on the checker's work.

Work is counted in steps, of a few microseconds each, and never in seconds, so a verdict is the same
on every machine. Each budget belongs to one run or one question. None is shared across callables,
because a verdict must not depend on what was judged before, in which process, or from the cache.

Running out is always sound: it can cost a proof or a counterexample, and can fake neither.
"""

from typing import NamedTuple

from attrs import frozen


@frozen(kw_only=True)
class Tier:
    """How hard one symbolic run tries."""

    steps: int
    operation_steps: int
    """What may be spent under one inlined call of an operation."""
    function_steps: int
    """The same, for a function."""
    failed_work: int
    """The solver work that may end in no proof, after which only the quick solver is asked."""
    copies: int
    """How many copies of a loop's body unrolling may make."""
    depth: int
    """How far a recursion on known values is inlined."""
    listed_qubits: int = 3
    """The known length up to which the qubits of an array are compared one by one."""


SEPARATION = Tier(
    steps=20_000,
    operation_steps=4_000,
    function_steps=2_000,
    failed_work=0,
    copies=0,
    depth=1,
)
"""Follows qubits and linear indices, skips classical loops, and stops at the first doubt."""

GENERAL = Tier(
    steps=250_000,
    operation_steps=30_000,
    function_steps=20_000,
    failed_work=30_000,
    copies=32,
    depth=24,
)
"""Solves loops as recurrences, looks for invariants, and may ask Z3."""

UNROLLED = Tier(
    steps=1_200_000,
    operation_steps=1_000_000,
    function_steps=200_000,
    failed_work=20_000,
    copies=20_000,
    depth=1_000,
    listed_qubits=64,
)
"""Runs every loop whose count is known, so it is exact on a closed program."""

REAL_RUN = Tier(
    steps=400_000,
    operation_steps=0,
    function_steps=0,
    failed_work=20_000,
    copies=0,
    depth=0,
    listed_qubits=4_096,
)
"""Inlines and unrolls without a limit of its own."""

STEPS_A_CHARACTER = 5
"""A proof gets so many more steps for each character of its callable, which may be very long."""

# Calls

CALLERS_TRIED = 3
"""Through how many levels of callers an open obligation is tried again with their arguments."""
REFINED_STEPS = 15_000
"""The cost, times `Scale.patience`, up to which a recursion is proved again under premises."""
VALIDATION_STEPS = 1_500
"""The cost up to which a proved callee is run again, only to learn from its `Fact`s."""
ENSURED_FACTS = 6
ENSURED_SIZE = 12
COMPARED_INTEGERS = 5
"""How many integers and lengths of an argument a premise or a precondition may speak of."""
NESTED_INDUCTIONS = 4
KEPT_RUNS = 16
"""How many runs with open sites stay in memory, to spare making them again for a diagnostic."""
TYPE_DEPTH = 14
TYPE_LEAVES = 500
"""`F<'T>` may call `F<'T[]>` without end. A type argument beyond these gets no summary."""

# Real runs. The four totals are for one callable, and are divided by `Scale.share`.

FEW_RUNS = 20_000
MANY_RUNS = 700_000
PASSING_RUNS = 30_000
"""Spent on looking for a run that passes a site, which tells a precondition from a clone."""
OVERFLOW_RUN = 10_000
"""Spent on the start of a run of a closed program whose proof has presumed integers small."""
LEAST_UNROLLING = 15_000
"""With fewer steps than this, the unrolled proof is not begun."""
PASSING_ATTEMPTS = 100
PASSING_MODELS = 6
STEPS_AFTER_A_FAULT = 3_000
STARTING_A_RUN = 50
CALL_DEPTH = 2_500
INPUT_ITEMS = 4_096
OPTIONS_A_CHOICE = 64
PENDING_RUNS = 4_000


class Scale(NamedTuple):
    """How the budgets for giving up depend on the size of a program.

    One hard site can leave every operation above it open, and a large library has dozens of them.
    The time that is lost on those must not grow with their number.
    """

    share: int
    """What the budgets of the last tiers are divided by."""
    patience: int
    """What the solvers' budgets for a hard question are multiplied by."""
    long_callable: int = 600
    """A callable of more terms is proved only for small integers, and its recursion in one pass."""


def scale(operations: int) -> Scale:
    """It moves in few, wide steps, since a program that takes one is proved afresh."""
    steps = {12: Scale(1, 4), 48: Scale(4, 2), 192: Scale(16, 1), 384: Scale(64, 1)}
    return next((each for most, each in steps.items() if operations <= most), Scale(256, 1, 120))


# Loops

LOOPS_UNROLLED = 6
"""A loop with more loops than this inside it is not unrolled."""
WIDENINGS = 3
"""How often a loop's variables may change shape before the code of their closures is dropped."""
VIEW_DEPTH = 24
"""How many arrays may lie under one that a loop's closed form is to describe."""
INVARIANT_CANDIDATES = 160
INVARIANT_LIMITS = 6
INVARIANT_PAIRS = 6

# Values

VALUE_SIZE = 150
"""Past this size, a term or a chain of views in a variable is replaced by an unknown."""
CLOSURES_A_SHAPE = 24
STEPS_A_CLOSURE = 10
GUARDS_A_CLOSURE = 4
CAPTURED_SLOTS = 64
LISTED_ITEMS = 20_000
"""The length up to which an array that is changed at known positions lists its items."""
SEARCHED_ITEMS = 512
"""The length up to which a listed array is indexed exactly by an unknown."""
JOINED_PARTS = 12
COPIES_A_STEP = 100
BITS_A_STEP = 256
CLASHES = 20_000
OBLIGATIONS_A_SITE = 3
RESTORE_INSTANCES = 24

# Formulas

MONOMIALS = 64
DEGREE = 6
EXPANDED_POWER = 4
EXPONENT = 4_096
RECENT_STEPS = 60
"""A question sees this many of the newest steps of its path, and then only the guards."""
OLDER_GUARDS = 340
NEWEST_STEPS = 12
"""How many steps of a long path are tried alone, before the rest."""

# Solvers

QUICK_WORK = 900
THOROUGH_WORK = 2_500
LINEAR_ATOMS = 40
"""A question with more atoms than this goes straight to Z3."""
QUESTION_WORK = 90_000
"""The most for one question, with the invariants that are inferred on the way."""
RUN_WORK = 300_000
SHORT_QUESTION_WORK = 6_000
"""The most for one question, once a run has spent `RUN_WORK` on all or its tier's `failed_work`."""
STEPS_A_QUESTION = 2_000
"""The most that a run is charged for one question. `Tier.failed_work` bounds the hard ones."""
ATOMS = 400
QUICK_ATOMS = 40
AXIOM_INSTANCES = 80
AXIOM_DEPTH = 3
LEMMA_INSTANCES = 8
RELATED_ATOMS = 8
ROWS = 300
Z3_WORK = 800
"""What a call of Z3 is charged, beside what Z3 counts itself."""
Z3_RESOURCES_A_STEP = 10
Z3_RESOURCES = 300_000
Z3_MILLISECONDS = 10_000
"""The one clock. Some of Z3's nonlinear procedures do not count their resources."""

# Wording

CONDITION_WORK = 30_000
ADVISED_STEPS = 60_000
"""The cost, times `Scale.patience`, up to which a proof is made again to try out some advice."""
CONDITIONS_TRIED = 2
