"""Finds the methods of WASP's interface on any object or module."""

import os
from types import ModuleType

from . import _native
from ._errors import PropagatorError


def methods(propagator: object) -> tuple[object, ...]:
    """For each of `_native.METHODS`, what to call, or None."""

    def method(name: str) -> object:
        value = getattr(propagator, name, None)
        if name != "atomNames":
            return value if callable(value) else None
        if not isinstance(value, dict):
            return None
        return lambda number, text: getattr(propagator, name).__setitem__(text, number)

    return tuple(map(method, _native.METHODS))


def bound(propagator: object) -> tuple[str, str, tuple[object, ...]]:
    """What messages call a propagator, the directory that it is told of, and its methods."""
    is_named = isinstance(propagator, (ModuleType, type))
    name = getattr(propagator if is_named else type(propagator), "__name__", "")
    table = methods(propagator)
    if all(method is None for method in table):
        raise PropagatorError(f"{propagator!r} has none of the methods of a propagator", file=name)
    return name, os.path.dirname(getattr(propagator, "__file__", None) or "") or ".", table
