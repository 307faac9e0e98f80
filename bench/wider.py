"""Time the wider problems on one thread, as ratios to plain 0-1 instances in the same run.

usage: python bench/wider.py INSTANCES    (the folder that holds speed/ and pyaugmecon/)
"""

import statistics
import sys
from pathlib import Path
from typing import Any

import numpy as np

import mokp


def best_of(problem: mokp.Problem, **options: Any) -> tuple[int, float]:
    """Points and seconds, the best of up to seven runs within about two seconds."""
    times: list[float] = []
    while len(times) < 7 and sum(times) < 2:
        front = mokp.solve(problem, threads=1, **options)
        times.append(front.stats["seconds"])
    return len(front), min(times)


def report(name: str, points: int, seconds: float, base: float) -> None:
    print(f"{name:<52}{points:>10,}{seconds:>10.3f}{seconds / base:>9.2f}x", flush=True)


def unbounded(seed: int, items: int, objectives: int) -> mokp.Problem:
    """As in Figueira, Tavares and Wiecek (2006)."""
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 101, items)
    profits = rng.integers(1, 101, (items, objectives))
    return mokp.Problem(profits, weights, weights.sum() // 2, upper=None)


def grouped(objectives: int, groups: int, *, required: bool) -> mokp.Problem:
    rng = np.random.default_rng(1)
    weights = rng.integers(1, 1001, 5 * groups)
    return mokp.Problem(
        rng.integers(1, 1001, (5 * groups, objectives)),
        weights,
        weights.sum() // 10,
        groups=np.repeat(range(groups), 5),
        required_groups=range(groups if required else 0),
    )


def constrained(items: int, constraints: int) -> mokp.Problem:
    rng = np.random.default_rng(1)
    weights = rng.integers(1, 1001, (items, constraints))
    return mokp.Problem(rng.integers(1, 1001, (items, 2)), weights, weights.sum(axis=0) // 2)


def against_two_objectives(folder: Path) -> None:
    plain = mokp.read(folder / "speed/2A700.in")
    points, base = best_of(plain)
    report("2A700", points, base, base)
    problems = {}
    for digits in (9, 13):
        weights = np.random.default_rng(1).integers(1, 10**digits, plain.n_items)
        problems[f"2A700, weights up to 10^{digits}"] = plain.replace(
            weights=weights, capacity=weights.sum() // 2
        )
    problems |= {name: mokp.read(folder / "pyaugmecon" / name) for name in ("2kp250", "3kp50")}
    problems["2A700, at most 350 items"] = plain.replace(
        weights=np.column_stack([plain.weights, np.ones(plain.n_items)]),
        capacity=[*plain.capacity, 350],
    )
    problems["200 groups of 5, 2 objectives"] = grouped(2, 200, required=False)
    problems["200 required groups of 5, 2 objectives"] = grouped(2, 200, required=True)
    problems["16 constraints, 40 items, 2 objectives"] = constrained(40, 16)
    for name, problem in problems.items():
        report(name, *best_of(problem), base)
    report("2A700, all solutions", *best_of(plain, all_solutions=True), base)


def against_three_objectives(folder: Path) -> None:
    plain = mokp.read(folder / "speed/3A300.in")
    points, base = best_of(plain)
    report("3A300", points, base, base)
    first = mokp.solve(plain).points[:, 0]
    for share in (0.1, 0.01):
        levels = [np.quantile(first, 1 - share), None, None]
        report(f"3A300, at_least for the top {share:.0%}", *best_of(plain, at_least=levels), base)
    for items, objectives in ((40, 3), (20, 7)):
        runs = [best_of(unbounded(seed, items, objectives)) for seed in range(30)]
        name = f"unbounded, {objectives} objectives, {items} items"
        medians = map(statistics.median_low, zip(*runs, strict=True))
        report(f"{name}: median of 30", *medians, base)
        report(f"{name}: slowest", *max(runs, key=lambda run: run[1]), base)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(f"{'problem':<52}{'points':>10}{'seconds':>10}{'ratio':>10}")
    against_two_objectives(Path(sys.argv[1]))
    against_three_objectives(Path(sys.argv[1]))
