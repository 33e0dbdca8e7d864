"""Answer set programming: ground, solve, count, optimise, explain and query.

>>> theory = ground("1 { pick(1..3) } 1. :- pick(2).")
>>> sorted(str(model) for model in theory.models())
['pick(1)', 'pick(3)']
"""

from . import _native
from ._cluster import Cluster, CubeRecord
from ._errors import Error, InputError, ProgramWarning, PropagatorError, TimeLimitError
from ._explain import Constraint, Explanation, OddLoop, Statement, explain
from ._model import Model
from ._query import Answer, query
from ._solver import Solver
from ._symbol import Symbol, Term
from ._theory import Theory, ground

__version__ = _native.VERSION

__all__ = [
    "Answer",
    "Cluster",
    "Constraint",
    "CubeRecord",
    "Error",
    "Explanation",
    "InputError",
    "Model",
    "OddLoop",
    "ProgramWarning",
    "PropagatorError",
    "Solver",
    "Statement",
    "Symbol",
    "Term",
    "Theory",
    "TimeLimitError",
    "explain",
    "ground",
    "query",
]
