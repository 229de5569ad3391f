"""The evaluator: λQ# is translated to Python functions, which drive a `Machine`.

values, operators, numbers, arrays, builtins    what things are, and what they mean
expressions, commands, updates, python          the translation
routines                                        links what it produces, on demand
runtime, guard, counters, machine               what translated code calls
stack, errors                                   where and why a run stops
evaluator                                       the way in
"""
