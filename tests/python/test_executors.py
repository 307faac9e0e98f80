"""One solve in many parts, and many solves at once."""

import multiprocessing
import os
import signal
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import mokp
from brute import check_solutions
from test_limits import HOPELESS, PROBLEMS, check_vouched

MEDIUM = mokp.generate("bazgan-a", n_items=130, n_objectives=3, seed=1)


@pytest.mark.parametrize("options", [{}, {"all_solutions": True}, {"parts": 3}])
@pytest.mark.parametrize(
    "problem", [*PROBLEMS.values(), mokp.generate("cores-1", n_items=60, max_value=8)]
)
def test_parts_give_the_same_front(problem, options):
    with ThreadPoolExecutor(2) as executor:
        front = mokp.solve(problem, executor=executor, **options)
    local = mokp.solve(problem, **options)
    assert front.complete
    assert np.array_equal(front.points, local.points)
    assert np.allclose(front.solutions @ problem.profits, front.points)
    assert len(np.unique(front.solutions, axis=0)) == len(front)


def test_processes_with_levels_and_a_tolerance():
    levels = [None, int(mokp.solve(MEDIUM, tolerance=0.1).points[:, 1].mean()), None]
    whole = mokp.solve(MEDIUM, at_least=levels)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        exact = mokp.solve(MEDIUM, at_least=levels, executor=executor)
        rough = mokp.solve(MEDIUM, at_least=levels, executor=executor, tolerance=0.005)
    assert (exact.stats["parts"], rough.status) == (32, "approximate")
    assert np.array_equal(exact.points, whole.points)
    check_vouched(rough, whole)


@pytest.mark.parametrize("steps", [3000, 4000, 6000])
def test_stopped_parts_still_vouch(steps):
    problem = PROBLEMS["conflicting"]
    with ThreadPoolExecutor(2) as executor:
        check_vouched(
            mokp.solve(problem, executor=executor, parts=2, threads=1, step_limit=steps),
            mokp.solve(problem),
        )


@pytest.mark.parametrize("limit", [{"time_limit": 1}, {"memory_limit": 3e7}])
def test_limits_hold_on_an_executor(limit):
    with ThreadPoolExecutor(2) as executor:
        front = mokp.solve(
            mokp.generate("bazgan-a", n_items=250, n_objectives=4),
            executor=executor,
            parts=8,
            **limit,
        )
    assert (front.status, len(front) > 0) == (*limit, True)


def test_an_abandoned_solve_leaves_no_part_running():
    def impatient(state):
        if state.gap == np.inf and state.points > 0 and state.open_boxes <= 4:
            raise TimeoutError

    # Leaving the block waits for every part, and these would run for hours.
    with ThreadPoolExecutor(2) as executor, pytest.raises(TimeoutError) as caught:
        mokp.solve(
            HOPELESS.replace(profits=HOPELESS.profits[:, :4], maximise=True),
            executor=executor,
            parts=4,
            progress=impatient,
        )
    assert caught.value.front.stats["parts"] == 4


@pytest.mark.filterwarnings("ignore")
def test_a_dask_cluster_that_loses_a_worker(cli, examples):
    from distributed import Client, LocalCluster

    problem = mokp.generate("bazgan-a", n_items=220, n_objectives=3, seed=1)
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        Client(cluster) as client,
    ):
        victims = list(client.run(os.getpid).values())[:1]

        def sabotage(state):
            if victims and state.gap == np.inf and 0.1 < state.done < 0.9:
                os.kill(victims.pop(), signal.SIGKILL)

        front = mokp.solve(problem, executor=client.get_executor(), progress=sabotage)
        printed = cli("solve", examples / "small.in", "--scheduler", cluster.scheduler_address)
    assert victims == []
    assert front.complete
    assert np.array_equal(front.points, mokp.solve(problem).points)
    check_solutions(front)
    assert printed.stdout.startswith("Complete front: 12 points")


def test_solves_from_several_threads_at_once():
    with ThreadPoolExecutor(4) as executor:
        fronts = list(executor.map(lambda _: mokp.solve(MEDIUM, threads=2), range(4)))
    assert all(np.array_equal(front.solutions, fronts[0].solutions) for front in fronts)


@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_solve_after_a_fork():
    before = mokp.solve(MEDIUM, threads=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        after = pool.apply_async(mokp.solve, [MEDIUM], {"threads": 2}).get(timeout=100)
    assert np.array_equal(after.points, before.points)
