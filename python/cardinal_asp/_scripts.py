"""Loads the scripts of `solve --plugin` into this process, as the host of a separate one does."""

import sys
from pathlib import Path

from ._host import describe, load
from ._propagators import methods

__all__ = ["describe", "methods_in"]


def methods_in(path: str, directory: str) -> tuple[object, ...]:
    """Runs a script's top-level code, and returns its methods."""
    sys.stdout = sys.stderr
    sys.dont_write_bytecode = True
    sys.modules.pop("wasp", None)
    script = load(path, directory, Path(__file__).with_name("wasp.py").read_text("utf-8"))
    # Python closes the files of the modules that it knows when it ends.
    sys.modules[f"{__name__}.{id(script)}"] = script
    return methods(script)
