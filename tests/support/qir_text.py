"""Short QIR for the verifier's tests: `module` adds the declarations that the text needs."""

import re

from qsharp_core.backends.verify import verify
from qsharp_core.limits import Limits
from qsharp_core.source import Source

_CALL = re.compile(r"call (\S+) (@[\w.]+)\((.*)\)")
_SHORTHANDS = [
    (r"^(\s*)(\w+)!\((.*)\)", r"\1call void @__quantum__qis__\2__body(\3)"),
    (r"@rt\.", "@__quantum__rt__"),
    (r"@qis\.", "@__quantum__qis__"),
    (r"\bq(\d+)\b", r"ptr inttoptr (i64 \1 to ptr)"),
    (r"= new$", "= call ptr @__quantum__rt__qubit_allocate()"),
    (r"= new\[(.*)\]$", r"= call ptr @__quantum__rt__qubit_allocate_array(i64 \1)"),
    (r"release (%\w+)", r"call void @__quantum__rt__qubit_release(ptr \1)"),
    (r"release\[\] (%\w+)", r"call void @__quantum__rt__qubit_release_array(ptr \1)"),
    (r"= coin$", "= call i1 @coin()"),
    (r"(%\w+) = (%\w+)\[(.*)\]$", r"\1.at = &\2[\3]\n\1 = load ptr, ptr \1.at"),
    (r"(%\w+)\[(.*)\] = (%\w+)$", r"\1.\3 = &\1[\2]\nstore ptr \3, ptr \1.\3"),
    (r"(%\w+)\.%", r"\1."),
    (r"&(%\w+)\[(.*)\]", r"call ptr @__quantum__rt__array_get_element_ptr_1d(ptr \1, i64 \2)"),
    (r"= array\[(.*)\]", r"= call ptr @__quantum__rt__array_create_1d(i32 8, i64 \1)"),
]


def module(body, rest="", *, parameters="", qubits=None):
    """A module whose entry point has `body`, or a library if that is None. `|` ends a line."""
    count = "" if qubits is None else f' "required_num_qubits"="{qubits}"'
    main = f"define void @main({parameters}) #0 {{\nentry:\n{body}\nret void\n}}\n"
    text = re.sub(r"\s*\|\s*", "\n", ("" if body is None else main) + rest)
    for pattern, replacement in _SHORTHANDS:
        text = re.sub(pattern, replacement, text, flags=re.MULTILINE)
    declarations = {}
    for result, name, arguments in _CALL.findall(text):
        if not re.search(rf"(define|declare) .*{name}\(", text):
            flat = re.sub(r"\(.*?\)", "", arguments)
            kinds = [argument.split()[0] for argument in flat.split(",") if argument]
            declarations[name] = f"declare {result} {name}({', '.join(kinds)})\n"
    text = "%R = type {i64, i64, i64}\n" + text
    return f'{text}\n{"".join(declarations.values())}attributes #0 = {{ "entry_point"{count} }}\n'


def verdict(text, limits=None):
    return verify(Source("Program.ll", text), limits or Limits())


def codes(result):
    return {diagnostic.code.name for diagnostic in result.diagnostics}
