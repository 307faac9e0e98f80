"""mokp solve."""

import argparse
import sys
from decimal import Decimal
from pathlib import Path

import mokp
from mokp._cli import problem as problem_flags
from mokp._cli import values
from mokp._cli.status import Exit, tell
from mokp._io import fronts
from mokp._summary import headline, stats_text, summary

HELP = "Find the Pareto front of a problem."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem_flags.add_arguments(parser)
    add = parser.add_argument_group("the solve").add_argument
    add(
        "--algorithm",
        default="band",
        metavar="NAME",
        help=f"{', '.join(mokp.algorithms())} (default: band)",
    )
    add(
        "--all-solutions",
        action="store_true",
        help="a row for every efficient solution, ties included",
    )
    add(
        "--at-least",
        action="append",
        default=[],
        metavar="LEVELS",
        help="the worst values accepted: OBJECTIVE=VALUE, or one per objective as in 100,none,250",
    )
    add("--threads", type=values.count, metavar="N", help="default: all cores")
    add(
        "--memory-limit",
        type=values.size,
        metavar="SIZE",
        help="such as 2G (default: most of what is free)",
    )
    add = parser.add_argument_group("the published algorithms").add_argument
    add("--order", metavar="NAME", help="of the items: max, sum, min, weight, random or given")
    add("--seed", type=values.count, help="of the random order")
    add(
        "--relations",
        type=lambda text: [part for part in values.parts([text]) if part],
        metavar="NAME,...",
        help="for bazgan: any of residual, dominance and bound (default: all)",
    )
    add(
        "--core-size",
        type=values.count,
        metavar="N",
        help="for core: the items in each core (default: 20)",
    )
    add(
        "--functions",
        "--n-functions",
        dest="n_functions",
        type=values.count,
        metavar="N",
        help="for core: the number of cores (default: one per Dantzig solution)",
    )
    add = parser.add_argument_group("the output").add_argument
    add("--stats", action="store_true", help="print the algorithm's counters to standard error")
    add("-o", "--output", type=Path, metavar="FILE", help="write the whole front to a .csv file")
    add(
        "--format",
        choices=("summary", "points", "csv"),
        default="summary",
        help="what to print (default: summary)",
    )


def run(options: argparse.Namespace) -> Exit:
    problem = problem_flags.load(options)
    if options.output:
        fronts.check_output(options.output)
        problem_flags.protect_input(options)
    front = mokp.solve(
        problem,
        options.algorithm,
        threads=options.threads,
        all_solutions=options.all_solutions,
        at_least=_levels(problem, options.at_least),
        memory_limit=options.memory_limit,
        **{
            name: value
            for name in ("order", "seed", "relations", "core_size", "n_functions")
            if (value := getattr(options, name)) is not None
        },
    )
    if options.output:
        front.save(options.output)
        tell(f"wrote {options.output}")
    if options.format == "summary":
        print(summary(front))
    else:
        (fronts.write_points if options.format == "points" else fronts.write_csv)(front, sys.stdout)
        if front.status != "complete":
            tell(headline(front))
    if options.stats:
        print(stats_text(front), file=sys.stderr)
    return Exit.DONE if front.complete or front.status == "approximate" else Exit.LIMIT


def _levels(problem: mokp.Problem, texts: list[str]) -> list[Decimal | None]:
    parts = values.parts(texts)
    levels: list[Decimal | None] = [None] * problem.n_objectives
    if not all("=" in part for part in parts) and len(parts) != len(levels):
        raise mokp.InputError(
            f"--at-least takes OBJECTIVE=VALUE, or {len(levels)} values with commas between them"
        )
    for place, part in enumerate(parts):
        name, _, level = part.rpartition("=")
        index = values.position(name, problem.objective_names, "--at-least") if name else place
        if level.lower() not in ("", "-", "none"):
            levels[index] = values.number(level, "--at-least")
    return levels
