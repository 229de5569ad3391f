"""A script that has LLVM check the module on standard input. See `native` for why it is one.

It prints the disassembly of bitcode, or LLVM's complaint with the exit status `REFUSED`.
"""

import sys
from contextlib import suppress

REFUSED = 3
_MEMORY = 3 << 30
"""Damaged bitcode can ask LLVM for any amount."""


def _confine() -> None:
    with suppress(ImportError, OSError, ValueError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))


def _main(form: str) -> int:
    from llvmlite import binding

    _confine()
    data = sys.stdin.buffer.read()
    try:
        if form == "bitcode":
            module = binding.parse_bitcode(data)
        else:
            module = binding.parse_assembly(data.decode())
        module.verify()
        status, output = 0, str(module) if form == "bitcode" else ""
    except (RuntimeError, UnicodeError, MemoryError) as error:
        status, output = REFUSED, str(error)
    sys.stdout.buffer.write(output.encode(errors="replace"))
    return status


if __name__ == "__main__":
    sys.exit(_main(sys.argv[1]))
