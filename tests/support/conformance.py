"""The rules of the Base and Adaptive profiles, checked on a module as LLVM reads it."""

import re
from itertools import pairwise

import pyqir

from support.qir_tools import parse

_ALWAYS = {"call", "br", "ret"}
_ON_BOOLS = {"and", "or", "xor", "icmp", "phi"}
_ON_INTEGERS = _ON_BOOLS | {"add", "sub", "mul", "sdiv", "srem", "shl", "ashr"}
_ON_DOUBLES = {"fadd", "fsub", "fmul", "fdiv", "fcmp", "phi"}
_BEYOND_THE_TABLES = {"sitofp", "fptosi", "frem"}
_ON_ADDRESSES = {"inttoptr", "getelementptr", "load", "insertvalue", "extractvalue"}
_MANDATORY_FLAGS = {
    "qir_major_version": 1,
    "qir_minor_version": 7,
    "dynamic_qubit_management": 1,
    "dynamic_result_management": 1,
}
_BASE_RUNTIME = {"initialize", *(f"{kind}_record_output" for kind in ("tuple", "array", "result"))}


def check_conformance(module):
    """Gives the profile that the module claims, having found that it keeps to it."""
    parsed = parse(module)
    (entry,) = filter(pyqir.is_entry_point, parsed.functions)
    attributes = {each.string_kind: each.string_value for each in entry.attributes.func}
    assert attributes["output_labeling_schema"]
    assert _name(entry.type.ret) == "i64" and not entry.params
    first = entry.basic_blocks[0].instructions[0]
    assert first.callee.name == "__quantum__rt__initialize"

    defined = [each for each in parsed.functions if each.basic_blocks]
    code = [step for each in defined for block in each.basic_blocks for step in block.instructions]
    calls = [step for step in code if isinstance(step, pyqir.Call)]
    assert sum(call.callee.name == first.callee.name for call in calls) == 1
    _check_ids(calls, attributes)
    _check_output(entry)
    flags = _flags(parsed)
    assert {name: flags.pop(name)[0] for name in _MANDATORY_FLAGS} == _MANDATORY_FLAGS
    loops = flags.pop("backwards_branching", None)
    assert bool(loops) == any(map(_has_cycle, defined))
    assert not loops or loops[1] in ("i2 1", "i2 -2", "i2 -1")
    assert {name: value for name, (_, value) in flags.items()} == _needed_flags(defined, code)
    if attributes["qir_profiles"] == "base_profile":
        _check_base(entry, code)
    elif attributes["qir_profiles"] == "adaptive_profile":
        assert not any(call.callee.name.startswith("llvm.") for call in calls)
        assert not any(_opcode(step).endswith("value") for step in code)
    for kernel in defined:
        if kernel.name.startswith("kernel."):
            (block,) = kernel.basic_blocks
            assert {_opcode(step) for step in block.instructions} <= {"call", "ret"}
    return attributes["qir_profiles"]


def _name(kind):
    if isinstance(kind, pyqir.IntType):
        return f"i{kind.width}"
    return "ptr" if isinstance(kind, pyqir.PointerType) else "double" if kind.is_double else "void"


def _opcode(step):
    return re.match(r"\s*(?:%\S+ = )?(\w+)", str(step))[1]


def _flags(parsed):
    nodes = dict(re.findall(r"^!(\d+) = !\{(.*)\}$", str(parsed), re.MULTILINE))
    found = (re.fullmatch(r'i32 (\d), !"(\w+)", (.*)', node) for node in nodes.values())
    return {m[2]: (int(m[1]), nodes.get(m[3][1:], m[3])) for m in found if m}


def _needed_flags(defined, code):
    types = {_name(each.type) for function in defined for each in function.params}
    for step in code:
        opcode = _opcode(step)
        if opcode == "call":
            types.add(_name(step.type))
            recorded = re.fullmatch(r"__quantum__rt__(int|double)_record_output", step.callee.name)
            types.update([_name(step.args[0].type)] if recorded else [])
        elif opcode in _ON_ADDRESSES:
            types.add(_name(step.type))
        elif opcode not in _ALWAYS:
            kinds = {_name(step.type), *(_name(operand.type) for operand in step.operands)}
            allowed = _ON_DOUBLES if "double" in kinds else _ON_INTEGERS if "i64" in kinds else None
            assert opcode in (allowed or _ON_BOOLS) | _BEYOND_THE_TABLES
            assert "ptr" not in kinds
            types |= kinds
    needed = {
        "int_computations": "i64" in types and '!"i64"',
        "float_computations": "double" in types and '!"double"',
        "ir_functions": len(defined) > 1 and "i1 true",
        "arrays": any(_opcode(step) == "load" for step in code) and "i1 true",
        "multiple_return_points": sum(_opcode(s) == "ret" for s in code) > len(defined)
        and "i1 true",
    }
    return {name: value for name, value in needed.items() if value}


def _has_cycle(function):
    """Our blocks are in an order in which only a loop jumps backwards."""
    place = {block: number for number, block in enumerate(function.basic_blocks)}
    return any(place[to] <= place[block] for block in place for to in block.terminator.successors)


def _is_result(call, index):
    if call.callee.name in ("__quantum__rt__read_result", "__quantum__rt__result_record_output"):
        return index == 0
    if call.callee.basic_blocks:
        return True
    return "writeonly" in str(call.callee).partition("(")[2].split(",")[index]


def _ids(call, *, results):
    pointers = [(i, each) for i, each in enumerate(call.args) if _name(each.type) == "ptr"]
    if call.callee.name.startswith("__quantum__rt__"):
        pointers = [(i, each) for i, each in pointers if _is_result(call, i)]
    return [pyqir.ptr_id(each) for i, each in pointers if _is_result(call, i) == results]


def _check_ids(calls, attributes):
    for call in calls:
        qubits, results = _ids(call, results=False), _ids(call, results=True)
        qubits = [each for each in qubits if each is not None]
        assert len(set(qubits)) == len(qubits)
        assert all(0 <= each < int(attributes["required_num_qubits"]) for each in qubits)
        known = [each for each in results if each is not None]
        assert all(0 <= each < int(attributes["required_num_results"]) for each in known)
        if results and not call.callee.name.startswith(("__quantum__rt__", "kernel.")):
            assert _irreversible(call)


def _irreversible(call):
    return "irreversible" in call.callee.attributes.func


def _records(step):
    return isinstance(step, pyqir.Call) and step.callee.name.endswith("_record_output")


def _check_output(entry):
    labels = []
    for block in entry.basic_blocks:
        for step, following in pairwise(block.instructions):
            if _records(step):
                labels.append(pyqir.extract_byte_string(step.args[1]))
                assert _records(following) or str(following).strip() == "ret i64 0"
        if code := re.fullmatch(r"\s*ret i64 (\d+)", str(block.terminator)):
            assert int(code[1]) < 64
            assert any(map(_records, block.instructions)) == (code[1] == "0")
    assert all(label.endswith(b"\0") for label in labels)
    assert len(set(labels)) == len(labels)


def _check_base(entry, code):
    assert {_opcode(step) for step in code} <= _ALWAYS
    start, gates, measurements, output = (each.instructions[:-1] for each in entry.basic_blocks)
    assert all(len(block.terminator.successors) == 1 for block in entry.basic_blocks[:-1])
    assert all(call.callee.name.split("__rt__")[1] in _BASE_RUNTIME for call in start + output)
    assert not any("__rt__" in call.callee.name for call in gates + measurements)
    assert not any(map(_irreversible, gates)) and all(map(_irreversible, measurements))
    measured = [qubit for call in measurements for qubit in _ids(call, results=False)]
    assert len(set(measured)) == len(measured)
