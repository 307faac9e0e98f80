from collections.abc import Sequence
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

UNBOUNDED: int
MAX_TOTAL: int
MAX_ITEMS: int
MAX_OBJECTIVES: int
MAX_CONSTRAINTS: int

class InputError(ValueError): ...

class Problem:
    def __init__(
        self,
        profits: NDArray[np.int64],
        weights: NDArray[np.int64],
        capacity: NDArray[np.int64],
        lower: NDArray[np.int64],
        upper: NDArray[np.int64],
        groups: Sequence[tuple[Sequence[int], bool]],
    ) -> None: ...

class _Result(TypedDict):
    points: NDArray[np.int64]
    solutions: dict[str, NDArray[Any]]
    status: str
    counters: dict[str, int]
    raised: BaseException | None

def solve(
    problem: Problem,
    *,
    all_solutions: bool,
    at_least: Sequence[int | None],
    threads: int,
    memory_limit: int,
    watch_signals: bool,
) -> _Result: ...
def nondominated(points: NDArray[np.int64], keep_ties: bool) -> NDArray[np.bool_]: ...
