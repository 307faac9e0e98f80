"""Other ways to a front: what a Python user would do without mokp, and outside programs.

Each takes an instance file with one constraint and a time limit. It returns the points found in
that time, or None if it cannot take the instance.
"""

import os
import shlex
import signal
import subprocess
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import mokp

Points = set[tuple[int, ...]]
Rival = Callable[[Path, float], Points | None]
DECLINED = 2


def as_points(rows: np.ndarray) -> Points:
    return set(map(tuple, rows.tolist()))


def own(algorithm: str) -> Rival:
    def run(path: Path, seconds: float) -> Points:
        return as_points(mokp.solve(mokp.read(path), algorithm, time_limit=seconds).points)

    return run


def epsilon_constraint(path: Path, seconds: float) -> Points | None:
    """Algorithm 5 of Bazgan, Hugot and Vanderpooten (2009), on HiGHS with a zero gap."""
    import highspy

    deadline = time.perf_counter() + seconds
    problem = mokp.read(path)
    if problem.n_objectives != 2:
        return None
    first, second = problem.profits.T
    items = np.arange(problem.n_items, dtype=np.int32)
    program = highspy.Highs()
    program.setOptionValue("output_flag", False)
    program.setOptionValue("mip_rel_gap", 0.0)
    program.addBinaries(len(items))
    for row in (first, second):
        program.addRow(0, np.inf, len(items), items, row)
    program.addRow(0, problem.capacity[0], len(items), items, problem.weights[:, 0])

    def maximise(gains: np.ndarray, levels: tuple[int, int] = (0, 0)) -> tuple[int, ...]:
        program.setOptionValue("time_limit", max(0.0, deadline - time.perf_counter()))
        program.changeColsCost(len(items), items, -gains)
        for row, level in enumerate(levels):
            program.changeRowBounds(row, level, np.inf)
        program.run()
        if program.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise TimeoutError
        chosen = np.rint(program.getSolution().col_value).astype(int)
        return tuple((chosen @ problem.profits).tolist())

    points: list[tuple[int, ...]] = []
    try:
        top = maximise(second)[1]
        points.append(maximise(second, (maximise(first)[0], 0)))
        while (reached := points[-1][1]) < top:
            points.append(maximise((top - reached) * first + second, (0, reached + 1)))
    except TimeoutError:
        pass
    return set(points)


def nsga2(path: Path, seconds: float) -> Points:
    """NSGA-II from pymoo, with its usual binary operators. Every feasible point met counts."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.pntx import TwoPointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize

    problem = mokp.read(path)
    met: Points = set()

    class Knapsack(Problem):
        def _evaluate(self, chosen: np.ndarray, out: dict[str, Any], **_: Any) -> None:
            points = chosen @ problem.profits
            overweight = chosen @ problem.weights[:, 0] - problem.capacity[0]
            met.update(as_points(points[overweight <= 0]))
            out["F"], out["G"] = -points, overweight

    minimize(
        Knapsack(problem.n_items, problem.n_objectives, n_ieq_constr=1, xl=0, xu=1, vtype=bool),
        NSGA2(
            sampling=BinaryRandomSampling(),
            crossover=TwoPointCrossover(),
            mutation=BitflipMutation(),
        ),
        ("time", seconds),
        seed=1,
    )
    return met


def outside(command: str) -> Rival:
    """Runs COMMAND FILE, which prints a point on each line, or exits with 2 to decline the file."""

    def run(path: Path, seconds: float) -> Points | None:
        with subprocess.Popen(
            [*shlex.split(command), path], stdout=subprocess.PIPE, start_new_session=True
        ) as process:
            try:
                lines = process.communicate(timeout=seconds)[0].splitlines()
            except subprocess.TimeoutExpired:
                return set()
            finally:
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
        if process.returncode == DECLINED:
            return None
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        return {tuple(map(int, line.split())) for line in lines if line.strip()}

    return run
