"""The evaluator: λQ# is translated to Python functions, which drive a `Machine`.

`values`, `operators` and `builtins` say what things are and what they mean. `expressions` and
`commands` translate, and `routines` links what they produce. `evaluator` is the way in.
"""
