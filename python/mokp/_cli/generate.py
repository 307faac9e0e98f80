"""mokp generate."""

import argparse
from pathlib import Path

import numpy as np

import mokp
from mokp._cli import values
from mokp._cli.status import Exit, deliver

HELP = "Draw a random instance of one of the papers' families."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("family", metavar="FAMILY", help=", ".join(mokp.families()))
    add("-n", "--items", "--n-items", type=values.count, required=True, metavar="N")
    add(
        "-p",
        "--objectives",
        "--n-objectives",
        type=values.count,
        default=2,
        metavar="P",
        help="default: 2",
    )
    add("--seed", type=values.count, default=0, help="default: 0")
    add(
        "--max-value",
        type=values.count,
        metavar="U",
        help="the largest profit and weight, in a uniform family",
    )
    add(
        "--capacity-percent",
        type=values.count,
        default=50,
        metavar="PERCENT",
        help="of the total weight (default: 50)",
    )
    add("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    parser.epilog = "The format is mobkp-instances, or fgt if items have more than one copy."


def run(options: argparse.Namespace) -> Exit:
    problem = mokp.generate(
        options.family,
        n_items=options.items,
        n_objectives=options.objectives,
        seed=options.seed,
        max_value=options.max_value,
        capacity_percent=options.capacity_percent,
    )
    deliver(instance_text(problem), options.output)
    return Exit.DONE


def instance_text(problem: mokp.Problem) -> str:
    n, p, (capacity,) = problem.n_items, problem.n_objectives, problem.capacity
    weights = problem.weights[:, 0]
    if (problem.upper == 1).all():
        rows = [[n, p], [capacity], *np.column_stack([weights, problem.profits]).tolist()]
    else:
        rows = [
            [n, 1, p],
            ["maxsum"] * p,
            *problem.profits.T,
            weights,
            [1, capacity],
            problem.lower,
            capacity // weights,
        ]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)
