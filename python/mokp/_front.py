"""The result of a solve."""

import operator
import os
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mokp._frozen import Frozen, read_only
from mokp._numbers import Column, side_by_side
from mokp._problem import Problem
from mokp._solutions import Solutions
from mokp._supported import supported


class Front(Frozen):
    """Efficient points, and a solution for each. `mokp.solve` makes them.

    Attributes
    ----------
    problem : Problem
    points : (points, objectives)
        In the user's units, best first objective first: int64 if every profit is whole, else
        float64.
    status : str
        "complete", "infeasible", "approximate", "memory_limit" or "interrupted".
    """

    __module__ = "mokp"

    problem: Problem
    points: NDArray[Any]
    status: str

    _solutions: Solutions
    _stats: dict[str, Any]

    def __init__(
        self,
        problem: Problem,
        points: NDArray[Any],
        solutions: Solutions,
        status: str,
        stats: Mapping[str, Any],
    ) -> None:
        self._set(
            problem=problem, points=points, status=status, _solutions=solutions, _stats=dict(stats)
        )

    def __len__(self) -> int:
        return len(self.points)

    @property
    def complete(self) -> bool:
        """Whether this is proven to be the whole front that was asked for."""
        return self.status in ("complete", "infeasible")

    @property
    def epsilon(self) -> NDArray[np.float64]:
        """Per objective, the most by which an efficient point can beat a returned one."""
        return read_only(np.full(self.problem.n_objectives, 0.0 if self.complete else np.inf))

    @property
    def stats(self) -> Mapping[str, Any]:
        """The solve's "seconds", and the counters of its algorithm."""
        return MappingProxyType(self._stats)

    @cached_property
    def solutions(self) -> NDArray[Any]:
        """(points, items): the copies taken, in the smallest signed type that holds them.

        It is built on first use, and takes at least a byte per point and item.
        """
        dense = np.empty((len(self), self.problem.n_items), dtype=self._solutions.dtype)
        for rows, counts in self._solutions.chunks():
            dense[rows] = counts
        return read_only(dense)

    def solution(self, index: int) -> NDArray[np.int64]:
        """The copies of each item behind one point."""
        if not -len(self) <= operator.index(index) < len(self):
            raise IndexError(f"there is no point {index} in a front of {len(self):,}")
        row = int(index) % len(self)
        counts: NDArray[np.int64] = self._solutions.dense(row, row + 1)[0]
        return counts

    def items(self, index: int) -> dict[str, int]:
        """The items behind one point, by name, with their copies."""
        counts = self.solution(index)
        return {self.problem.item_names[item]: int(counts[item]) for item in np.flatnonzero(counts)}

    def supported(self) -> NDArray[np.bool_]:
        """For each point, whether it is best in some weighted sum with positive weights.

        It is exact for two objectives. More need HiGHS (the extra "lp"), and are decided to within
        a billionth of their ranges. In a partial front it compares the points that are there.
        """
        return supported(self._gains)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a CSV file with each point's objectives, the capacity used and the items.

        The file is replaced in one step, so a failure leaves the old one whole.
        """
        from mokp._io.fronts import save

        save(self, path)

    def __getstate__(self) -> dict[str, Any]:
        return {
            name: value
            for name, value in self.__dict__.items()
            if name not in ("solutions", "_gains")
        }

    def __repr__(self) -> str:
        from mokp._summary import summary

        return summary(self)

    @cached_property
    def _gains(self) -> NDArray[np.int64]:
        """The points as the solver saw them: whole, and all maximised."""
        if self.points.dtype == np.int64:
            return np.where(self.problem.maximise, self.points, -self.points)
        gains = np.column_stack([column.numerators for column in self.problem._scaled.gains])
        return np.vstack([gains[:0], *(counts @ gains for _, counts in self._solutions.chunks())])

    def _used(self, counts: NDArray[np.int64]) -> NDArray[Any]:
        """What some solutions use of each capacity."""
        weights = self.problem._scaled.weights
        return side_by_side(
            [Column(counts @ column.numerators, column.denominator) for column in weights]
        )
