"""`make bench`: `layered` beside the paper's variants on a fixed dozen instances, one run at a time."""

import argparse
from statistics import geometric_mean

from tabulate import tabulate

from alphamst_cli import Result, Status, load_instance, solve
from alphamst_cli.problem.check import OPTIMALITY_GAP

VARIANTS = ("bcfx", "bcfxy", "bcfxy*", "bcfx++")
HARD_SECONDS = 10  # the summary is over instances on which the best variant needs more
# Two for each angle, larger where the angle is easier.
INSTANCES = (
    ("kroA100", 35, "pi/3"),
    ("pr76", 50, "pi/3"),
    ("rd100", 35, "2pi/5"),
    ("st70", 50, "2pi/5"),
    ("eil51", 51, "pi/2"),
    ("berlin52", 52, "pi/2"),
    ("ch130", 50, "3pi/5"),
    ("kroB100", 70, "3pi/5"),
    ("pr76", 76, "2pi/3"),
    ("kroC100", 70, "2pi/3"),
    ("rd100", 100, "4pi/5"),
    ("ch130", 130, "4pi/5"),
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=40, help="CPU seconds for each run")
    limit = parser.parse_args().time_limit
    rows, ratios = [], []
    for name, n, alpha in INSTANCES:
        results = [solve(load_instance(name, n), alpha, method, limit) for method in ("layered", *VARIANTS)]
        cross_check(results)
        ours, *theirs = (r.cpu_seconds if r.status == Status.OPTIMAL else limit for r in results)
        if min(theirs) > HARD_SECONDS:
            ratios.append(min(theirs) / ours)
        times = [f"{r.cpu_seconds:.2f}" if r.status == Status.OPTIMAL else f">{limit:g}" for r in results]
        rows.append([name, n, alpha, *times, f"{min(theirs) / ours:.1f}"])
        print(*rows[-1], flush=True)
    headers = ["points", "n", "α", "layered", *VARIANTS, "best variant / layered"]
    print(f"\n{tabulate(rows, headers, 'github', disable_numparse=True)}\n")
    if ratios:
        print(
            f"On the {len(ratios)} instances where the best variant needs over {HARD_SECONDS} s, layered is "
            f"{geometric_mean(ratios):.0f} times faster (geometric mean; a time-out counts as {limit:g} s)."
        )


def cross_check(results: list[Result]) -> None:
    highest_bound = max(result.lower_bound or 0.0 for result in results)
    for result in results:
        if result.upper_bound is not None and highest_bound > result.upper_bound * (1 + OPTIMALITY_GAP):
            raise SystemExit(f"the bound {highest_bound} contradicts {result}")


if __name__ == "__main__":
    main()
