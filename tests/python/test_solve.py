import os
import pickle
import signal
import threading

import numpy as np
import pytest

import mokp
from brute import check, check_solutions, uniform

EDGE_CASES = {
    "no items": (np.zeros((0, 2), dtype=int), [], 5),
    "nothing fits": ([[1, 2], [2, 1]], [4, 5], 3),
    "everything fits": ([[1, 2], [2, 1]], [4, 5], 9),
    "a capacity beyond 64 bits": ([[1, 2], [2, 1]], [4, 5], 10**30),
    "an item beyond 64 bits that cannot fit": ([[1, 2], [10**30, 1]], [4, 10**30], 9),
    "capacity 0": ([[1, 2], [2, 1]], [0, 1], 0),
    "zero weights": ([[1, 2], [2, 1], [3, -1]], [0, 0, 0], 0),
    "zero profits": ([[0, 0], [0, 0]], [1, 1], 1),
    "an objective of zeros": ([[0, 3], [0, 4], [0, 2]], [1, 2, 1], 2),
    "duplicate items": ([[3, 1], [1, 3]] * 5, [2] * 10, 11),
    "identical objectives": ([[5, 5, 5], [4, 4, 4], [3, 3, 3]], [4, 3, 2], 5),
    "sums of exactly 2^62": ([[2**61, 1], [2**61, 2]], [2**61, 2**61], 2**62 - 1),
}


@pytest.mark.parametrize("all_solutions", [False, True])
@pytest.mark.parametrize("name", EDGE_CASES)
def test_edge_cases(name, all_solutions):
    arguments = dict(zip(["profits", "weights", "capacity"], EDGE_CASES[name], strict=True))
    assert len(check(arguments, all_solutions=all_solutions)) >= 1


def test_one_objective_may_be_a_plain_list():
    assert mokp.solve(mokp.Problem([5, 4, 3], [4, 3, 2], 5)).points.tolist() == [[7]]


@pytest.mark.parametrize(("items", "objectives"), [(300, 2), (70, 3), (30, 5), (18, 12)])
def test_threads_change_nothing(items, objectives):
    problem = uniform(1, items, objectives, most=50)
    alone, together = mokp.solve(problem, threads=1), mokp.solve(problem, threads=4)
    assert np.array_equal(alone.points, together.points)
    assert np.array_equal(alone.solutions, together.solutions)
    check_solutions(alone)


def test_the_portable_kernels_give_the_same_solutions(python, tmp_path):
    problem = uniform(2, 70, 3)
    (tmp_path / "problem").write_bytes(pickle.dumps(problem))
    script = "import mokp, numpy, pickle; problem = pickle.load(open('problem', 'rb'))"
    script += "; numpy.save('out', mokp.solve(problem).solutions)"
    python("-c", script, cwd=tmp_path, env=os.environ | {"MOKP_NO_AVX2": "1"}, check=True)
    assert np.array_equal(np.load(tmp_path / "out.npy"), mokp.solve(problem).solutions)


def test_ctrl_c_from_another_thread_ends_a_hopeless_solve():
    # The timer's thread can only run because the solve has released the GIL.
    problem = uniform(3, 500, 7)
    threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        mokp.solve(problem, threads=2)


def test_fronts_and_problems_are_immutable_and_can_be_pickled():
    front = mokp.solve(uniform(4, 30, 2))
    copy = pickle.loads(pickle.dumps(front))
    assert np.array_equal(copy.solutions, front.solutions)
    assert copy.stats == front.stats
    for each in (front, copy):
        for array in (each.points, each.solutions, each.epsilon, each.problem.profits):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0
        with pytest.raises(AttributeError):
            each.status = "complete"
        with pytest.raises(AttributeError):
            each.problem.capacity = 1


def test_a_problem_does_not_follow_the_arrays_it_was_made_from():
    profits = np.array([[1, 2], [2, 1]])
    problem = mokp.Problem(profits, [1, 1], 1)
    profits[:] = 0
    assert mokp.solve(problem).points.tolist() == [[2, 1], [1, 2]]


def test_one_solution_at_a_time():
    front = mokp.solve(uniform(5, 40, 2))
    assert np.array_equal([front.solution(i) for i in range(len(front))], front.solutions)
    assert np.array_equal(front.solution(-1), front.solutions[-1])
    assert front.items(0) == {str(item + 1): 1 for item in np.flatnonzero(front.solutions[0])}
    assert front.epsilon.tolist() == [0, 0]
    with pytest.raises(IndexError):
        front.solution(len(front))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"algorithm": "bnad"}, "did you mean 'band'"),
        ({"threads": 0}, "threads must be"),
        ({"threads": 1.5}, "threads must be"),
        ({"memory_limit": "lots"}, "memory_limit is 'lots'"),
        ({"at_least": [1]}, "1 entries for 2 objectives"),
        ({"at_least": [1, np.nan]}, "objective 2 is nan"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(mokp.InputError, match=message):
        mokp.solve(uniform(1, 3, 2), **options)
