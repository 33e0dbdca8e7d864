"""The entry points of `psgrnd`, `solve` and `query`."""

import os
import signal
import sys

# `_scripts` is imported here and not by a script's thread, since `threading` takes the thread that
# first imports it for the main one.
from . import _native, _scripts


def _run(name: str) -> int:
    # The commands answer Ctrl-C themselves, and Python must not raise it again afterwards.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    status = _native.command(name, sys.argv[1:])
    if _scripts.is_running():
        # Python would end the abandoned thread by unwinding it, which aborts the process.
        sys.stderr.flush()
        os._exit(status)
    return status


def psgrnd() -> int:
    """Grounds."""
    return _run("psgrnd")


def solve() -> int:
    """Searches."""
    return _run("solve")


def query() -> int:
    """Answers goals."""
    return _run("query")
