"""The evaluator: λQ# is translated to Python functions, which drive a `Machine`.

`values`, `operators` and `builtins` say what things are and mean. `expressions`, `commands` and
`routines` translate. `evaluator` is the way in.
"""
