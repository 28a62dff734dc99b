"""Users' separators, and the solutions of the LPs that they see."""

import math
import runpy
from pathlib import Path

import numpy as np
import pytest

from alphamst_cli import InputError, Rules, bound, load_instance, solve
from alphamst_cli.records.record import Record
from alphamst_cli.solvers.catalogue import FORMULATIONS
from tests.support.brute_force import optimum

EXAMPLE = Path(__file__).parents[3] / "examples" / "cuts.py"
TOUCHING = f"{EXAMPLE}:separate"
BERLIN = load_instance("berlin52", 10)


@pytest.mark.parametrize("name", [method.name for method in FORMULATIONS])
@pytest.mark.parametrize("alpha", ["pi/3", "2pi"])
def test_a_bound_gives_its_fractional_solution(name, alpha):
    points = load_instance("eil51", 15).points
    result = bound(points, alpha, name, rules=Rules(forbid=[(0, 7)]))
    values = result.edge_values
    lengths = np.linalg.norm(points[:, None] - points, axis=2)
    assert (values == values.T).all() and values.min() > -1e-6 and not values.diagonal().any()
    assert values[0, 7] == 0
    assert values.sum() / 2 == pytest.approx(14)
    assert (values * lengths).sum() / 2 == pytest.approx(result.lower_bound, rel=1e-6)


def test_the_example_raises_the_bound(capsys):
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    without, with_cuts = (float(line.split()[-1]) for line in capsys.readouterr().out.splitlines())
    assert 1.01 * without < with_cuts < 9721.68  # the optimum


@pytest.mark.parametrize("variant", ["bcfx", "bcfx+", "bcfxy*"])
def test_valid_cuts_keep_the_optimum(variant):
    cuts = 0
    for seed in range(8):
        points = np.random.default_rng(seed).random((7, 2))
        result = solve(points, "pi/3", variant, separators=[TOUCHING], parameters={"heuristics": False})
        assert (result.status, result.upper_bound) == ("optimal", pytest.approx(optimum(points, math.pi / 3)))
        cuts += sum(effort.count for family, effort in result.cuts.items() if family == "cuts.py:separate")
    assert cuts
    assert (Record.from_outcome(result).format, result.separators) == (4, ("cuts.py:separate",))


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_a_row_counts_with_its_coefficients(scale):
    def at_most_a_quarter(values, points, alpha):
        return [({(0, 1): 3 * scale, (1, 0): scale}, scale)]

    result = bound([(0, 0), (3, 0), (0, 4)], "pi", "fx", separators=[at_most_a_quarter])
    assert result.edge_values[0, 1] == pytest.approx(0.25)
    assert (result.status, result.lower_bound) == ("optimal", pytest.approx(3 / 4 + 4 + 5 * 3 / 4))


def crashing(values, points, alpha):
    return values[99]


@pytest.mark.parametrize("compute", [solve, bound])
@pytest.mark.parametrize(
    ("separator", "cause"),
    [
        (crashing, "IndexError"),
        (lambda *_: 3, "must give a list of rows"),
        (lambda *_: [([(0, 1)], 1)], "a row is a pair"),
        (lambda *_: [({(0, 1): math.nan}, 1)], "a row is a pair"),
        (lambda *_: [({(1, 1): 1}, 1)], "no pair of rows"),
        (lambda *_: [({(0, -1): 1}, 1)], "no pair of rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_the_runs_error(compute, separator, cause):
    result = compute(BERLIN, "pi/3", "bcfx++" if compute is solve else "fx++", separators=[separator])
    assert (result.status, result.lower_bound) == ("error", None)
    assert cause in result.message
    assert ("return values[99]" in result.message) == (separator is crashing)


@pytest.mark.parametrize("heuristics", [True, False])
def test_a_row_that_cuts_off_a_known_tree_is_an_error(heuristics):
    def too_few_edges(values, points, alpha):
        yield {(i, j): 1 for i in range(10) for j in range(i)}, 8

    result = solve(BERLIN, "pi/3", "bcfx", separators=[too_few_edges], parameters={"heuristics": heuristics})
    assert (result.status, result.lower_bound) == ("error", None)


def test_only_the_papers_methods_take_separators():
    with pytest.raises(InputError, match="layered takes no separators"):
        solve(BERLIN, "pi/3", separators=[crashing])
    with pytest.raises(InputError, match=r"separate\(values, points, alpha\)"):
        solve(BERLIN, "pi/3", "bcfx", separators=[lambda values: []])
