import hashlib

import numpy as np
import pytest

import mokp


def within(values, least, most):
    """Inside the range, and reaching both of its ends."""
    return (np.min(values), np.max(values)) == (least, most)


RULES = {
    "bazgan-a rong-a captivo": lambda a, b, w: all(within(x, 1, 1000) for x in (a, b, w)),
    "figueira cores-1": lambda a, b, w: all(within(x, 1, 100) for x in (a, b, w)),
    "cores-2": lambda a, b, w: all(within(x, 1, 10_000) for x in (a, b, w)),
    "bazgan-b captivo-3": lambda a, b, w: within(a, 111, 1000) and within(b - a, -100, 100),
    "rong-b": lambda a, b, w: within(a, 101, 1000) and within(b - a, -100, 100),
    "captivo-4": lambda a, b, w: within(b, 111, 1000) and within(a - b, -100, 100),
    "bazgan-c rong-c": lambda a, b, w: (
        within(a + b, 900, 1100) and within(b, 1, 1000) and within(w, 1, 1000)
    ),
    "bazgan-d rong-d": lambda a, b, w: within(a + b, 900, 1100) and within(w - a - b, -200, 200),
    "captivo-1": lambda a, b, w: (
        within(w, 111, 1000) and within(a - w, -100, 100) and within(b, 1, 1000)
    ),
    "captivo-2": lambda a, b, w: (
        within(w, 111, 1000) and within(b - w, -100, 100) and within(a, 1, 1000)
    ),
    "captivo-5": lambda a, b, w: within(a - w, 100, 100) and within(b, 1, 1000),
    "captivo-6": lambda a, b, w: within(b - w, 100, 100) and within(a, 1, 1000),
    "cores-3": lambda a, b, w: within(w, 100, 100) and within(a, 1, 100),
    "cores-4": lambda a, b, w: within(b - w, 10, 10) and within(a, 1, 100),
    "cores-5": lambda a, b, w: within(a + b, 101, 101) and within(w, 1, 100),
}


@pytest.mark.parametrize("family", mokp.families())
def test_each_family_follows_its_paper(family):
    (rule,) = (rule for names, rule in RULES.items() if family in names.split())
    problem = mokp.generate(family, n_items=100_000, seed=1)
    assert rule(*problem.profits.T, problem.weights[:, 0])
    assert problem.capacity[0] == (problem.weights.sum() + family.startswith("captivo")) // 2
    assert (problem.upper == (np.inf if family == "figueira" else 1)).all()


def test_three_conflicting_objectives():
    a, b, c = mokp.generate("bazgan-c", n_items=100_000, n_objectives=3).profits.T
    assert within(a + b + c, 900, 1100)
    assert (a + b).max() == (a + c).max() == 1001


def test_a_seed_gives_the_same_instance_in_every_release():
    digest = hashlib.sha256()
    for family in sorted(" ".join(RULES).split()):
        problem = mokp.generate(family, n_items=20, seed=7)
        digest.update(str([problem.profits.tolist(), problem.weights.tolist()]).encode())
    assert digest.hexdigest()[:16] == "fd361296a30f98c2"


@pytest.mark.parametrize(
    ("family", "arguments", "message"),
    [
        ("bazgan-e", {}, "did you mean"),
        ("bazgan-d", {"n_objectives": 3}, "has 2 objectives"),
        ("bazgan-b", {"max_value": 10}, "fixed ranges"),
        ("bazgan-a", {"seed": -1}, "seed"),
        ("bazgan-a", {"n_items": 10**9}, "n_items"),
    ],
)
def test_bad_recipes(family, arguments, message):
    with pytest.raises(mokp.InputError, match=message):
        mokp.generate(family, **{"n_items": 5} | arguments)


@pytest.mark.parametrize("family", ["bazgan-c", "figueira"])
def test_the_command_writes_what_read_reads(cli, tmp_path, family):
    path = tmp_path / "instance"
    assert cli("generate", family, "-n", 9, "-p", 3, "--seed", 4, "-o", path).returncode == 0
    expected = mokp.solve(mokp.generate(family, n_items=9, n_objectives=3, seed=4))
    printed = cli(
        "solve", path, "--format", "points", "--algorithm", "bazgan", "--order", "sum"
    ).stdout
    assert [
        list(map(int, line.split())) for line in printed.splitlines()
    ] == expected.points.tolist()
