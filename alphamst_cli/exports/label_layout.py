"""Where each label goes. No label covers another or a site, and no leader line runs through a label.

Labels are placed one by one, each at the cheapest of many places around its site. A place costs more the
more of their view it takes from the sites that still wait, so a cluster's labels fan out and wall none in.
All lengths are in printer's points. A box is (left, bottom, right, top), and a segment (x, y, x, y).
"""

from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray

MARGIN = 1.0  # around a label
_DISTANCES = np.geomspace(4, 320, 22)  # from a site's rim to its label
_DIRECTIONS = np.linspace(0, 2 * np.pi, 96, endpoint=False)
_BESIDE = 8  # a label needs no line to its site if that is this near, and clearly the nearest
_ATTEMPTS = 4

# What each fault costs, as a length of leader line:
_LEADER_COST = 10
_COVERED_LINK_COST = 120
_OTHER_SITE_COST = 60  # for lying beside another site than its own
_PASSED_SITE_COST = 15
_CROSSED_LEADER_COST = 25
_VIEW_COST = 25  # for each radian of a waiting site's view


class Scene(NamedTuple):
    frame: FloatArray  # the box that holds all labels
    sites: FloatArray
    radii: FloatArray  # of the sites' marks
    sizes: FloatArray  # of their labels: width and height
    links: FloatArray  # segments, which a label covers only for want of room


class Place(NamedTuple):
    box: FloatArray
    leader: FloatArray | None  # a segment from the label to its site


def lay_out(scene: Scene) -> dict[int, Place]:
    """Place the labels, and return their places by site.

    A label that finds no room goes first in the next attempt, and is left out in the end.
    """
    distances = np.linalg.norm(scene.sites[:, None] - scene.sites, axis=2)
    crowding = (1 / (_BESIDE + distances)).sum(axis=1)
    order = np.argsort(-crowding, kind="stable").tolist()

    best: dict[int, Place] = {}
    for _ in range(_ATTEMPTS):
        places: dict[int, Place] = {}
        for turn, site in enumerate(order):
            place = _cheapest_place(scene, site, list(places.values()), waiting=order[turn + 1 :])
            if place is not None:
                places[site] = place

        best = max(best, places, key=len)
        if len(best) == len(order):
            break
        order.sort(key=places.__contains__)
    return dict(sorted(best.items()))


def _cheapest_place(scene: Scene, site: int, taken: list[Place], waiting: list[int]) -> Place | None:
    boxes, leaders = _candidates(scene, site)
    taken_boxes = np.array([place.box for place in taken]).reshape(-1, 4)
    taken_leaders = np.array([place.leader for place in taken if place.leader is not None]).reshape(-1, 4)

    is_inside = ((boxes[:, :2] >= scene.frame[:2]) & (boxes[:, 2:] <= scene.frame[2:])).all(axis=1)
    is_free = is_inside & ~_overlap(boxes, taken_boxes).any(axis=1)
    is_free &= ~_run_through(taken_leaders, boxes).any(axis=0)
    boxes = boxes[is_free]
    leaders = leaders[is_free]

    gaps = _gaps(boxes, scene.sites) - scene.radii
    own_gaps = gaps[:, site]
    other_gaps = np.delete(gaps, site, axis=1).min(axis=1, initial=np.inf)
    has_leader = (own_gaps >= _BESIDE) | (other_gaps < own_gaps + _BESIDE / 2)
    is_valid = (gaps > 0).all(axis=1) & ~(has_leader & _run_through(leaders, taken_boxes).any(axis=1))
    if not is_valid.any():
        return None

    marks = np.hstack((scene.sites - scene.radii[:, None], scene.sites + scene.radii[:, None]))
    leader_costs = _LEADER_COST + _PASSED_SITE_COST * _run_through(leaders, np.delete(marks, site, 0)).any(
        axis=1
    )
    leader_costs += _CROSSED_LEADER_COST * _cross(leaders, taken_leaders).sum(axis=1)

    costs = own_gaps + has_leader * leader_costs
    costs += _OTHER_SITE_COST * (other_gaps < np.minimum(own_gaps / 2, 2 * _BESIDE))
    costs += _COVERED_LINK_COST * _run_through(scene.links, boxes).sum(axis=0)
    costs += _VIEW_COST * _views_taken(boxes, scene.sites[waiting]).sum(axis=1)
    best = np.where(is_valid, costs, np.inf).argmin()
    return Place(boxes[best], leaders[best] if has_leader[best] else None)


def _candidates(scene: Scene, site: int) -> tuple[FloatArray, FloatArray]:
    """Boxes and their leaders. A leader meets its label at the nearer end, or straight above or below."""
    rays = np.column_stack((np.cos(_DIRECTIONS), np.sin(_DIRECTIONS))).round(12)
    sides = np.column_stack((np.sign(rays[:, 0]), np.clip(2 * rays[:, 1], -1, 1)))
    ends = scene.sites[site] + (scene.radii[site] + _DISTANCES[:, None, None] - 2) * rays

    half = scene.sizes[site] / 2 + MARGIN
    centres = (ends + sides * half).reshape(-1, 2)
    ends = ends.reshape(-1, 2)
    leaders = np.hstack((ends, np.broadcast_to(scene.sites[site], ends.shape)))
    return np.hstack((centres - half, centres + half)), leaders


def _overlap(boxes: FloatArray, others: FloatArray) -> BoolArray:
    left, bottom, right, top = boxes.T[:, :, None]
    return (left < others[:, 2]) & (right > others[:, 0]) & (bottom < others[:, 3]) & (top > others[:, 1])


def _gaps(boxes: FloatArray, points: FloatArray) -> FloatArray:
    """Measure the distance from each box to each point."""
    left, bottom, right, top = boxes.T[:, :, None]
    x, y = points.T
    return np.hypot(x - x.clip(left, right), y - y.clip(bottom, top))


def _run_through(segments: FloatArray, boxes: FloatArray) -> BoolArray:
    """Tell which segments run through which boxes.

    Their extents must overlap, and the segment's line must pass between two corners.
    """
    starts = segments[:, :2]
    ends = segments[:, 2:]
    extents = np.hstack((np.minimum(starts, ends), np.maximum(starts, ends)))

    normals = (ends - starts)[:, ::-1] * (1, -1)
    offsets = normals @ (boxes[:, :2] + boxes[:, 2:]).T / 2 - (normals * starts).sum(axis=1, keepdims=True)
    reaches = np.abs(normals) @ (boxes[:, 2:] - boxes[:, :2]).T / 2
    return _overlap(extents, boxes) & (np.abs(offsets) < reaches)


def _cross(segments: FloatArray, others: FloatArray) -> BoolArray:
    return _parts(segments, others) & _parts(others, segments).T


def _parts(segments: FloatArray, others: FloatArray) -> BoolArray:
    """Tell whether each segment's line has the ends of each other segment on its two sides."""
    normals = (segments[:, 2:] - segments[:, :2])[:, ::-1] * (1, -1)
    levels = (normals * segments[:, :2]).sum(axis=1, keepdims=True)
    return (normals @ others[:, :2].T - levels) * (normals @ others[:, 2:].T - levels) < 0


def _views_taken(boxes: FloatArray, points: FloatArray) -> FloatArray:
    """Roughly the angle under which each point sees each box, fading with the distance."""
    left, bottom, right, top = boxes.T[:, :, None]
    x, y = points.T
    across = np.abs(x - x.clip(left, right))
    up = np.abs(y - y.clip(bottom, top))
    seen = (across * (top - bottom) + up * (right - left)) / (across**2 + up**2 + 1e-9)
    return np.arctan(seen) * np.exp(-np.hypot(across, up) / _DISTANCES[-1] * 4)
