"""The papers' algorithms, on their worked examples and against each other."""

import itertools
import random
import signal
import threading

import numpy as np
import pytest

import mokp
from brute import check, check_solutions

EXACT = [name for name in mokp.algorithms() if name != "core"]
PUBLISHED = EXACT[1:]

CAPTIVO = mokp.Problem([[8, 3], [9, 2], [3, 10], [7, 6], [6, 9]], [3, 2, 2, 4, 3], 9)
RONG = CAPTIVO.replace(profits=[[7, 2], *CAPTIVO.profits[1:]])
FIGUEIRA = mokp.Problem([[8, 3], [9, 2], [3, 1]], [2, 2, 3], 6, upper=None)
CORES = mokp.Problem(
    [[85, 72], [31, 17], [33, 47], [25, 83], [28, 49], [15, 88], [29, 78]],
    [98, 74, 94, 91, 51, 57, 57],
    261,
)
EXAMPLES = {
    "captivo": (CAPTIVO, "24 11|23 14|22 17|19 18|18 21|17 22|16 25"),
    "rong": (RONG, "23 10|22 17|19 18|18 21|16 25"),
    "figueira": (FIGUEIRA, "27 6|26 7|25 8|24 9"),
    "cores": (CORES, "147 197|142 199|139 233|129 238|125 243|105 262|97 298"),
}


def points(text):
    return [[int(value) for value in point.split()] for point in text.split("|")]


@pytest.mark.parametrize("algorithm", EXACT)
@pytest.mark.parametrize("example", EXAMPLES)
def test_worked_examples(example, algorithm):
    problem, expected = EXAMPLES[example]
    front = mokp.solve(problem, algorithm)
    assert front.points.tolist() == points(expected)
    check_solutions(front)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_against_brute_force(algorithm, seed):
    rng = random.Random(seed)
    n, p, most = rng.randint(1, 7), rng.randint(1, 4), rng.choice([3, 50])
    weights = [rng.randint(2, 9) / 2 for _ in range(n)]
    upper = [rng.choice([1, 1, 2, 4, None]) for _ in range(n)]
    arguments = {
        "profits": [[rng.randint(0, most) for _ in range(p)] for _ in range(n)],
        "weights": weights,
        "capacity": sum(weights) * 0.75,
        "upper": upper,
        "lower": [int(rng.random() < 0.1) for _ in range(n)],
    }
    check(arguments, algorithm=algorithm)


@pytest.mark.parametrize("family", mokp.families())
def test_against_each_other(family):
    problem = mokp.generate(family, n_items=8 if family == "figueira" else 14, seed=1)
    expected = mokp.solve(problem).points
    for algorithm in PUBLISHED:
        front = mokp.solve(problem, algorithm)
        assert np.array_equal(front.points, expected), algorithm
        check_solutions(front)


@pytest.mark.parametrize("algorithm", ["captivo", "network-3"])
def test_captivos_network(algorithm):
    stats = mokp.solve(CAPTIVO, algorithm).stats
    assert (stats["vertices"], stats["arcs"]) == (32, 49)


def test_the_drawn_network_has_captivos_labels():
    lines = mokp.draw_network(CAPTIVO).splitlines()
    assert (
        sum("->" in line for line in lines),
        sum('" [label="' in line and "->" not in line for line in lines),
    ) == (49, 32)
    assert r'  "5^5" [label="5^5\n(17, 5)\n(15, 11)\n(11, 13)\n(9, 19)"];' in lines
    assert '  "4^2" -> "5^5" [label="(6, 9)"];' in lines
    with pytest.raises(mokp.InputError, match="too large"):
        mokp.draw_network(mokp.generate("captivo", n_items=60))


def test_the_four_networks_of_figueiras_example():
    # Counted from the paper's rules. Model I has the weights 0, 2, 3, 4, 5 and 6, and the sink.
    stats = [mokp.solve(FIGUEIRA, f"network-{model}").stats for model in range(1, 5)]
    assert [(each["vertices"], each["arcs"]) for each in stats] == [
        (7, 17),
        (11, 22),
        (16, 27),
        (16, 24),
    ]


# Rong's Table 1: for each stage, the set from each position on.
TABLE_1 = {
    1: {0: "0 0", 3: "7 2"},
    2: {0: "0 0", 2: "9 2", 5: "16 4"},
    3: {0: "0 0", 2: "9 2|3 10", 4: "12 12", 5: "16 4|12 12", 7: "19 14"},
    4: {
        0: "0 0",
        2: "9 2|3 10",
        4: "12 12",
        5: "16 4|12 12",
        6: "16 8|12 12|10 16",
        7: "19 14|10 16",
        8: "19 18",
        9: "23 10|19 18",
    },
    5: {
        0: "0 0",
        2: "9 2|3 10",
        3: "9 2|6 9|3 10",
        4: "12 12",
        5: "16 4|15 11|12 12|9 19",
        6: "16 8|15 11|12 12|10 16|9 19",
        7: "19 14|18 21",
        8: "22 13|19 18|18 21",
        9: "23 10|22 17|19 18|18 21|16 25",
    },
}
NECESSARY = {
    1: [9, 7, 6, 5, 4, 3, 2, 1, 0],
    2: [9, 7, 6, 5, 4, 3, 2, 0],
    3: [9, 6, 5, 2],
    4: [9, 6],
    5: [9],
}
SPARSE = {1: [3, 0], 2: [5, 3, 2, 0], 3: [7, 5, 4, 3, 2], 4: [9, 8, 7, 6], 5: [9]}


@pytest.mark.parametrize(("algorithm", "calculated"), [("bdp", 29), ("rdp", 14), ("tdp", 9)])
def test_rongs_table_1_node_by_node(algorithm, calculated):
    stats = mokp.solve(RONG, algorithm, order="given", trace=True).stats
    found = {}
    for row in stats["nodes"]:
        found.setdefault((row["stage"], row["position"]), []).append(
            [row["objective_1"], row["objective_2"]]
        )
    assert found == {
        (stage, position): points(sets[max(start for start in sets if start <= position)])
        for stage, sets in TABLE_1.items()
        for position in (range(10) if algorithm == "bdp" else NECESSARY[stage])
    }
    assert (stats["RT"], stats["AR"], stats["AT"]) == (
        len(found) / 50,
        calculated / len(found),
        calculated / 50,
    )


def test_rongs_sparse_nodes():
    rows = mokp.solve(RONG, "tdp", order="given", trace=True).stats["sparse_nodes"]
    assert [(row["stage"], row["position"]) for row in rows] == [
        (stage, at) for stage in SPARSE for at in SPARSE[stage]
    ]


def test_tdp_keeps_a_sparse_node_that_figure_4_drops():
    # Figure 4 would drop weight 0 early, and so miss weights that later items make alone.
    rng = random.Random(1)
    weights = [2, 3, 10, 2, 2, 4]
    for _ in range(30):
        profits = [[rng.randint(1, 9) ** 3 for _ in range(2)] for _ in weights]
        check(
            {"profits": profits, "weights": weights, "capacity": 11}, algorithm="tdp", order="given"
        )


def test_bazgans_relations_account_for_every_state():
    problem = mokp.generate("bazgan-d", n_items=14, seed=1)
    expected = mokp.solve(problem).points
    for count in range(4):
        for relations in itertools.combinations(["residual", "dominance", "bound"], count):
            front = mokp.solve(problem, "bazgan", relations=relations)
            assert np.array_equal(front.points, expected)
            *phases, last = front.stats["phases"]
            states = 1
            for phase in phases:
                states = (
                    2 * states
                    - phase["infeasible"]
                    - sum(value for key, value in phase.items() if key.startswith("removed"))
                )
                assert phase["states"] == states
            assert last["states"] == len(front)
            for relation in ("residual", "dominance", "bound"):
                assert any(phase[f"removed_by_{relation}"] for phase in phases) == (
                    relation in relations
                )


@pytest.mark.parametrize("algorithm", ["bazgan", "tdp"])
def test_orders_change_the_work_but_not_the_front(algorithm):
    problem = mokp.generate("bazgan-a", n_items=25, seed=2)
    fronts = [
        mokp.solve(problem, algorithm, order=order)
        for order in ("max", "sum", "min", "weight", "random", "given")
    ]
    assert all(np.array_equal(front.points, fronts[0].points) for front in fronts)
    assert len({front.stats["labels"] for front in fronts}) == len(fronts)


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_what_an_algorithm_cannot_take_names_band(algorithm):
    two = CAPTIVO.replace(weights=np.ones((5, 2)), capacity=[2, 3])
    for problem, options in (
        (two, {}),
        (CAPTIVO.replace(groups=["a", "a", "b", "b", "c"]), {}),
        (CAPTIVO, {"all_solutions": True}),
    ):
        with pytest.raises(mokp.InputError, match=r"cannot take .* band"):
            mokp.solve(problem, algorithm, **options)


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("band", {"order": "max"}, "it is for bazgan"),
        ("bazgan", {"order": "maximum"}, "did you mean 'max'"),
        ("bazgan", {"relations": ["r"]}, "unknown relation"),
        ("tdp", {"colour": 1}, "no option 'colour'"),
    ],
)
def test_bad_options(algorithm, options, message):
    with pytest.raises(mokp.InputError, match=message):
        mokp.solve(CAPTIVO, algorithm, **options)


def test_a_table_of_a_trillion_nodes_says_so():
    front = mokp.solve(mokp.generate("bazgan-a", n_items=5, max_value=10**12), "bdp")
    assert (front.status, len(front)) == ("memory_limit", 0)


@pytest.mark.parametrize("algorithm", PUBLISHED)
def test_ctrl_c(algorithm):
    problem = mokp.generate("bazgan-c", n_items=400, n_objectives=3)
    threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        mokp.solve(problem, algorithm)
