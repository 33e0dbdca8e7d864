"""The entry points of `psgrnd`, `solve` and `query`."""

import signal
import sys

# The thread that first imports this is taken for the main one, and a script's thread is not.
import threading  # noqa: F401

from . import _native


def _run(name: str) -> int:
    # The commands answer Ctrl-C themselves, and Python must not raise it again afterwards.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(name, sys.argv[1:])


def psgrnd() -> int:
    """Grounds."""
    return _run("psgrnd")


def solve() -> int:
    """Searches."""
    return _run("solve")


def query() -> int:
    """Answers goals."""
    return _run("query")
