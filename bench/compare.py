"""Time mokp beside other ways to a front, in one run. It prints Markdown and draws a plot.

A rival that finds the whole front is shown by its time over mokp's on two threads, and one that
does not by the share that it found. It needs highspy, pymoo and matplotlib.
"""

import argparse
import itertools
import math
import statistics
import subprocess
import time
from pathlib import Path

from matplotlib.figure import Figure

import mokp
import rivals
from tables import row, table

ONE_THREAD, TWO_THREADS = "mokp, 1 thread", "mokp, 2 threads"
# The seconds that each solver took on each instance that it finished.
Times = dict[str, dict[str, float]]


def compare(paths: list[Path], others: dict[str, tuple[rivals.Rival, float]]) -> Times:
    times: Times = {name: {} for name in (ONE_THREAD, TWO_THREADS, *others)}
    table("Whole fronts", "Instance", "Points", *times)
    for path in paths:
        problem, cells = mokp.read(path), []
        for name, threads in ((ONE_THREAD, 1), (TWO_THREADS, 2)):
            fronts = [mokp.solve(problem, threads=threads) for _ in range(3)]
            times[name][path.stem] = ours = min(front.stats["seconds"] for front in fronts)
            cells.append(f"{ours:.2g} s")
        truth = rivals.as_points(fronts[0].points)
        for name, (rival, limit) in others.items():
            result = attempt(rival, path, limit, truth)
            if isinstance(result, float):
                times[name][path.stem] = result
                result = f"{result / ours:,.0f}x"
            cells.append(result)
        row(path.stem, f"{len(truth):,}", *cells)
    row("geometric mean", "", "", "", *(mean_ratio(times, name) for name in others))
    return times


def attempt(rival: rivals.Rival, path: Path, limit: float, truth: rivals.Points) -> float | str:
    """The seconds that the rival takes to find the whole front, or else what became of it."""
    start = time.perf_counter()
    try:
        points = rival(path, limit)
    except subprocess.CalledProcessError:
        return "failed"
    seconds = time.perf_counter() - start
    if points is None:
        return ""
    if points >= truth:
        return seconds
    if not points and seconds >= limit:
        return f"> {limit:g} s"
    return f"{math.floor(1000 * len(points & truth) / len(truth)) / 10}%"


def mean_ratio(times: Times, name: str) -> str:
    ratios = [seconds / times[TWO_THREADS][instance] for instance, seconds in times[name].items()]
    return f"{statistics.geometric_mean(ratios):,.0f}x" if ratios else ""


def draw(times: Times, path: Path) -> None:
    figure = Figure(figsize=(8, 1.5 + 0.3 * len(times[ONE_THREAD])), layout="constrained")
    axes = figure.subplots()
    for (name, finished), marker in zip(times.items(), itertools.cycle("ooDs^vP")):
        if finished:
            axes.plot(list(finished.values()), list(finished), marker, label=name)
    axes.set(xscale="log", xlabel="seconds to the whole front")
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper")
    figure.savefig(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", type=Path, metavar="INSTANCE")
    parser.add_argument(
        "--seconds", type=float, default=200, help="the limit for an algorithm or peer"
    )
    parser.add_argument(
        "--sample-seconds", type=float, default=10, help="the limit for HiGHS and NSGA-II"
    )
    parser.add_argument("--plot", type=Path, default=Path("compare.png"))
    parser.add_argument(
        "--algorithm", action="append", default=[], help="add one of mokp's published algorithms"
    )
    parser.add_argument(
        "--peer",
        action="append",
        default=[],
        nargs=2,
        metavar=("NAME", "COMMAND"),
        help=rivals.outside.__doc__,
    )
    options = parser.parse_args()
    others = {
        **{name: (rivals.own(name), options.seconds) for name in options.algorithm},
        **{name: (rivals.outside(command), options.seconds) for name, command in options.peer},
        "HiGHS": (rivals.epsilon_constraint, options.sample_seconds),
        "NSGA-II": (rivals.nsga2, options.sample_seconds),
    }
    draw(compare(options.instances, others), options.plot)
