"""Time mokp beside other ways to a front, in one run. It prints Markdown and draws a plot.

A rival that finds the whole front is shown by its time over mokp's on two threads, and one that
does not by the share that it found. It needs highspy, pymoo and matplotlib.
"""

import argparse
import statistics
import time
from pathlib import Path

from matplotlib.figure import Figure

import mokp
import rivals
from tables import row, table

ONE_THREAD, TWO_THREADS = "mokp, 1 thread", "mokp, 2 threads"
# The seconds that each solver took on each instance that it finished.
Times = dict[str, dict[str, float]]


def compare(paths: list[Path], others: dict[str, rivals.Rival], limit: float) -> Times:
    times: Times = {name: {} for name in (ONE_THREAD, TWO_THREADS, *others)}
    table(f"Rivals are stopped after {limit:g} s", "Instance", "Points", *times)
    for path in paths:
        problem, cells = mokp.read(path), []
        for name, threads in ((ONE_THREAD, 1), (TWO_THREADS, 2)):
            fronts = [mokp.solve(problem, threads=threads) for _ in range(2)]
            times[name][path.stem] = ours = min(front.stats["seconds"] for front in fronts)
            cells.append(f"{ours:.3f} s")
        truth = rivals.as_points(fronts[0].points)
        for name, rival in others.items():
            start = time.perf_counter()
            points = rival(path, limit)
            seconds = time.perf_counter() - start
            if points is None:
                cells.append("")
            elif points >= truth:
                times[name][path.stem] = seconds
                cells.append(f"{seconds / ours:,.0f}x")
            else:
                cells.append(f"{len(points & truth) / len(truth):.1%} found")
        row(path.stem, f"{len(truth):,}", *cells)
    row("geometric mean", "", "", "", *(mean_ratio(times, name) for name in others))
    return times


def mean_ratio(times: Times, name: str) -> str:
    ratios = [seconds / times[TWO_THREADS][instance] for instance, seconds in times[name].items()]
    return f"{statistics.geometric_mean(ratios):,.0f}x" if ratios else ""


def draw(times: Times, path: Path) -> None:
    figure = Figure(figsize=(8, 1.5 + 0.3 * len(times[ONE_THREAD])), layout="constrained")
    axes = figure.subplots()
    for name, finished in times.items():
        if finished:
            axes.plot(list(finished.values()), list(finished), "o", label=name)
    axes.set(xscale="log", xlabel="seconds to the whole front")
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside right upper")
    figure.savefig(path)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", type=Path, metavar="INSTANCE")
    parser.add_argument("--seconds", type=float, default=200, help="the limit for each rival")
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
        **{name: rivals.own(name) for name in options.algorithm},
        **{name: rivals.outside(command) for name, command in options.peer},
        "HiGHS": rivals.epsilon_constraint,
        "NSGA-II": rivals.nsga2,
    }
    draw(compare(options.instances, others, options.seconds), options.plot)
