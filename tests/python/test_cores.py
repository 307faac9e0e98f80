import random
from fractions import Fraction
from itertools import combinations, groupby, pairwise

import numpy as np
import pytest

import mokp
from brute import check_solutions
from mokp import cores
from test_published import CORES

SOLUTIONS = [
    list(map(int, bits))
    for bits in ["0001111", "1001001", "1010001", "0010111", "1001010", "1000011", "1000101"]
]
BREAKPOINTS = (
    "0.230377 0.415288 0.416667 0.572514 0.638643 0.671021 0.799320 0.825548 0.843705 "
    "0.894032 0.910138 0.922328 0.982020"
)
TABLE_1 = (
    "02334555677777 55543333455665 66654445544544 33445667766667 44455444566666 "
    "32000022223456 54432200000000"
)


def test_example_1():
    orders = cores.orders(CORES)
    assert [f"{float(order.interval[0]):.6f}" for order in orders[1:]] == BREAKPOINTS.split()
    assert (orders[0].interval[0], orders[-1].interval[1]) == (0, 1)
    sizes = cores.core_sizes(CORES, SOLUTIONS)
    assert sizes == [0, 3, 4, 3, 4, 0, 0]
    assert ["".join(map(str, size.by_order)) for size in sizes] == TABLE_1.split()
    assert np.array(sizes[2].intervals, dtype=float).round(3).tolist() == [
        [0.573, 0.799],
        [0.844, 0.910],
        [0.922, 1],
    ]
    front = mokp.solve(CORES)
    assert sorted(front.solutions[front.supported()].tolist()) == sorted(SOLUTIONS[:3])


def test_example_2():
    first, second = cores.core_sizes(CORES, SOLUTIONS[:2])
    assert list(map(float, first.separation)) == pytest.approx([0.17739409, 0], abs=1e-7)
    assert list(map(float, second.separation)) == pytest.approx([-0.2000774, 0.67102149], abs=1e-6)
    assert (first.is_rounded_dantzig, second.is_rounded_dantzig) == (True, False)
    assert [item + 1 for item in cores.orders(CORES)[0].items] == [6, 7, 5, 4, 1, 3, 2]


def test_example_3():
    solutions = cores.dantzig_solutions(CORES)
    assert [solution.break_item + 1 for solution in solutions] == [1, 1, 5, 6, 2]
    assert [round(float(solution.interval[1]), 6) for solution in solutions] == [
        0.230377,
        0.415288,
        0.671021,
        0.894032,
        1,
    ]
    assert (solutions[0].items, solutions[0].fraction) == ((3, 4, 5, 6), Fraction(5, 98))


class Naive:
    """Sorts afresh between every two crossings, in fractions."""

    def __init__(self, profits, weights):
        self.lines = [
            (Fraction(str(b)) / w, Fraction(str(a)) / w)
            for (a, b), w in zip(profits, weights, strict=True)
        ]
        gaps = [(p[0] - q[0], q[1] - p[1]) for p, q in combinations(self.lines, 2)]
        self.points = sorted(
            {Fraction(0), Fraction(1)} | {a / (a + b) for a, b in gaps if a * b > 0}
        )
        self.intervals = list(pairwise(self.points))
        self.orders = [
            tuple(
                sorted(
                    range(len(weights)), key=lambda item, at=(a + b) / 2: -self.efficiency(item, at)
                )
            )
            for a, b in self.intervals
        ]

    def efficiency(self, item, at):
        return (1 - at) * self.lines[item][0] + at * self.lines[item][1]

    def runs(self, keys):
        """Each run of equal keys, with its interval."""
        for key, group in groupby(zip(keys, self.intervals, strict=True), key=lambda pair: pair[0]):
            intervals = [interval for _, interval in group]
            yield key, (intervals[0][0], intervals[-1][1])


def naive_core(order, solution):
    bits = "".join(str(solution[item]) for item in order)
    return order[bits.find("0") : bits.rfind("1") + 1] if "0" in bits else ()


def naive_dantzig(order, weights, capacity):
    count = sum(total <= capacity for total in np.cumsum([weights[item] for item in order]))
    return tuple(sorted(order[:count])), (*order, None)[count]


@pytest.mark.parametrize("seed", range(150))
def test_against_a_naive_version(seed):
    rng = random.Random(seed)
    n, most = rng.randint(1, 14), rng.choice([2, 4, 100, 2**28])
    profits = [[rng.randint(0, most), rng.randint(0, most) / rng.choice([1, 4])] for _ in range(n)]
    weights = [rng.randint(1, min(most, 2**24)) for _ in range(n)]
    capacity = rng.randint(0, sum(weights) + 1)
    problem, naive = mokp.Problem(profits, weights, capacity), Naive(profits, weights)

    assert [(order.items, order.interval) for order in cores.orders(problem)] == list(
        naive.runs(naive.orders)
    )
    assert [
        ((each.items, each.break_item), each.interval) for each in cores.dantzig_solutions(problem)
    ] == list(naive.runs(naive_dantzig(order, weights, capacity) for order in naive.orders))
    solutions = [
        *mokp.solve(problem).solutions.tolist(),
        *([rng.randint(0, 1) for _ in range(n)] for _ in range(4)),
    ]
    for solution, size in zip(solutions, cores.core_sizes(problem, solutions), strict=True):
        every = [naive_core(order, solution) for order in naive.orders]
        assert size.by_order == list(map(len, every))
        assert (size, size.items) == (min(map(len, every)), min(every, key=len))
        assert list(size.intervals) == [
            interval for length, interval in naive.runs(map(len, every)) if length == size
        ]
        if len(set(solution)) == 2:
            leads = {
                at: min(naive.efficiency(j, at) for j in range(n) if solution[j])
                - max(naive.efficiency(j, at) for j in range(n) if not solution[j])
                for at in naive.points
            }
            assert size.separation[0] == max(leads.values()) == leads[size.separation[1]]


def test_orders_far_along_the_walk_are_sorted():
    problem = mokp.generate("cores-1", n_items=200, seed=1)
    for order in cores.orders(problem)[::97]:
        at = float(sum(order.interval) / 2)
        efficiency = problem.profits @ [at, 1 - at] / problem.weights[:, 0]
        assert (np.diff(efficiency[list(order.items)]) <= 1e-12).all()


@pytest.mark.parametrize("seed", range(20))
def test_supported_points_in_the_plane(seed):
    front = mokp.solve(
        mokp.generate("cores-1", n_items=25, seed=seed, max_value=6), all_solutions=True
    )
    points = front.points.tolist()
    weights = [
        (1, 10**6),
        (10**6, 1),
        *((q[1] - p[1], p[0] - q[0]) for p, q in combinations(points, 2) if p != q),
    ]
    sums = front.points @ np.transpose(weights)
    assert front.supported().tolist() == (sums == sums.max(axis=0)).any(axis=1).tolist()


def test_supported_is_exact_for_huge_values():
    big = 2**59
    for middle, expected in ((big, True), (big - 1, False)):
        problem = mokp.Problem([[2 * big, 0], [big, middle], [0, 2 * big]], [1, 1, 1], 1)
        assert mokp.solve(problem).supported().tolist() == [True, expected, True]


@pytest.mark.parametrize(("seed", "most"), [(0, 1000), (1, 1000), (2, 8), (3, 8)])
def test_supported_points_in_space(seed, most):
    from scipy.optimize import linprog

    problem = mokp.generate(
        "bazgan-a", n_items=16, n_objectives=3 + seed % 2, seed=seed, max_value=most
    )
    front = mokp.solve(problem.replace(profits=-problem.profits, maximise=False))
    ones = np.ones(problem.n_objectives)
    expected = [
        linprog(ones, point - front.points, np.zeros(len(front)), bounds=(1, None)).success
        for point in front.points
    ]
    assert front.supported().tolist() == expected
    assert 0 < sum(expected) < len(front)


def test_the_core_method_approaches_the_front():
    problem = mokp.generate("cores-1", n_items=80, seed=1)
    exact = set(map(tuple, mokp.solve(problem).points.tolist()))
    found = []
    for options in (
        {"core_size": 4, "n_functions": 3},
        {"core_size": 10},
        {"core_size": 80, "n_functions": 1},
    ):
        front = mokp.solve(problem, "core", **options)
        assert (front.status, front.complete) == ("approximate", False)
        assert np.isinf(front.epsilon).all()
        assert (np.diff(front.points, axis=0) * [-1, 1] > 0).all()
        check_solutions(front)
        found.append(len(exact & set(map(tuple, front.points.tolist()))))
    assert found[0] < found[1] < found[2] == len(exact)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"profits": np.ones((7, 3)), "maximise": True}, "two objectives"),
        ({"weights": np.ones((7, 2)), "capacity": [1, 1]}, "one constraint"),
        ({"groups": [1] * 7}, "no groups"),
        ({"upper": 2}, "0-1 items"),
        ({"maximise": [True, False]}, "objectives to maximise"),
        ({"weights": range(7)}, "positive weights"),
        (
            {"profits": CORES.profits * 2**50, "weights": CORES.weights * 99, "capacity": 9999},
            "fewer digits",
        ),
    ],
)
def test_other_problems_are_told_what_the_analysis_needs(changes, message):
    problem = CORES.replace(**changes)
    for analyse in (cores.orders, cores.dantzig_solutions, lambda p: mokp.solve(p, "core")):
        with pytest.raises(mokp.InputError, match=f"needs .*{message}"):
            analyse(problem)


def test_the_command(cli, write, tmp_path):
    rows = np.column_stack([CORES.weights, CORES.profits])
    path = write("7 2\n261\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows))
    result = cli("cores", path, "--plot", tmp_path / "cores.png")
    assert "14 orders, 5 Dantzig solutions" in result.stdout
    assert "supported 3 42.9% 1 42.9% 57.1% 33.3% 0.0-57.1%" in " ".join(result.stdout.split())
    assert (tmp_path / "cores.png").read_bytes().startswith(b"\x89PNG")
    approximate = cli("solve", path, "--algorithm", "core", "--core-size", 4, "--functions", 2)
    assert (approximate.returncode, approximate.stdout[:11]) == (0, "Approximate")
