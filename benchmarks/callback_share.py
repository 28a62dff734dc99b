"""How a profiled run of BCFX++ on eil51 at π/2 divides between SCIP and our callbacks."""

import cProfile

from alphamst_cli import load_instance, solve


def main() -> None:
    instance = load_instance("eil51")
    solve(instance, "pi/2", "bcfx++", time_limit=2)  # compiles the kernels
    with cProfile.Profile() as profile:
        result = solve(instance, "pi/2", "bcfx++", time_limit=30)
    seconds = {getattr(entry.code, "co_name", ""): entry.totaltime for entry in profile.getstats()}
    ours, total = seconds["guarded"], seconds["_optimize"]
    print(f"{result.nodes} nodes: callbacks {ours / total:.0%}, SCIP {1 - ours / total:.0%}")


if __name__ == "__main__":
    main()
