"""Exact Pareto fronts of multi-objective knapsack problems."""

from mokp import cores
from mokp._algorithms import algorithms, draw_network
from mokp._errors import InputError, InputWarning, RoundingWarning
from mokp._front import Front
from mokp._generate import families, generate
from mokp._io.front_json import load_front
from mokp._io.instances import read
from mokp._problem import Problem
from mokp._progress import Progress
from mokp._solve import solve
from mokp._table.build import from_table

__all__ = [
    "Front",
    "InputError",
    "InputWarning",
    "Problem",
    "Progress",
    "RoundingWarning",
    "algorithms",
    "cores",
    "draw_network",
    "families",
    "from_table",
    "generate",
    "load_front",
    "read",
    "solve",
]


def __getattr__(name: str) -> str:
    # Looking up the version takes longer than the rest of the import.
    if name == "__version__":
        from importlib.metadata import version

        return version("mokp")
    raise AttributeError(f"module 'mokp' has no attribute {name!r}")
