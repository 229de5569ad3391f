"""The evaluator: λQ# is translated to Python functions, which drive a `Machine`.

values, operators, numbers, arrays, builtins    what things are, and what they mean
expressions, commands, calls, python            the translation
updates, ownership                              array updates that do not copy
tables                                          long runs of calls, which are not compiled
routines                                        links what the translation produces, on demand
runtime, guard, counters, parallel              what translated code calls
machine                                         what they drive
source_map, errors                              where and why a run stops
evaluator                                       the way in
"""
