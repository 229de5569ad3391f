"""A module as LLVM bitcode.

LLVM itself can no longer write typed pointers, and an older LLVM need not read what a newer one
writes. So this writes the few constructs that our modules have, in the encoding of LLVM 14, which
every later version reads. The numbers are those of "LLVM Bitcode File Format".

    stream    bits, records and blocks
    tables    the numbering of types, constants and metadata
    writer    the module, and each instruction
"""
