"""Time and peak memory of one algorithm on uniform random points, each size in a fresh process."""

import argparse
import resource
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from alphamst_cli import solve


def measure(n: int, alpha: str, algorithm: str, time_limit: str | None) -> str:
    result = solve(np.random.default_rng(0).random((n, 2)), alpha, algorithm, time_limit)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"n = {n}: {result.cpu_seconds:.1f} s, {megabytes:.0f} MB, {result.status}, gap {result.gap:.2%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", type=int, nargs="*", default=[2000, 20000])
    parser.add_argument("--alpha", default="pi/2")
    parser.add_argument("--algo", default="heuristic")
    parser.add_argument("--time-limit")
    options = parser.parse_args()
    for n in options.sizes:
        with ProcessPoolExecutor(1) as process:
            print(process.submit(measure, n, options.alpha, options.algo, options.time_limit).result())


if __name__ == "__main__":
    main()
