"""The front by plain enumeration in exact fractions. It shares no code with the package."""

from collections import Counter, defaultdict
from fractions import Fraction

import numpy as np

import mokp


def each(value, count):
    return list(value) if isinstance(value, list | tuple | np.ndarray) else [value] * count


def exact(rows):
    return [[Fraction(str(value)) for value in each(row, 1)] for row in rows]


def feasible_solutions(weights, capacity, lower=0, upper=1, groups=None, required_groups=()):
    weights, n = exact(weights), len(weights)
    lower, upper, groups = each(lower, n), each(upper, n), each(groups, n)

    def extend(chosen, room):
        item = len(chosen)
        if item == n:
            taken = Counter(group for group, copies in zip(groups, chosen, strict=True) if copies)
            del taken[None]
            if max(taken.values(), default=0) <= 1 and all(taken[g] for g in required_groups):
                yield tuple(chosen)
            return
        copies = lower[item]
        while upper[item] is None or copies <= upper[item]:
            left = [r - copies * w for r, w in zip(room, weights[item], strict=True)]
            if min(left) < 0:
                return
            yield from extend([*chosen, copies], left)
            copies += 1

    return extend([], exact([capacity])[0])


def efficient(profits, weights, capacity, maximise=True, at_least=None, **limits):
    """Each efficient point, best first, with the set of its solutions."""
    p = np.shape(profits)[1]
    profits = exact(profits)
    signs = [1 if up else -1 for up in each(maximise, p)]
    by_gain = defaultdict(set)
    for copies in feasible_solutions(weights, capacity, **limits):
        taken = [(count, row) for count, row in zip(copies, profits, strict=True) if count]
        by_gain[tuple(s * sum(c * row[i] for c, row in taken) for i, s in enumerate(signs))].add(
            copies
        )
    kept = []
    for gain in sorted(by_gain, reverse=True):
        if not any(all(a >= b for a, b in zip(other, gain, strict=True)) for other in kept):
            kept.append(gain)
    levels = [
        (i, signs[i] * Fraction(str(level)))
        for i, level in enumerate(each(at_least, p))
        if level is not None
    ]
    return {
        tuple(s * g for s, g in zip(signs, gain, strict=True)): by_gain[gain]
        for gain in kept
        if all(gain[i] >= level for i, level in levels)
    }


def check(arguments, at_least=None, **options):
    """Solve a problem given by its arguments, and compare everything with the enumeration."""
    expected = efficient(**arguments, at_least=at_least)
    front = mokp.solve(mokp.Problem(**arguments), at_least=at_least, **options)
    whole = all(value.denominator == 1 for row in exact(arguments["profits"]) for value in row)
    rows = [
        ([(int if whole else float)(value) for value in point], tied)
        for point, tied in expected.items()
        for _ in range(len(tied) if options.get("all_solutions") else 1)
    ]
    assert front.points.dtype == (np.int64 if whole else np.float64)
    assert front.points.tolist() == [point for point, _ in rows]
    solutions = [tuple(row) for row in front.solutions.tolist()]
    assert all(solution in tied for solution, (_, tied) in zip(solutions, rows, strict=True))
    assert len(set(solutions)) == len(solutions)
    assert front.complete
    assert front.status == ("complete" if rows else "infeasible")
    return front


def check_solutions(front):
    """For whole numbers: every solution is feasible and sums to its point."""
    problem = front.problem
    assert np.array_equal(front.solutions @ problem.profits, front.points)
    assert (front.solutions @ problem.weights <= problem.capacity).all()
    assert ((front.solutions >= problem.lower) & (front.solutions <= problem.upper)).all()


def uniform(seed, items, objectives, most=1000):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, most + 1, items)
    return mokp.Problem(rng.integers(1, most + 1, (items, objectives)), weights, weights.sum() // 2)
