"""Loads the scripts of `solve --plugin` into this process, as the host of a separate one does."""

import sys
import threading
from pathlib import Path

from . import _host
from ._propagators import methods

_threads: set[int] = set()
"""Those that call scripts."""


def is_running() -> bool:
    """Whether a call of a script has not returned."""
    return not _threads.isdisjoint(sys._current_frames())


def describe(error: BaseException) -> str:
    """An exception of a script, without the frames of its loader."""
    trace = error.__traceback__
    if trace is not None and trace.tb_frame.f_globals is globals():
        error = error.with_traceback(trace.tb_next)
    return _host.describe(error)


def methods_in(path: str, directory: str) -> tuple[object, ...]:
    """Runs a script's top-level code, and returns its methods."""
    _threads.add(threading.get_ident())
    sys.stdout = sys.stderr
    sys.dont_write_bytecode = True
    sys.modules.pop("wasp", None)
    script = _host.load(path, directory, Path(__file__).with_name("wasp.py").read_text("utf-8"))
    # When Python ends, it closes the files of the modules that it knows and that are still alive.
    sys.modules[f"{__name__}.{id(script)}"] = vars(script)[__name__] = script
    return methods(script)
