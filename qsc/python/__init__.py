"""Calls from Python into a loaded Q# program, and the values that cross in each direction.

    values       the Python types that stand for `Result`, `Pauli` and structs
    arguments    Python to Q#, checked against the declared types
    generics     the type arguments of a generic callable, inferred from Python values
    results      Q# to Python
    function     one callable: matches a call's arguments to its parameters
    program      `qsc.Program`, which finds callables by name and runs them

A test suite makes thousands of small calls. So each type is turned into a converter once, as a
tree of closures, and a call only applies those.
"""
