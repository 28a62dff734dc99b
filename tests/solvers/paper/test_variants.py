import itertools
import math

import numpy as np
import pytest

from alphamst_cli import bound, load_instance, solve
from alphamst_cli.solvers.paper.cuts.lacs import separate_lacs
from alphamst_cli.solvers.paper.formulation import SUBTOURS, Family, Formulation
from alphamst_cli.solvers.paper.variants import Variant
from tests.support.brute_force import optimum
from tests.support.point_sets import ANGLES, point_set
from tests.support.runs import VARIANTS, assert_proves, execute, spanning_weight, variant_without_heuristic


@pytest.mark.parametrize("kind", ["random", "grid", "collinear"])
@pytest.mark.parametrize("alpha", ANGLES)
@pytest.mark.parametrize("n", [4, 6, pytest.param(8, marks=pytest.mark.long)])
def test_all_variants_agree_with_brute_force(kind, alpha, n):
    points = point_set(kind, n, round(alpha * 10))
    expected = optimum(points, alpha)
    for name in VARIANTS:
        assert_proves(solve(points, alpha, name), expected)
        assert_proves(variant_without_heuristic(name, points, alpha), expected)


@pytest.mark.parametrize("name", VARIANTS)
def test_a_cover_of_four_edges_is_enforced(name):
    """Any three arms of the cross fit in π, and all four do not."""
    cross = [(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)]
    assert_proves(variant_without_heuristic(name, np.array(cross, float), math.pi), 3 + math.sqrt(2))


@pytest.mark.parametrize(
    ("kind", "degrees"), list(itertools.product(["random", "grid"], [60, 72, 90, 130, 190]))
)
def test_bounds_are_ordered_and_exact_lacs_equal_the_ray_formulation(kind, degrees):
    points, alpha = point_set(kind, 22, degrees), math.radians(degrees)
    results = {name: bound(points, alpha, name) for name in ("fx", "fxy", "fxy*", "fx+", "fx++")}
    assert {result.status for result in results.values()} == {"optimal"}
    value = {name: result.lower_bound for name, result in results.items()}
    by_cycles = Family("lacs", lambda graph, values: separate_lacs(graph, values, 0))
    exact = execute(points, alpha, Variant(Formulation((SUBTOURS, by_cycles))).bound).lower_bound
    assert [value["fxy"], value["fx+"], exact] == pytest.approx([value["fxy*"]] * 3, rel=1e-5)
    chain = [
        spanning_weight(points),
        value["fx"],
        value["fx+"],
        value["fx++"],
        solve(points, alpha).upper_bound,
    ]
    assert all(low <= high * (1 + 1e-6) for low, high in itertools.pairwise(chain))


@pytest.mark.parametrize("name", ["fx", "fxy", "fxy*", "fx+", "fx++", "layered"])
def test_an_infeasible_relaxation_is_reported(name):
    assert bound([(0, 0), (2, 0), (1, math.sqrt(3))], "50deg", name).status == "infeasible"


def test_an_error_in_a_callback_is_raised():
    def broken(graph, values):
        raise ZeroDivisionError

    variant = Variant(Formulation((Family("broken", broken),)))
    with pytest.raises(ZeroDivisionError):
        execute(load_instance("eil51", 8).points, 1.2, variant.solve)
