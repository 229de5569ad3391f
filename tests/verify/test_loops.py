"""Induction over loops of unknown length, against the exact runs for each length."""

import random

import pytest

from qsharp_core.backends.verify.executor import SearchEffort
from qsharp_core.backends.verify.search import search
from qsharp_core.limits import Limits
from qsharp_core.source import Source
from support.effort import tries
from support.qir_text import codes, module

SIZES = range(7)
HASTY = SearchEffort(open_iterations=1, loop_share=0, exact_share=0, share=1, invariants=True)


def loop(rng, name, body):
    """`%i#`, `%j#` and `%r#` are the counter, its successor and its mirror image."""
    test = rng.choice(["slt i64 %i#, %n", "slt i64 %j#, %n", "ult i64 %i#, %n", "ne i64 %i#, %n"])
    text = (
        "br label %p# | p#: | br label %t# | t#: | %i# = phi i64 [0, %p#], [%j#, %b#]"
        f"| %j# = add i64 %i#, 1 | %r# = sub i64 %n, %j# | %g# = icmp {test}"
        f"| br i1 %g#, label %b#, label %e# | b#: | {body} | br label %t# | e#: |"
    )
    return text.replace("#", name)


def program(rng):
    """Rearrange a copy of an array in a loop, and use two of its elements in another."""
    source, place, first, second = rng.choices(["%i#", "%i#", "%j#", "%r#", "0", "4"], k=4)
    moved = f"%x = {rng.choice(['%qs', '%qs', '%cs'])}[{source}] | %cs[{place}] = %x"
    used = f"%a = %cs[{first}] | %b = {rng.choice(['%qs', '%cs'])}[{second}] | cx!(ptr %a, ptr %b)"
    return (
        "%qs = new[%n] | %cs = call ptr @rt.array_copy(ptr %qs, i1 true) |"
        + loop(rng, "1", moved)
        + loop(rng, "2", used)
        + "ret void | end:"
    )


def found(body, **options):
    return codes(search(Source("a.ll", module(body, **options)), Limits()))


@pytest.mark.parametrize("seed", tries(16))
def test_induction_agrees_with_each_length(seed, monkeypatch):
    body = program(random.Random(seed))
    clones = any("qubit-clone" in found(f"%n = add i64 {size}, 0 | {body}") for size in SIZES)
    monkeypatch.setattr("qsharp_core.backends.verify.search.EFFORTS", (HASTY,))
    small = f"%ok = icmp ult i64 %n, {len(SIZES)} | br i1 %ok, label %go, label %end | go: |"
    general = found(small + body, parameters="i64 %n")
    assert general or not clones, "an unsafe program is accepted"
    assert clones or "qubit-clone" not in general, "a fault is reported that no run has"


@pytest.mark.parametrize(("leaves", "real"), [("sge", False), ("eq", False), ("slt", True)])
def test_a_turn_after_a_break_is_not_reached(leaves, real, monkeypatch):
    monkeypatch.setattr("qsharp_core.backends.verify.search.EFFORTS", (HASTY,))
    bound = 0 if leaves == "slt" else 1000
    body = (
        "br label %top | top: | %i = phi i64 [0, %entry], [%j, %top] | %j = add i64 %i, 1"
        "| %x = inttoptr i64 %i to ptr | cx!(ptr %x, q2000)"
        f"| %stop = icmp {leaves} i64 %i, {bound} | br i1 %stop, label %out, label %top | out:"
    )
    assert ("qubit-clone" in found(body)) == real
