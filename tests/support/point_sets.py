"""Seeded point sets, and the example of the paper's first figure."""

import math

import numpy as np

KINDS = ("random", "grid", "collinear", "clustered", "triangular", "circle")
ANGLES = [math.radians(d) for d in (30, 45, 55, 60, 72, 90, 108, 120, 144, 179, 180, 200, 240, 270, 360)]

PAPER_NAMES = "izqutl"
PAPER_POINTS = np.array([(0, 0), (3, math.sqrt(3)), (1, math.sqrt(3)), (-1, 1), (-1, -1), (2, -2)])


def point_set(kind, n, seed):
    rng = np.random.default_rng([seed, n])
    side = math.isqrt(n) + 1
    cells = np.column_stack(np.divmod(rng.permutation(side * side)[:n], side)).astype(float)
    steps = rng.permutation(2 * n)[:n].astype(float)
    centres = 20 * rng.random((3, 2))
    return {
        "random": rng.random((n, 2)),
        "grid": cells,
        "collinear": np.outer(steps, (2, 1)),
        "clustered": centres[np.arange(n) % 3] + rng.normal(size=(n, 2)),
        "triangular": cells @ np.array([(1, 0), (0.5, math.sqrt(3) / 2)]),
        "circle": np.column_stack((np.cos(steps * math.pi / n), np.sin(steps * math.pi / n))),
    }[kind]
