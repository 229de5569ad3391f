"""`qsc lsp`: the checker as a language server, over standard input and output.

    server         the protocol's messages, and when to check
    analysis       checks the programs that the open buffers belong to
    documents      buffers, and positions as the protocol counts them
    diagnostics    findings as the protocol's diagnostics
    fixes, hover   the answers to those two requests

Two threads share the work. The event loop handles messages and never waits, so it can cancel a
check that an edit has outdated. One worker runs the compiler, whose objects are not thread-safe.
"""

import signal
import sys

from qsharp_core.qsc.lsp.analysis import Analyzer
from qsharp_core.qsc.lsp.server import Server
from qsharp_core.qsc.options import Options, Settings

__all__ = ["serve"]


def serve(options: Options) -> int:
    """Answer a client until it leaves, and give the exit status that the protocol asks for."""
    server = Server(Analyzer(Settings.of(options)))
    # After a `KeyboardInterrupt`, pygls would wait for its thread that is reading the input.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # pygls closes the stream that it is given, and the command still has to flush its own.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output:
        return server.serve(sys.stdin.buffer, output)
