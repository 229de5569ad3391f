"""What qsc remembers from one command to the next. Losing any of it costs time and nothing else.

    store      a folder of checksummed files, bounded in size
    keys       digests of qsc's own code, and of a project with its options
    reports    the whole report of a check, so that a second one need not load the compiler
    proofs     the checker's results by callable, so that an edit costs only what it touches

No module here imports the compiler.
"""
