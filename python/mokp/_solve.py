"""Solving a problem."""

import math
import time
from collections.abc import Iterable
from typing import Any

import numpy as np

from mokp import _arguments, _core, _resources, _units
from mokp._algorithms import core_options
from mokp._errors import translated
from mokp._front import Front
from mokp._problem import Number, Problem, checked
from mokp._solutions import Solutions


def solve(
    problem: Problem,
    algorithm: str = "band",
    *,
    threads: int | None = None,
    all_solutions: bool = False,
    at_least: Iterable[Number | None] | None = None,
    memory_limit: float | None = None,
    **options: Any,
) -> Front:
    """Find every best trade-off of a problem, and the items behind each.

    Parameters
    ----------
    problem : Problem
    algorithm : str
        One of `mokp.algorithms()`.
    threads : int, optional
        By default, all cores available to the process. The result is the same for any number.
    all_solutions : bool
        Return a row for every efficient solution, ties included, rather than one per point.
    at_least : a number or None per objective, optional
        The worst value accepted: a floor if it is maximised, a ceiling if it is minimised.
    memory_limit : bytes, optional
        By default, most of what is free. Reaching it gives the status "memory_limit".
    **options
        For "bazgan", "bdp", "rdp" and "tdp": ``order`` ("max", "sum", "min", "weight", "random" or
        "given") and the ``seed`` of a random one. For "bazgan": ``relations``, any of "residual",
        "dominance" and "bound". For the other three: ``trace=True``, to record every node.
        For "core": ``core_size`` (20) and ``n_functions`` (one per Dantzig solution).

    Examples
    --------
    >>> front = solve(Problem([[8, 3], [9, 2], [3, 10]], weights=[3, 2, 2], capacity=5))
    >>> front.points.tolist(), front.solution(0).tolist()
    ([[17, 5], [12, 12], [11, 13]], [1, 1, 0])
    """
    started = time.perf_counter()
    settings = core_options(algorithm, options)
    settings.at_least = _units.levels(checked(problem), at_least)
    settings.all_solutions = bool(all_solutions)
    if all_solutions:
        _refuse_endless_ties(problem)
    with translated():
        result = _core.solve(
            problem._to_core(),
            settings,
            threads=_resources.available_cores()
            if threads is None
            else _arguments.whole(threads, "threads", 1),
            memory_limit=_bytes(memory_limit),
        )
    if result["raised"] is not None:
        raise result["raised"]

    points, solutions = _units.distinct_points(
        problem, result["points"], Solutions(**result["solutions"]), bool(all_solutions)
    )
    tables = {
        name: tuple(dict(zip(columns, row, strict=True)) for row in rows.tolist())
        for name, (columns, rows) in result["tables"].items()
    }
    stats = {
        "seconds": time.perf_counter() - started,
        **result["counters"],
        **result["ratios"],
        **tables,
    }
    epsilon = np.full(
        problem.n_objectives, 0.0 if result["status"] in ("complete", "infeasible") else np.inf
    )
    return Front(problem, points, solutions, result["status"], epsilon, stats)


def _bytes(memory_limit: float | None) -> int:
    if memory_limit is None:
        return _resources.default_memory_limit()
    return _arguments.whole(
        min(math.floor(_arguments.number(memory_limit, "memory_limit")), _core.MAX_TOTAL),
        "memory_limit",
        1,
    )


def _refuse_endless_ties(problem: Problem) -> None:
    idle = ~problem.profits.any(axis=1) & ~problem.weights.any(axis=1)
    problem._names[0].reject(
        idle & (problem._upper == _core.UNBOUNDED),
        "{} has no weight, no profit and no upper bound, so the solutions are infinitely many",
    )
