"""Each family, separated at random points, against every feasible tree in every way to write it."""

import math

import numpy as np
import pytest

from alphamst_cli.graphs.spanning_tree import parents_in
from alphamst_cli.solvers.layered.fans import separate_fans, separate_links
from alphamst_cli.solvers.layered.model import arc_columns, geometry_of, sector_columns, select
from alphamst_cli.solvers.layered.rows import fill_coefficients, surpluses
from alphamst_cli.solvers.layered.turn_cuts import separate_turn_cuts
from tests.support.brute_force import all_trees, feasible_trees
from tests.support.point_sets import point_set

N = 6
FAMILIES = {
    "turns": lambda geometry, point, targets: separate_turn_cuts(geometry, *point, targets, 0.99),
    "links": lambda geometry, point, targets: separate_links(*point, 0.01),
    "fans": lambda geometry, point, targets: separate_fans(geometry, *point, 0.01),
}


def fitting_columns(geometry, columns, trees):
    """For each tree and column: does the column name the tree's parent and allow its children?"""
    parents = np.array([parents_in(tree, geometry.root) for tree in trees])
    is_child = (parents[:, None, :] == np.arange(N)[:, None]) & (np.arange(N) != geometry.root)
    children = is_child @ (1 << np.arange(N))
    allows = children[:, columns.point] & ~columns.children[:, 0] == 0
    return allows & (parents[:, columns.point] == columns.parent)


def model(kind, degrees):
    points = point_set(kind, N, degrees)
    geometry = geometry_of(points, math.radians(degrees), 1.0)
    arcs = arc_columns(geometry)
    return points, geometry, arcs, sector_columns(geometry, arcs, math.inf)


@pytest.mark.parametrize("kind", ["random", "grid", "collinear"])
@pytest.mark.parametrize("degrees", [60, 90, 150, 180, 250])
def test_sector_columns_allow_exactly_the_feasible_trees(kind, degrees):
    points, geometry, _, sectors = model(kind, degrees)
    fitting = fitting_columns(geometry, sectors, all_trees(N))
    allowed = np.logical_or.reduceat(fitting, sectors.first[:-1], axis=1).all(axis=1)
    assert np.array_equal(all_trees(N)[allowed], feasible_trees(points, geometry.alpha))


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("kind", ["random", "grid"])
def test_cuts_of_one_stage_keep_every_tree_in_both(family, kind):
    rng, checked = np.random.default_rng(0), 0
    for degrees in (60, 90, 130, 190):
        points, geometry, *stages = model(kind, degrees)
        trees, targets = feasible_trees(points, geometry.alpha), np.delete(np.arange(N), geometry.root)
        fitting = [fitting_columns(geometry, columns, trees) for columns in stages]
        for columns in stages * 6:
            values = rng.random(len(columns.point)) ** 8
            values /= np.add.reduceat(values, columns.first[:-1])[columns.point]
            chosen = np.flatnonzero(values > 0.01)
            point = select(columns, chosen), values[chosen]
            cuts = FAMILIES[family](geometry, point, targets)
            assert (surpluses(geometry, *point, cuts, np.arange(len(cuts.kind)))[0] < 0).all()
            for cut in zip(*cuts, strict=True):
                for stage, fits in zip(stages, fitting, strict=True):
                    row = np.zeros(len(stage.point))
                    fill_coefficients(geometry, stage, *cut, row, 1.0)
                    least = np.minimum.reduceat(np.where(fits, row, np.inf), stage.first[:-1], axis=1)
                    assert np.isfinite(least).all()
                    assert (least.sum(axis=1) >= cut[0]).all()
                checked += 1
    assert checked >= 20
