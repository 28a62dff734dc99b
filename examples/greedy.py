"""A greedy algorithm: Kruskal's on noisy lengths, which skips each edge that no antenna could serve.

alphamst run --instance berlin52 --alpha 2pi/3 --algo examples/greedy.py:solve --set tries=50
"""

import math
import random
from itertools import combinations

from alphamst_cli import Run


def solve(run: Run, tries: int = 20, noise: float = 0.3) -> None:
    generator = random.Random(run.seed)
    pairs = combinations(range(len(run.points)), 2)
    lengths = {(i, j): math.dist(run.points[i], run.points[j]) for i, j in pairs if run.permits(i, j)}
    for _ in range(tries):
        edges = sorted(lengths, key=lambda edge: lengths[edge] * generator.uniform(1, 1 + noise))
        tree = _kruskal(run, run.required + edges)
        if len(tree) == len(run.points) - 1 and set(tree) >= set(run.required):
            run.offer_tree(tree)
        if run.should_stop():
            return


def _kruskal(run: Run, edges: list[tuple[int, int]]) -> list[tuple[int, int]]:
    parts = list(range(len(run.points)))
    neighbours: list[list[int]] = [[] for _ in parts]
    tree = []
    for i, j in edges:
        if parts[i] != parts[j] and run.fits(i, [*neighbours[i], j]) and run.fits(j, [*neighbours[j], i]):
            tree.append((i, j))
            neighbours[i].append(j)
            neighbours[j].append(i)
            parts = [parts[i] if part == parts[j] else part for part in parts]
    return tree
