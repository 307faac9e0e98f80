"""Quantities, groups, decimals, ties and levels, where brute force cannot follow."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import mokp
from brute import check_solutions, uniform


def test_a_bound_of_a_million():
    problem = mokp.Problem([[3, 1], [5, 2], [1, 9]], [2, 3, 10**6], 3 * 10**6 + 1, upper=10**6)
    front = mokp.solve(problem)
    assert front.points.tolist() == [[5_000_001, 2_000_000]]
    assert front.stats["labels"] < 10**6
    check_solutions(front)


def test_a_bound_of_a_million_in_a_group():
    problem = mokp.Problem(
        [[7, 1], [1, 7], [1, 1]],
        [3, 3, 1],
        2 * 10**6,
        upper=[10**6, 10**6, 1],
        groups=["g", "g", None],
    )
    front = mokp.solve(problem)
    assert front.solutions.tolist() == [[666_666, 0, 1], [0, 666_666, 1]]


def test_hundreds_of_required_groups_match_a_plain_dynamic_program():
    rng = np.random.default_rng(1)
    profits, weights = rng.integers(1, 100, (300, 4)), rng.integers(1, 20, (300, 4))
    best = np.zeros(2501)
    for values, costs in zip(profits, weights, strict=True):
        best = np.max(
            [
                np.r_[[-np.inf] * cost, best[:-cost] + value]
                for value, cost in zip(values, costs, strict=True)
            ],
            axis=0,
        )
    problem = mokp.Problem(
        profits.ravel(),
        weights.ravel(),
        2500,
        groups=np.repeat(range(300), 4),
        required_groups=range(300),
    )
    front = mokp.solve(problem)
    assert front.points.tolist() == [[best[-1]]]
    assert (front.solutions.reshape(300, 4).sum(axis=1) == 1).all()


@pytest.mark.parametrize("kind", [float, np.float32, Decimal, Fraction])
def test_decimals_are_read_as_written(kind):
    tenth, fifth = kind("0.1"), kind("0.2")
    front = mokp.solve(
        mokp.Problem(np.array([[tenth], [fifth]]), np.array([tenth, fifth]), kind("0.3"))
    )
    assert front.points.tolist() == [[0.3]]


def test_no_point_appears_twice_through_float_noise():
    front = mokp.solve(mokp.Problem([[0.1, 0.15], [0.2, 0.15], [0.3, 0.3]], [1, 1, 2], 2))
    assert front.points.tolist() == [[0.3, 0.3]]


def test_points_that_floats_cannot_tell_apart_are_merged_with_a_warning():
    noisy = 0.1 + 0.2
    problem = mokp.Problem([[9, 9], [noisy, 0.3], [0.3, noisy]], [1, 1, 1], 2)
    with pytest.warns(mokp.RoundingWarning, match="left out 1 point"):
        front = mokp.solve(problem)
    assert front.points.tolist() == [[9.3, 9.3]]
    assert front.solutions.sum() == 2


def test_computed_floats_are_rounded_with_a_warning_and_never_overweight():
    weights = [1000.0, 1000.0, 1e-18, 2e-18]
    with pytest.warns(
        mokp.RoundingWarning, match=r"constraint 1 .* rounded to 15 decimal"
    ) as caught:
        problem = mokp.Problem([10, 10, 1, 1], weights, 2000)
    assert caught[0].filename == __file__
    assert mokp.solve(problem).solutions.tolist() == [[1, 1, 0, 0]]


def test_computed_profits_keep_their_front():
    rng = np.random.default_rng(2)
    whole = uniform(2, 120, 2, most=10**6)
    with pytest.warns(mokp.RoundingWarning, match="objective"):
        noisy = whole.replace(profits=whole.profits / 7e4 * (1 + 1e-13 * rng.random((120, 2))))
    assert np.array_equal(mokp.solve(noisy).solutions, mokp.solve(whole).solutions)


def test_all_ties():
    front = mokp.solve(mokp.Problem([[1, 1]] * 16, [1] * 16, 8), all_solutions=True)
    assert len(np.unique(front.solutions, axis=0)) == len(front) == math.comb(16, 8)
    assert "1 point and 12,870 solutions" in repr(front)


@pytest.mark.parametrize("memory_limit", [None, 50e6])
def test_astronomically_many_ties_stop_at_the_memory_limit(memory_limit):
    problem = mokp.Problem([[1, 1]] * 100, [1] * 100, 50)
    front = mokp.solve(problem, all_solutions=True, memory_limit=memory_limit)
    assert (front.status, front.complete) == ("memory_limit", False)
    assert front.points[0].tolist() == [50, 50]
    assert repr(front).startswith("PARTIAL")
    check_solutions(front)


def test_endless_ties_are_refused():
    problem = mokp.Problem([[0], [1]], [0, 1], 1, upper=None, item_names=["idle", "b"])
    assert mokp.solve(problem).points.tolist() == [[1]]
    with pytest.raises(mokp.InputError, match="item 'idle'"):
        mokp.solve(problem, all_solutions=True)


def test_levels_give_that_part_of_the_front_for_less_work():
    problem = uniform(3, 120, 3)
    whole = mokp.solve(problem)
    levels = np.quantile(whole.points, 0.6, axis=0) - [0, 0, 3000]
    part = mokp.solve(problem, at_least=levels)
    assert 0 < len(part) < len(whole) / 10
    assert np.array_equal(part.points, whole.points[(whole.points >= levels).all(axis=1)])
    assert part.stats["labels"] < whole.stats["labels"] / 3


@pytest.mark.parametrize(
    "limits",
    [
        {"lower": 1},
        {"groups": [0, 1, 1], "required_groups": [0, 1]},
        {"groups": [0, 0, 1], "required_groups": [1], "upper": [1, 1, 0]},
    ],
)
def test_infeasible(limits):
    front = mokp.solve(mokp.Problem([[1, 2]] * 3, [2, 2, 2], 3, **limits))
    assert (front.status, front.complete) == ("infeasible", True)
    assert (front.points.shape, front.solutions.shape) == ((0, 2), (0, 3))
    assert "No feasible solution" in repr(front)
