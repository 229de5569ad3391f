"""λQ#, the core calculus: its terms, checkers and evaluator.

The public API is `qsharp_core.qsc`. Every other module is internal and may change.
"""
