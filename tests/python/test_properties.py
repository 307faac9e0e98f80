"""Seeded random problems against brute force. A failure's name holds its seed."""

import random

import pytest

from brute import check

KINDS = {
    "plain": lambda rng: rng.randint(1, 1000),
    "ties": lambda rng: rng.randint(0, 3),
    "huge": lambda rng: rng.randint(1, 2**55),
    "huge ties": lambda rng: 2**55 - rng.randint(0, 3),
}


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize("kind", KINDS)
def test_0_1_problems(kind, seed):
    rng, draw = random.Random(seed), KINDS[kind]
    n, p = rng.randint(1, 10), rng.choice([1, 2, 2, 3, 3, 4, 7, 12])
    weights = [draw(rng) for _ in range(n)]
    profits = [[draw(rng) for _ in range(p)] for _ in range(n)]
    check({"profits": profits, "weights": weights, "capacity": rng.randint(0, sum(weights))})


def mixed_problem(rng):
    n, p, m = rng.randint(1, 7), rng.randint(1, 4), rng.choice([1, 1, 2, 3, 16])
    profit = rng.choice(
        [
            lambda: rng.randint(-2, 3),
            lambda: rng.randint(-50, 200) / 100,
            lambda: rng.randint(-(10**13), 10**13),
        ]
    )
    weight, unit = rng.choice(
        [
            (lambda: rng.randint(0, 3), 1),
            (lambda: rng.randint(3, 9) / 10, 0.25),
            (lambda: rng.randint(10**12, 3 * 10**12), 10**12),
        ]
    )
    weights = [[weight() for _ in range(m)] for _ in range(n)]
    upper = [rng.choice([0, 1, 1, 1, 2, 3, 5, None if any(row) else 2]) for row in weights]
    groups = [rng.choice([None, None, "a", "b"]) for _ in range(n)] if rng.random() < 0.6 else None
    return {
        "profits": [[profit() for _ in range(p)] for _ in range(n)],
        "weights": weights,
        "capacity": [rng.randint(3, 12) * unit + rng.choice([0, 0.5]) for _ in range(m)],
        "maximise": [rng.random() < 0.7 for _ in range(p)],
        "lower": [int(bound != 0 and rng.random() < 0.12) for bound in upper],
        "upper": upper,
        "groups": groups,
        "required_groups": [
            label for label in "ab" if label in (groups or ()) and rng.random() < 0.5
        ],
    }


@pytest.mark.parametrize("seed", range(300))
def test_every_feature_at_once(seed):
    rng = random.Random(seed)
    arguments = mixed_problem(rng)
    levels = [rng.choice([None, value]) for value in rng.choice(arguments["profits"])]
    check(arguments, at_least=rng.choice([None, None, levels]), all_solutions=rng.random() < 0.5)
