import math
from itertools import combinations

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

from alphamst_cli.api.result import Result, as_result
from alphamst_cli.exports.labels import font_families
from alphamst_cli.exports.picture import draw_tree, wedge_outlines
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.outcome import Status
from tests.support.records import elbow
from tests.support.sites import OSLO, on_earth, spanned


def test_a_wedge_spans_alpha_around_its_edges():
    result = as_result(elbow().to_outcome())
    apex, first, *_, last = wedge_outlines(result.instance.points, result.antennas, math.pi / 2)[1]
    assert apex.tolist() == [0, 0]
    assert first / np.hypot(*first) == approx([1, 0])
    assert last / np.hypot(*last) == approx([0, 1])


@pytest.mark.parametrize(
    "points",
    [[(5, 5)], [(0, 0), (0, 1e-6)], [(1e9, 3), (1e9 + 1, 3), (1e9 + 2, 3)], [(0, 0), (9, 1), (2, 4)]],
)
def test_axes_are_equal_and_hold_every_point(points):
    tree = tuple((i, i + 1) for i in range(len(points) - 1))
    result = Result(Instance(points), math.tau, Status.FEASIBLE, "heuristic", upper_bound=1.0, tree=tree)
    figure = draw_tree(result)
    figure.draw_without_rendering()
    (axes,) = figure.axes
    assert axes.get_aspect() == 1
    assert all(axes.bbox.fully_contains(*pixel) for pixel in axes.transData.transform(points))


def crowd(n):
    """Named masts, half of them in the town's centre."""
    random = np.random.default_rng(n)
    points = random.normal(size=(n, 2)) * random.choice([300, 5000], (n, 1))
    return spanned(Instance(points, ids=[f"Holmenkollen mast {number}" for number in range(n)]))


def overlapping_labels(axes, dots_per_inch):
    axes.figure.set_dpi(dots_per_inch)
    axes.figure.draw_without_rendering()
    boxes = {label.get_text(): label.get_window_extent() for label in axes.texts}
    return [(a, b) for a, b in combinations(boxes, 2) if boxes[a].overlaps(boxes[b])]


@pytest.mark.parametrize(
    "result",
    [crowd(25), spanned(Instance([(x, 0) for x in range(30)], ids=[f"Kilometre {x}" for x in range(30)]))],
)
def test_every_id_is_shown_and_none_overlaps_another(result):
    (axes,) = draw_tree(result).axes
    assert tuple(label.get_text() for label in axes.texts) == result.instance.ids
    assert [overlapping_labels(axes, resolution) for resolution in (72, 100, 170)] == [[], [], []]


def test_no_leader_runs_through_a_label_of_a_tight_cluster():
    (axes,) = draw_tree(crowd(50)).axes
    axes.figure.draw_without_rendering()
    _, *leaders = (line.get_path().transformed(axes.transData) for line in axes.lines)
    boxes = [label.get_window_extent() for label in axes.texts]
    assert len(boxes) == 50 and len(leaders) > 20
    assert not any(leader.intersects_bbox(box, filled=False) for leader in leaders for box in boxes)


def test_projected_coordinates_are_written_in_full():
    (axes,) = draw_tree(spanned(Instance([(600_000, 4_806_000), (600_300, 4_808_500)]))).axes
    axes.figure.draw_without_rendering()
    assert "4807000" in [label.get_text() for label in axes.get_yticklabels()]
    assert axes.yaxis.get_offset_text().get_text() == axes.xaxis.get_offset_text().get_text() == ""


def test_small_axes_leave_ids_out_and_say_so():
    axes = Figure(figsize=(2.5, 2.5)).add_subplot()
    with pytest.warns(UserWarning, match="no room for") as caught:
        crowd(25).plot(axes)
    assert f"no room for {25 - len(axes.texts)} ids" in str(caught[0].message)
    assert overlapping_labels(axes, 100) == []


def test_a_label_between_two_points_has_a_line_to_its_own():
    (axes,) = draw_tree(spanned(Instance([(0, 0), (0, 1), (500, 200)]))).axes
    _, *leaders = axes.lines
    assert [leader.get_xydata()[-1].tolist() for leader in leaders] == [approx([0, 0]), approx([0, 1])]


def test_a_character_that_the_usual_font_lacks_brings_another_font():
    assert font_families("Køln") == ["sans-serif"]
    assert len(font_families("Ⓐ")) == 2  # matplotlib's own STIX has it


def test_a_site_list_has_its_angle_in_degrees():
    (axes,) = draw_tree(spanned(on_earth(OSLO[:2]), 72)).axes
    assert axes.get_title("left").startswith("masts: 2 points, α = 72°\n")
