"""Fronts that others have published."""

import numpy as np
import pytest

import mokp
from brute import check_solutions


def as_set(points):
    return set(map(tuple, np.asarray(points, dtype=np.int64).tolist()))


def test_mobkp_instances(instances):
    paths = sorted(instances.glob("mobkp/*.in"))
    assert paths
    for path in paths:
        front = mokp.solve(mokp.read(path))
        published = np.loadtxt(path, skiprows=front.problem.n_items + 3, ndmin=2)
        assert (len(front), as_set(front.points)) == (len(published), as_set(published)), path.name
        check_solutions(front)


@pytest.mark.parametrize(
    ("name", "solutions"), [("2KP100-50", 155), ("2KP50-11", 44), ("2KP50-50", 52), ("2KP50-92", 2)]
)
def test_voptlib_fronts_and_all_their_solutions(instances, name, solutions):
    path = instances / "voptlib" / name
    problem = mokp.read(path.with_suffix(".dat"))
    front = mokp.solve(problem)
    assert front.points[::-1].tolist() == sorted(np.loadtxt(path.with_suffix(".min")).tolist())
    check_solutions(front)

    published = sorted(path.with_suffix(".max").read_text().split()[2::3])
    found = mokp.solve(problem, all_solutions=True).solutions.tolist()
    assert sorted("".join(map(str, row)) for row in found) == published
    assert len(found) == solutions


@pytest.mark.parametrize(("name", "points"), [("2KP50-1B", 52), ("2KP500-1B", 1669)])
def test_voptlib_with_its_size_in_a_comment(instances, name, points):
    front = mokp.solve(mokp.read(instances / "voptlib" / f"{name}.dat"))
    assert len(front) == points
    check_solutions(front)


@pytest.mark.parametrize(
    ("name", "points"),
    [("2kp50", 35), ("2kp100", 121), ("2kp250", 568), ("3kp40", 389), ("3kp50", 1048)],
)
def test_pyaugmecon(instances, name, points):
    folder = instances / "pyaugmecon" / name
    front = mokp.solve(mokp.read(folder))
    published = np.loadtxt(folder / "pareto_sols.csv", delimiter=",", skiprows=1)[:, 1:]
    assert (len(front), as_set(front.points)) == (points, as_set(published))
    check_solutions(front)
