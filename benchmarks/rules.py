"""What rules cost `layered`: on 100 sites against no rules, and on 5,000 with a list of allowed links."""

import argparse
from statistics import geometric_mean

import numpy as np

from alphamst_cli import Result, Rules, solve
from alphamst_cli.arrays import FloatArray, IntArray
from alphamst_cli.geometry.edges import unique_edges
from alphamst_cli.geometry.neighbours import nearest_points

NEAR = 10  # a link is near if one end is among the other's so many nearest


def near_links(points: FloatArray, count: int) -> IntArray:
    nearest = nearest_points(points, count + 1)[1][:, 1:]
    return unique_edges(len(points), np.repeat(np.arange(len(points)), count), nearest.ravel())


def longest_link(result: Result) -> float:
    return max(antenna.range for antenna in result.antennas)


def ratio_on_100_sites(seed: int, alpha: str) -> float:
    """A tenth of the near links is blocked, and the range cuts off the longest link of the tree then."""
    rng = np.random.default_rng(seed)
    points = rng.random((100, 2))
    near = near_links(points, NEAR)
    blocked = rng.permutation(near)[: len(near) // 10].tolist()
    limit = 0.99 * longest_link(solve(points, alpha, rules=Rules(forbid=blocked)))
    free, ruled = solve(points, alpha), solve(points, alpha, rules=Rules(forbid=blocked, max_range=limit))
    print(f"seed {seed}: {free.cpu_seconds:.2f} s, and {ruled.cpu_seconds:.2f} s with rules ({ruled.status})")
    return ruled.cpu_seconds / free.cpu_seconds if ruled.status == "optimal" else np.nan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--alpha", default="pi/2")
    parser.add_argument("--time-limit", default="5m", help="for the 5,000 sites")
    options = parser.parse_args()
    ratios = (ratio_on_100_sites(seed, options.alpha) for seed in range(100))
    feasible = (ratio for ratio in ratios if not np.isnan(ratio))
    print(
        f"over ten seeds with a tree: {geometric_mean(next(feasible) for _ in range(10)):.2f} times as long"
    )
    rng = np.random.default_rng(0)
    points = rng.random((5000, 2))
    allowed = rng.permutation(near_links(points, 30))[:50_000].tolist()
    result = solve(points, options.alpha, time_limit=options.time_limit, rules=Rules(allow=allowed))
    print(f"5,000 sites, {len(allowed):,} allowed links: gap {result.gap:.2%} in {result.cpu_seconds:.0f} s")


if __name__ == "__main__":
    main()
