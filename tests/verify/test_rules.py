"""Pairs of modules that differ in one place, which decides whether they are safe."""

import pytest

from qsharp_core.backends.verify.search import search
from qsharp_core.limits import Limits
from qsharp_core.source import Source
from support.qir_text import module

CLONE, RELEASED, RELEASE = "qubit-clone", "qubit-released", "qubit-release"
RANGE, UNPROVEN = "qubit-range", "qubit-unproven"
PAIRS = {}


def pair(name, code, safe, faulty, body, rest="", **options):
    """`??` is `safe` in one module and `faulty` in the other."""
    texts = [
        module(body and body.replace("??", hole), rest.replace("??", hole), **options)
        for hole in (safe, faulty)
    ]
    PAIRS[name] = (code, *texts)


def counted(start, test, body):
    """A loop over `%i`, tested at the top."""
    return (
        f"br label %pre | pre: | br label %top | top: | %i = phi i64 [{start}, %pre], [%j, %latch]"
        f"| %j = add i64 %i, 1 | %go = icmp {test} | br i1 %go, label %body, label %out"
        f"| body: | {body} | br label %latch | latch: | br label %top | out:"
    )


def retried(phis, body):
    """A loop that ends on a coin."""
    return (
        f"br label %top | top: | {phis or ';'} | {body}"
        "| %again = coin | br i1 %again, label %top, label %out | out:"
    )


def when(test, body, name="then"):
    return (
        f"br i1 {test}, label %{name}, label %{name}.end | {name}: | {body}"
        f"| br label %{name}.end | {name}.end:"
    )


TWO = "%a = new | %b = new |"
N = {"parameters": "i64 %n"}
PAIRED = "%a = %qs[%i] | %b = %qs[%k] | cx!(ptr %a, ptr %b)"

# fmt: off
pair("correlated selects", CLONE, "%c", "%d",
     TWO + "%c = coin | %d = coin | %x = select i1 %c, ptr %a, ptr %b"
     "| %y = select i1 ??, ptr %b, ptr %a | cx!(ptr %x, ptr %y)")
pair("release on the other branch", RELEASED, "%not", "%c",
     TWO + "%c = coin | %not = xor i1 %c, true |" + when("%c", "release %a")
     + "|" + when("??", "h!(ptr %a)", "use"))
pair("a result read twice", CLONE, "h!(q0)", "mz!(q0, q0)",
     "mz!(q0, q0) | %c = call i1 @rt.read_result(q0) | ?? | %d = call i1 @rt.read_result(q0)"
     "| %x = select i1 %c, q1, q2 | %y = select i1 %d, q2, q1 | cx!(ptr %x, ptr %y)")
pair("switch", CLONE, "q2", "q1",
     "switch i64 %n, label %d [i64 1, label %p i64 2, label %p] | p: | br label %d"
     "| d: | %x = phi ptr [null, %entry], [inttoptr (i64 1 to ptr), %p] | cz!(ptr %x, ??)", **N)
pair("computed id", RANGE, "3", "7",
     "%k = and i64 %n, ?? | %x = inttoptr i64 %k to ptr | h!(ptr %x)", qubits=4, **N)
pair("a branch on a double", CLONE, "0.5", "2.5",
     "%x = call double @draw() | %p = fcmp ogt double %x, 1.0 | %r = fcmp olt double %x, ??"
     "| %c = and i1 %p, %r |" + when("%c", "cx!(q0, q0)"))
pair("a failure stops the run", CLONE, "call void @rt.fail(ptr null)", "h!(q0)", "?? | cx!(q0, q0)")
pair("stack slot", CLONE, "%b", "%a",
     TWO + "%s = alloca ptr | store ptr %a, ptr %s | store ptr ??, ptr %s"
     "| %x = load ptr, ptr %s | cx!(ptr %a, ptr %x)")
pair("global set by a callee", RELEASED, "%b", "%a",
     TWO + "call void @keep(ptr ??) | release %a | %x = load ptr, ptr @g | h!(ptr %x)",
     "@g = global ptr null | define void @keep(ptr %x) { | store ptr %x, ptr @g | ret void | }")
pair("constant table at an unknown index", CLONE, "q2", "q1",
     "%k = and i64 %n, 1 | %at = getelementptr [2 x ptr], ptr @t, i64 0, i64 %k"
     "| %x = load ptr, ptr %at | cx!(ptr %x, ??)", "@t = constant [2 x ptr] [q0, q1]", **N)
pair("store at an unknown index", CLONE, "q3", "q1",
     "%s = alloca [2 x ptr] | store [2 x ptr] [q0, q1], ptr %s | %k = and i64 %n, 1"
     "| %at = getelementptr ptr, ptr %s, i64 %k | store ??, ptr %at"
     "| %v = load [2 x ptr], ptr %s | %x = extractvalue [2 x ptr] %v, 0"
     "| %y = extractvalue [2 x ptr] %v, 1 | cx!(ptr %x, ptr %y)", **N)
pair("memcpy", CLONE, "%b", "%a",
     TWO + "%s = alloca ptr | %t = alloca ptr | store ptr ??, ptr %s"
     "| call void @llvm.memcpy.p0.p0.i64(ptr %t, ptr %s, i64 8, i1 false)"
     "| %x = load ptr, ptr %t | cx!(ptr %a, ptr %x)")
pair("a pointer through an integer", CLONE, "%b", "%a",
     TWO + "%k = ptrtoint ptr ?? to i64 | %x = inttoptr i64 %k to ptr | cx!(ptr %a, ptr %x)")
pair("half of a pointer overwritten", UNPROVEN, "8", "4",
     TWO + "%s = alloca [2 x ptr] | store ptr %a, ptr %s | %p = getelementptr i8, ptr %s, i64 ??"
     "| store i32 0, ptr %p | %x = load ptr, ptr %s | h!(ptr %x)")
pair("store out of bounds", UNPROVEN, "1", "2",
     "%s = alloca [2 x ptr] | %p = getelementptr ptr, ptr %s, i64 ?? | store q0, ptr %p")
pair("foreign code", UNPROVEN, "@qis.mine__body", "@mine", TWO + "call void ??(ptr %a)")
pair("memory that foreign code has kept", UNPROVEN, "%t", "%s",
     "%s = alloca ptr | %t = alloca ptr | call void @keep(ptr ??) | store q0, ptr %s"
     "| call void @later() | %x = load ptr, ptr %s | h!(ptr %x)")
pair("a control stored as an integer", CLONE, "1", "2",
     "%cs = array[1] | %at = &%cs[0] | store i64 ??, ptr %at | call void @qis.x__ctl(ptr %cs, q2)")
pair("a static id beside an allocated qubit", UNPROVEN, "ptr %b", "q0", TWO + "cx!(ptr %a, ??)",
     qubits=2)
pair("a qubit from nowhere", UNPROVEN, "@rt.qubit_allocate", "@find",
     "%a = call ptr ??() | h!(ptr %a)")
pair("custom gate", CLONE, "q1", "q0", "call void @mine(double 0.5, q0, q2, ??)")
pair("custom measurement", CLONE, "writeonly", "readonly", "call void @mine(q0, q0)",
     "declare void @mine(ptr, ptr ??)")
pair("typed result", CLONE, "%Result*", "%Qubit*", "call void @qis.peek(%Qubit* null, ?? null)",
     "%Qubit = type opaque | %Result = type opaque")
pair("irreversible gate", UNPROVEN, "%c = call i1 @rt.read_result(q0)", "h!(q0)",
     "call void @mine(q0, q0) | ??", 'declare void @mine(ptr, ptr) "irreversible"')
for qubit in ("%struct.QUBIT", "%Qubit.0", "%Wire", "i8"):
    pair(f"a qubit as {qubit}*", CLONE, f"inttoptr (i64 1 to {qubit}*)", "null",
         f"call void @qis.cx__body({qubit}* null, {qubit}* ??)",
         f"{qubit} = type opaque" if qubit != "i8" else "")
pair("arithmetic on a qubit", UNPROVEN, "0", "8",
     TWO + "%x = getelementptr i8, ptr %a, i64 ?? | cx!(ptr %x, ptr %b)")
pair("a qubit's name", RELEASED, "%b", "%a",
     TWO + "release %a | %s = call ptr @rt.qubit_to_string(ptr ??)")
pair("array released as a qubit", RELEASE, "release[] %qs", "release %qs", "%qs = new[2] | ??")
pair("qubit released as an array", RELEASE, "release %a", "release[] %a", "%a = new | ??")
pair("indirect call", CLONE, "%y", "%x",
     "%c = coin | %f = select i1 %c, ptr @f, ptr @g | call void %f(q0, q1)",
     "define void @f(ptr %x, ptr %y) { | cx!(ptr %x, ptr %y) | ret void | }"
     "| define void @g(ptr %x, ptr %y) { | cx!(ptr ??, ptr %x) | ret void | }")
pair("release of a static id", RELEASE, "ptr %a", "q1", TWO + "call void @rt.qubit_release(??)")
pair("array released twice", RELEASE, "%b", "%a", "%a = new[2] | %b = new[2] | release[] %a"
     "| release[] ??")
pair("load from a released array", RELEASED, "%b", "%a",
     "%a = new[2] | %b = new[2] | release[] %a | %x = ??[0]")
pair("index past the allocation", RANGE, "1", "2", "%qs = new[2] | %x = %qs[??] | h!(ptr %x)")
pair("permuted in place", RELEASE, "%qs[1] = %a", ";",
     "%qs = new[2] | %a = %qs[0] | %b = %qs[1] | %qs[0] = %b | ?? | release[] %qs")
pair("slice", CLONE, "3", "2",
     "%qs = new[5] | %t = %qs[??] | %cs = call ptr @rt.array_slice_1d(ptr %qs, %R {i64 4, i64 -2,"
     " i64 0}, i1 true) | call void @qis.x__ctl(ptr %cs, ptr %t)",
     "declare ptr @rt.array_slice_1d(ptr, %R, i1)")
pair("slice of any length", CLONE, "2", "1",
     "%qs = new[%n] | %l = sub i64 %n, 1 | %e = sub i64 %n, ?? | %t = %qs[%l]"
     "| %r = insertvalue %R {i64 0, i64 1, i64 0}, i64 %e, 2"
     "| %cs = call ptr @rt.array_slice_1d(ptr %qs, %R %r, i1 true)"
     "| call void @qis.x__ctl(ptr %cs, ptr %t) | release[] %qs", **N)
pair("concatenation", CLONE, "%b", "%a",
     "%a = new[%n] | %b = new[2] | %t = new | %cs = call ptr @rt.array_concatenate(ptr %a, ptr ??)"
     "| call void @qis.x__ctl(ptr %cs, ptr %t)", **N)
pair("a copy that is not made", CLONE, "1", "0",
     "%qs = new[2] | %t = new | call void @rt.array_update_alias_count(ptr %qs, i32 ??)"
     "| %c = call ptr @rt.array_copy(ptr %qs, i1 false) | %c[0] = %t"
     "| call void @qis.x__ctl(ptr %qs, ptr %t)")
pair("target in a tuple", CLONE, "%b", "%a",
     TWO + "%cs = array[1] | %cs[0] = %a | %t = call ptr @rt.tuple_create(i64 16)"
     "| %d = call double @draw() | %angle = call double @llvm.sqrt.f64(double %d)"
     "| store double %angle, ptr %t | %f = getelementptr {double, ptr}, ptr %t, i32 0, i32 1"
     "| store ptr ??, ptr %f | call void @qis.rx__ctl(ptr %cs, ptr %t)")
pair("twice controlled callable", CLONE, "%b", "%a",
     TWO + "%t = new | %cs = array[1] | %cs[0] = %a | %ds = array[1] | %ds[0] = ??"
     "| %f = call ptr @rt.callable_create(ptr @table, ptr null, ptr null)"
     "| call void @rt.callable_make_controlled(ptr %f)"
     "| call void @rt.callable_make_controlled(ptr %f)"
     "| %in = call ptr @pair(ptr %ds, ptr %t) | %args = call ptr @pair(ptr %cs, ptr %in)"
     "| call void @rt.callable_invoke(ptr %f, ptr %args, ptr null)",
     "@table = constant [4 x ptr] [ptr null, ptr null, ptr @ctl, ptr null]"
     "| define ptr @pair(ptr %x, ptr %y) { | %t = call ptr @rt.tuple_create(i64 16)"
     "| store ptr %x, ptr %t | %f = getelementptr ptr, ptr %t, i64 1 | store ptr %y, ptr %f"
     "| ret ptr %t | } | define void @ctl(ptr %c, ptr %t, ptr %r) { | %x = load ptr, ptr %t"
     "| %f = getelementptr ptr, ptr %t, i64 1 | %y = load ptr, ptr %f"
     "| call void @qis.x__ctl(ptr %x, ptr %y) | ret void | }")
BULK = "%s = alloca ptr, i64 {0} | call void @rt.qubit_array_allocate(i64 {0}, ptr %s, ptr null) |"
pair("bulk allocation", RELEASE, "h!(ptr %x)", "release %x",
     BULK.format(3) + "%x = load ptr, ptr %s | ??"
     "| call void @rt.qubit_array_release(i64 3, ptr %s)")
pair("bulk allocation of any size", RELEASED, ";", "h!(ptr %x)",
     "%some = icmp sgt i64 %n, 0 |" + when("%some", BULK.format("%n") + "%x = load ptr, ptr %s"
     "| h!(ptr %x) | call void @rt.qubit_array_release(i64 %n, ptr %s) | ??"), **N)
pair("bulk measurement", CLONE, "q1", "q0",
     "%s = alloca [2 x ptr] | store [2 x ptr] [q0, ??], ptr %s | %r = alloca [2 x ptr]"
     "| store [2 x ptr] [q0, q1], ptr %r | mz_array!(i64 2, ptr %s, ptr %r)")
pair("failed allocation", RELEASED, "%fine", "%failed",
     "%e = alloca i1 | %a = call ptr @rt.qubit_allocate(ptr %e) | %failed = load i1, ptr %e"
     "| %fine = xor i1 %failed, true |" + when("??", "h!(ptr %a)"))
pair("chain of any length", CLONE, "1", "0",
     "%qs = new[%n] |" + counted(0, "slt i64 %j, %n", "%k = add i64 %i, ?? |" + PAIRED)
     + "| release[] %qs", **N)
pair("mirror of any length", CLONE, "%n", "%m",
     "%qs = new[%n] | %m = add i64 %n, 1 | %h = sdiv i64 ??, 2 |"
     + counted(0, "slt i64 %i, %h", "%k = sub i64 %n, %j |" + PAIRED), **N)
pair("fan out of any width", CLONE, "1", "0",
     "%qs = new[%n] |" + counted("??", "ne i64 %i, %n", "%k = add i64 0, 0 |" + PAIRED), **N)
pair("a late turn of an open loop", CLONE, "-1", "40",
     "%qs = new[%n] |" + counted(0, "slt i64 %i, %n", "%c = icmp eq i64 %i, ?? |"
                                 + when("%c", "%k = add i64 %i, 0 |" + PAIRED)), **N)
pair("a late turn of a long loop", CLONE, "1000000000", "2500",
     counted(0, "slt i64 %i, 1000000000", "%x = inttoptr i64 %i to ptr | cx!(ptr %x, q??)"))
pair("the middle of a very long loop", CLONE, "500000000", "500000001",
     "%qs = new[1000000001] |"
     + counted(0, "slt i64 %i, ??", "%k = sub i64 1000000000, %i |" + PAIRED))
pair("after a very long loop", RELEASED, "%b", "%a",
     TWO + counted(0, "slt i64 %i, 1000000000", "h!(ptr %a)") + "| release %a | h!(ptr ??)")
pair("an array filled by a loop", CLONE, "%i", "0",
     "%qs = new[%n] | %t = new | %cs = array[%n] |"
     + counted(0, "slt i64 %i, %n", "%x = %qs[??] | %cs[%i] = %x")
     + "| call void @qis.x__ctl(ptr %cs, ptr %t)", **N)
pair("all pairs", CLONE, "%j", "%i",
     "%qs = new[%n] |" + counted(0, "slt i64 %i, %n", "br label %in | in:"
     "| %k = phi i64 [??, %body], [%l, %work] | %more = icmp slt i64 %k, %n"
     "| br i1 %more, label %work, label %next | work: |" + PAIRED
     + "| %l = add i64 %k, 1 | br label %in | next:"), **N)
pair("tested at the bottom", RANGE, "4", "5",
     "br label %top | top: | %i = phi i64 [0, %entry], [%j, %top] | %x = inttoptr i64 %i to ptr"
     "| h!(ptr %x) | %j = add i64 %i, 1 | %c = coin | %in = icmp slt i64 %j, ??"
     "| %go = and i1 %c, %in | br i1 %go, label %top, label %out | out:", qubits=4)
pair("a counter that wraps round", CLONE, "3", "4",
     retried("%i = phi i64 [0, %entry], [%k, %top]", "%x = inttoptr i64 %i to ptr | cx!(ptr %x, q3)"
             "| %j = add i64 %i, 1 | %k = urem i64 %j, ??"), qubits=4)
pair("release on a back edge", RELEASE, "%t", "%a", TWO + retried("", "%t = new | release ??"))
pair("a flag that guards a release", RELEASE, "%live", "true",
     TWO + retried("%live = phi i1 [true, %entry], [%still, %then.end]",
                   "%c = coin | %now = and i1 %c, ?? |" + when("%now", "release %a")
                   + "| %still = select i1 %now, i1 false, i1 %live"))
pair("a ring of any length", CLONE, "1", "0",
     "%qs = new[%n] | %big = icmp sgt i64 %n, ?? |"
     + when("%big", counted(0, "slt i64 %i, %n", "%k = srem i64 %j, %n |" + PAIRED)), **N)
pair("swapped on a back edge", CLONE, "%x", "%y",
     TWO + retried("%x = phi ptr [%a, %entry], [%y, %top] | %y = phi ptr [%b, %entry], [??, %top]",
                   "cx!(ptr %x, ptr %y)"))
pair("handed from turn to turn", RELEASED, "%x", "%y",
     TWO + retried("%x = phi ptr [%a, %entry], [%y, %top]",
                   "%y = new | cx!(ptr %x, ptr %y) | release ??") + "| h!(ptr %y)")
pair("a value from the last turn", CLONE, "q0", "q3",
     retried("%i = phi i64 [0, %entry], [%j, %top]", "%j = add i64 %i, 1")
     + "| %x = inttoptr i64 %j to ptr | cx!(ptr %x, ??)")
pair("two ways into a loop", RELEASED, "%b", "%a",
     TWO + "%c = coin | br i1 %c, label %p, label %r | p: | h!(ptr %a) | br label %r"
     "| r: | %d = coin | br i1 %d, label %p, label %s | s: | release ?? | h!(ptr %a)")
pair("retry by recursion", CLONE, "%x", "%y", TWO + "call void @f(ptr %a, ptr %b) | release %a",
     "define void @f(ptr %x, ptr %y) { | cx!(ptr %x, ptr %y) | %c = coin |"
     + when("%c", "call void @f(ptr %y, ptr ??)") + "| h!(ptr %x) | ret void | }")
pair("recursion down an array", CLONE, "%j", "0",
     "%qs = new[%n] | call void @f(ptr %qs, i64 0, i64 %n)",
     "define void @f(ptr %qs, i64 %i, i64 %n) { | %j = add i64 %i, 1 | %c = icmp slt i64 %j, %n |"
     + when("%c", "%k = add i64 ??, 0 |" + PAIRED + "| call void @f(ptr %qs, i64 %j, i64 %n)")
     + "| ret void | }", **N)
pair("release deep in a recursion", RELEASED, "h!(ptr %x)", "release %x",
     TWO + "call void @f(ptr %a, i64 0) | h!(ptr %a)",
     "define void @f(ptr %x, i64 %i) { | %j = add i64 %i, 1 | %c = coin |"
     + when("%c", "call void @f(ptr %x, i64 %j)") + "| %e = icmp eq i64 %i, 6 |"
     + when("%e", "??", "deep") + "| ret void | }")
pair("library", CLONE, "%y", "%x", None,
     "define void @f(ptr %x, ptr %y) { | cx!(ptr %x, ptr ??) | ret void | }")
pair("library on an array", CLONE, "ptr %t", "ptr %x", None,
     "define void @f(ptr %qs, ptr %t) { | %x = %qs[0] | call void @qis.x__ctl(ptr %qs, ??)"
     "| ret void | }")
pair("hundreds of measured branches", CLONE, "301", "300",
     "%s = alloca i64 | store i64 0, ptr %s |" + "|".join(
         f"mz!(q0, q{k}) | %c{k} = call i1 @rt.read_result(q{k}) |"
         + when(f"%c{k}", f"%v{k} = load i64, ptr %s | %w{k} = add i64 %v{k}, 1"
                f"| store i64 %w{k}, ptr %s", f"b{k}") for k in range(300))
     + "| %v = load i64, ptr %s | %x = inttoptr i64 %v to ptr | cx!(ptr %x, q??)")
pair("hundreds of measured swaps", CLONE, "%b200", "%a0",
     "%a0 = new | %b0 = new |" + "|".join(
         f"%c{k} = coin | %a{k + 1} = select i1 %c{k}, ptr %a{k}, ptr %b{k}"
         f"| %b{k + 1} = select i1 %c{k}, ptr %b{k}, ptr %a{k} | cx!(ptr %a{k + 1}, ptr %b{k + 1})"
         for k in range(200)) + "| cx!(ptr %a200, ptr ??)")
pair("a released qubit stored in an array", RELEASED, "%b", "%a",
     TWO + "release %a | %cs = array[1] | %cs[0] = ??")
pair("a released element stored in another array", RELEASED, "%a", "%x",
     TWO + "%qs = new[2] | %x = %qs[1] | release[] %qs | %cs = array[1] | %cs[0] = ??")
SHIM = ("define void @qis.cx__body(ptr %x, ptr %y) { | %i = ptrtoint ptr %x to i64"
        "| call void @backend(i64 %i, ptr %y) | ret void | }")
pair("a gate with a body", CLONE, "%b", "%a", TWO + "cx!(ptr %a, ptr ??)", SHIM)
pair("a released qubit at a gate with a body", RELEASED, ";", "release %a",
     TWO + "?? | cx!(ptr %a, ptr %b)", SHIM)
pair("inside a gate with a body", CLONE, "%y", "%x", "swap!(q0, q1)",
     "define void @qis.swap__body(ptr %x, ptr %y) { | cx!(ptr %x, ptr ??) | ret void | }")
pair("an allocator with a body", RELEASED, "%b", "%a", TWO + "release %a | h!(ptr ??)",
     "define ptr @rt.qubit_allocate() { | %i = call i64 @next() | %x = inttoptr i64 %i to ptr"
     "| ret ptr %x | } | define void @rt.qubit_release(ptr %x) { | call void @drop(ptr %x)"
     "| ret void | }")
pair("a release that wraps another", RELEASE, "%b", "%a", TWO + "release %a | release ??",
     "define void @rt.qubit_release(ptr %x) { | call void @quantum__rt__qubit_release(ptr %x)"
     "| ret void | }")
CONTROLS = TWO + "%cs = array[1] | %cs[0] = %a |"
COUNT = "call void @rt.array_update_reference_count(ptr %cs, i32 {}) |"
CONTROLLED = "call void @qis.x__ctl(ptr %cs, ptr %b)"
pair("a control array with no reference left", RELEASED, "-1", "-2",
     CONTROLS + COUNT.format(1) + COUNT.format("??") + CONTROLLED)
pair("a count does not rise from 0", RELEASED, "0", "-1",
     CONTROLS + COUNT.format("??") + COUNT.format(1) + CONTROLLED)
pair("a load after the last reference", RELEASED, "0", "-1",
     CONTROLS + "%at = &%cs[0] |" + COUNT.format("??") + "%x = load ptr, ptr %at | h!(ptr %x)")
pair("a copy that is only a reference", RELEASED, "false", "true",
     CONTROLS + "%c = call ptr @rt.array_copy(ptr %cs, i1 ??) |" + COUNT.format(-1) + CONTROLLED)
pair("a count that falls in a loop", RELEASED, "1", "0",
     CONTROLS + retried("", COUNT.format("??") + CONTROLLED + "|" + COUNT.format(-1) + ";"))
pair("a count that falls in a recursion", RELEASED, "1", "0",
     CONTROLS + "call void @f(ptr %cs, ptr %b) |" + CONTROLLED,
     "define void @f(ptr %cs, ptr %b) { |" + COUNT.format("??") + "%c = coin |"
     + when("%c", "call void @f(ptr %cs, ptr %b)") + "|" + CONTROLLED + "|" + COUNT.format(-1)
     + "ret void | }")
pair("a count that changes through a lost pointer", UNPROVEN, "null", "%p",
     CONTROLS + "%p = call ptr @find() | call void @rt.array_update_reference_count(ptr ??, i32 -1)"
     "|" + CONTROLLED)
pair("a tuple with no reference left", RELEASED, "0", "-1",
     CONTROLS + "%t = call ptr @rt.tuple_create(i64 8) | store ptr %b, ptr %t"
     "| call void @rt.tuple_update_reference_count(ptr %t, i32 ??)"
     "| call void @qis.rx__ctl(ptr %cs, ptr %t)")
pair("a reference held by a callable", RELEASED, "1", "0",
     CONTROLS + "%f = call ptr @rt.callable_create(ptr null, ptr @counters, ptr %cs)"
     "| call void @rt.capture_update_reference_count(ptr %f, i32 ??) |" + COUNT.format(-1)
     + CONTROLLED,
     "@counters = constant [2 x ptr] [ptr @count, ptr null]"
     "| define void @count(ptr %cs, i32 %by) { |" + COUNT.format("%by") + "ret void | }")
RESET_TWO = "reset2!(q0, ??) | mz!(q0, q0) | call void @rt.result_record_output(q0, ptr null)"
IRREVERSIBLE = 'declare void @qis.reset2__body(ptr, ptr) "irreversible" |'
pair("irreversible gate where results are marked", CLONE, "q1", "q0", RESET_TWO,
     IRREVERSIBLE + "declare void @qis.mz__body(ptr, ptr writeonly)")
pair("irreversible gate on an id that a measurement writes", UNPROVEN, "q1", "q0", RESET_TWO,
     IRREVERSIBLE)
pair("an absent label", CLONE, "mz__to__register", "mzz",
     "%r = call ptr @qis.??(ptr null, ptr null)")
pair("a measurement that also returns its result", CLONE, "mz", "mxx",
     "%r = call ptr @qis.??__body(ptr null, ptr null)")
pair("a label that another call gives", CLONE, "ptr @text", "q2",
     "tagged!(q1, ??) | tagged!(q0, ptr null)", '@text = constant [2 x i8] c"a\\00"')
pair("an absent array of controls", CLONE, "ptr null", "ptr %cs",
     "%cs = array[1] | call void @qis.custom_unitary(ptr null, ??, ptr %cs, ptr null)")
GATES = "declare void @qis.x__ctl(ptr, ptr) | declare void @qis.rx__ctl(double, ptr, ptr)"
INVOKE = "call void @generalizedInvokeWithRotationsControlsTargets"
pair("CUDA-Q's controls", CLONE, "%t", "%b", TWO + "%t = new |" + INVOKE
     + "(i64 1, i64 0, i64 2, i64 1, ptr @qis.rx__ctl, double 0.5, ptr %a, ptr %b, ptr ??)", GATES)
pair("CUDA-Q's released control", RELEASED, ";", "release %a",
     TWO + "?? |" + INVOKE + "(i64 0, i64 0, i64 1, i64 1, ptr @qis.x__ctl, ptr %a, ptr %b)", GATES)
pair("CUDA-Q's register of controls", CLONE, "%l", "%n",
     TWO + "%qs = new[%n] | %l = sub i64 %n, 1 | %t = %qs[%l] |" + INVOKE
     + "(i64 0, i64 1, i64 1, i64 1, ptr @qis.x__ctl, i64 ??, ptr %qs, ptr %a, ptr %t)", GATES, **N)
pair("CUDA-Q's earlier list of controls", CLONE, "q2", "q1",
     "call void @invokeWithControlQubits(i64 2, ptr @qis.x__ctl, q0, q1, ??)", GATES)
for name, before, gate in [
    ("invokeWithControlRegisterOrQubits", "i64 2, ptr %s, i64 1", "x"),
    ("invokeRotationWithControlQubits", "double 0.5, i64 2, ptr %s", "rx"),
    ("invokeU3RotationWithControlQubits", "double 0.5, " * 3 + "i64 2, ptr %s", "x"),
]:
    pair(f"CUDA-Q's {name}", CLONE, "%b", "%t",
         TWO + "%qs = new[2] | %t = %qs[1] | %s = alloca [2 x i64]"
         "| store [2 x i64] [i64 0, i64 2], ptr %s"
         f"| call void @{name}({before}, ptr @qis.{gate}__ctl, ptr %a, ptr %qs, ptr ??)",
         GATES)
pair("CUDA-Q's slice", CLONE, "-2", "-1",
     "%qs = call ptr @rt.qubit_allocate_array_with_state_fp64(i64 3, ptr null) | %t = %qs[2]"
     "| %cs = call ptr @rt.array_slice(ptr %qs, i32 1, i64 0, i64 1, i64 ??)"
     "| call void @qis.x__ctl(ptr %cs, ptr %t)")
# fmt: on


def found(text):
    """LLVM's own check is left out: it costs a process, and other tests cover it."""
    return {diagnostic.code.name for diagnostic in search(Source("a.ll", text), Limits())[0]}


@pytest.mark.parametrize("name", PAIRS)
def test_safe_twin_is_proved(name):
    assert found(PAIRS[name][1]) == set()


@pytest.mark.parametrize("name", PAIRS)
def test_faulty_twin_earns_its_code(name):
    code, _, text = PAIRS[name]
    assert code in found(text)
    assert code == CLONE or CLONE not in found(text)
