"""Results on made-up sites, without a solver."""

import math
import tempfile
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import minimum_spanning_tree

from alphamst_cli import Instance, Result, Status, load_instance
from alphamst_cli.problem.antennas import aim_antennas
from alphamst_cli.problem.problem import Problem

# (longitude, latitude)
OSLO = [(10.7011, 59.9102), (10.7443, 59.9251), (10.7702, 59.9018), (10.7105, 59.9377), (10.7951, 59.916)]
AWKWARD_IDS = ["007", "=1+1", "<b>&amp;]]>", "Mast\xa012; 東京", "#N/A"]


def on_earth(places, ids=None, name="masts"):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sites.csv")
        path.write_text("lon,lat\n" + "".join(f"{lon:.9f},{lat:.9f}\n" for lon, lat in places))
        read = load_instance(path)
    return Instance(read.points, name=name, ids=ids, geography=read.geography)


def spanned(instance, degrees=None):
    """The minimum spanning tree, at the given angle or at one that is just wide enough."""
    lengths = np.linalg.norm(instance.points[:, None] - instance.points, axis=2)
    edges = minimum_spanning_tree(lengths)
    tree = tuple(sorted((min(pair), max(pair)) for pair in np.transpose(edges.nonzero()).tolist()))
    widest = max(antenna.spread for antenna in aim_antennas(Problem(instance, math.tau), tree))
    alpha = math.radians(degrees or math.ceil(math.degrees(widest) + 1))
    return Result(instance, alpha, Status.FEASIBLE, "heuristic", upper_bound=float(edges.sum()), tree=tree)
