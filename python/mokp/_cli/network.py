"""mokp network."""

import argparse
from pathlib import Path

import mokp
from mokp._cli import problem as problem_flags
from mokp._cli.status import Exit, deliver

HELP = "Write the network of a small problem, with its labels, as Graphviz text."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    problem_flags.add_arguments(parser)
    parser.add_argument(
        "--algorithm",
        default="network-3",
        metavar="NAME",
        help="network-1 to network-4 (default: network-3)",
    )
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="default: standard output"
    )


def run(options: argparse.Namespace) -> Exit:
    problem_flags.protect_input(options)
    deliver(
        mokp.draw_network(
            problem_flags.load(options, problem_flags.open_input(options)), options.algorithm
        ),
        options.output,
    )
    return Exit.DONE
