import csv
import os
import signal
from pathlib import Path

import numpy as np
import pytest

import alphamst_cli
from alphamst_cli import InputError, load_instance, solve
from alphamst_cli.problem.check import network_faults
from alphamst_cli.solvers.catalogue import ALGORITHMS
from tests.support.runs import VARIANTS, assert_proves, execute

NAMES = [method.name for method in ALGORITHMS]
# From an independent model: Fxy with lazy subtour rows, on Gurobi.
with (Path(__file__).parents[1] / "fixtures" / "optima.csv").open() as file:
    REFERENCE = [
        (r["instance"], int(r["n"]), f"{r['degrees']}deg", float(r["optimum"])) for r in csv.DictReader(file)
    ]


@pytest.mark.parametrize(("name", "n", "alpha", "optimum"), REFERENCE)
def test_layered_gives_the_reference_optima(name, n, alpha, optimum):
    assert_proves(solve(load_instance(name, n), alpha), round_up(optimum))


def round_up(optimum):
    return optimum + 5e-7  # the file has six decimals


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize(("name", "n", "alpha", "optimum"), [row for row in REFERENCE if row[1] == 15][1::3])
def test_variants_give_the_reference_optima(variant, name, n, alpha, optimum):
    assert_proves(solve(load_instance(name, n), alpha, variant), round_up(optimum))


@pytest.mark.parametrize("algorithm", NAMES)
def test_one_and_two_points(algorithm):
    assert_proves(solve([(1, 1)], 0.1, algorithm), 0)
    assert_proves(solve([(1, 1), (4, 5)], 0.1, algorithm), 5)


@pytest.mark.parametrize("algorithm", NAMES)
@pytest.mark.parametrize("limit", [1e-4, 0.3])
def test_a_time_limit_keeps_a_tree_and_a_bound(algorithm, limit):
    result = solve(load_instance("kroA100"), "pi/3", algorithm, limit)  # layered needs over ten seconds
    assert result.status in ("time_limit", "feasible")
    assert network_faults(result.problem, result.tree) == []
    assert result.lower_bound < 30345.743 < result.upper_bound + 1e-3


@pytest.mark.parametrize("algorithm", ["bcfx++", "layered", "heuristic"])
def test_ctrl_c_keeps_a_tree_and_a_bound(algorithm):
    sent = []

    def press_ctrl_c(result):
        if result.cpu_seconds > 0.2 and not sent:
            sent.append(True)
            os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        result = solve(load_instance("ch130"), "pi/3", algorithm, 60, on_progress=press_ctrl_c)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert result.status == "interrupted"
    assert 0 < result.lower_bound < result.upper_bound


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"algorithm": "layred"}, "did you mean layered"),
        ({"alpha": 72}, "did you mean 72deg"),
        ({"time_limit": 0}, "above 0"),
        ({"seed": -1}, "seed"),
        ({"points": [1, 2, 3]}, r"\(n, 2\)"),
        ({"points": np.arange(400_002).reshape(-1, 2)}, "--algo heuristic"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(**{"points": [(0, 0), (1, 0), (0, 1)], "alpha": 1.2} | arguments)


def test_a_run_refuses_an_invalid_tree_and_a_bound_above_its_tree():
    points, path = np.array([(0, 0), (1, 0), (2, 0)]), np.array([(0, 1), (1, 2)])
    with pytest.raises(RuntimeError, match="too wide"):
        execute(points, 3.0, lambda run: run.offer_tree(path))
    with pytest.raises(RuntimeError, match="above a tree"):
        execute(points, 4.0, lambda run: (run.offer_tree(path), run.raise_bound(2.001)))


def test_the_public_names_are_there():
    names = [
        "Equipment",
        "InputError",
        "Instance",
        "Result",
        "Rules",
        "Run",
        "Status",
        "bound",
        "load_instance",
        "load_result",
        "solve",
        "verify",
        "write_model",
    ]
    assert [getattr(alphamst_cli, name).__name__ for name in names] == alphamst_cli.__all__
