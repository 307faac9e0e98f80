"""Solving a problem."""

import math
import time
import warnings
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mokp import _arguments, _core, _resources
from mokp._algorithms import core_options
from mokp._errors import RoundingWarning, counted, translated
from mokp._front import Front
from mokp._numbers import quotients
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
    settings.at_least = _levels(checked(problem), at_least)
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

    points, solutions = _in_user_units(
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
    return Front(problem, points, solutions, result["status"], stats)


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


def _levels(problem: Problem, at_least: Any) -> list[int | None]:
    """The least gain accepted in each objective, on the solver's scale."""
    if at_least is None:
        return []
    levels: list[int | None] = []
    for index, value in enumerate(
        _arguments.listed(at_least, "at_least", problem.n_objectives, "objective")
    ):
        if value is None:
            levels.append(None)
            continue
        infinite = isinstance(value, float) and math.isinf(value)
        level = (
            value
            if infinite
            else _arguments.number(value, f"at_least for {problem._names[1].describe(index)}")
        )
        gain = (level if problem.maximise[index] else -level) * problem._scaled.gains[
            index
        ].denominator
        levels.append(math.ceil(max(-_core.UNBOUNDED, min(gain, _core.UNBOUNDED))))
    return levels


def _in_user_units(
    problem: Problem, gains: NDArray[np.int64], solutions: Solutions, keep_ties: bool
) -> tuple[NDArray[Any], Solutions]:
    signs = np.where(problem.maximise, 1, -1)
    if all(column.denominator == 1 for column in problem._exact[0]):
        return (gains if problem.maximise.all() else gains * signs), solutions

    points = np.column_stack(
        [
            quotients(gains[:, i] * signs[i], column.denominator)
            for i, column in enumerate(problem._scaled.gains)
        ]
    )
    if np.abs(gains).max(initial=0) < 10**15:
        return points, solutions
    # Sums with more digits than a float can show may come out equal.
    ranks = np.column_stack(
        [np.unique(column, return_inverse=True)[1] for column in (points * signs).T]
    ).astype(np.int64)
    rows = np.flatnonzero(_core.nondominated(ranks, keep_ties))
    if len(rows) < len(points):
        warnings.warn(
            f"left out {counted(len(points) - len(rows), 'point')} that others match or "
            "beat in every digit of a float",
            RoundingWarning,
            stacklevel=3,
        )
    rows = rows[np.lexsort(-ranks[rows].T[::-1])]
    return points[rows], solutions.select(rows)
