"""Earn the certificates of the paper's Table 5 in a fraction of the 800 CPU hours that its whole grid takes.

    python -m benchmarks.certificates

Each variant in turn tries the instances that it left open, smallest gap first and with a rising limit, until
it has as many certificates as in the paper. Stop it at any time, and run it again to resume.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from alphamst_cli.cli.signals import noting_stop_signals
from alphamst_cli.records.store import find_records, read_record
from alphamst_cli.reports import paper
from alphamst_cli.sweeps.config import Config, load_config
from alphamst_cli.sweeps.folder import SETTLED, SweepFolder
from alphamst_cli.sweeps.job import Job, plan_jobs
from alphamst_cli.sweeps.limits import Limits
from alphamst_cli.sweeps.local import LocalRunner
from alphamst_cli.sweeps.selection import left_open
from alphamst_cli.sweeps.sweep import Tally, run_sweep

BUDGET_SECONDS = 12 * 3600
# Each round's time limit, and after how many time-outs in a row the next round begins.
ROUNDS = ((180.0, 10), (900.0, 5), (3600.0, 3), (paper.TIME_LIMIT, 2))


def certificates_of(variant: str, published: Path) -> int:
    """Count the instances that the variant has solved under any limit."""
    records = map(read_record, find_records([published]))
    return len({run.problem for run in records if run.algorithm == variant and run.status in SETTLED})


def seconds_spent(folder: Path) -> float:
    return sum(read_record(path).cpu_seconds for path in folder.glob("*.json"))


def solves(job: Job, folder: Path, should_stop: Callable[[], bool]) -> bool:
    """Run the job unless it is finished, and say whether it has a certificate."""
    records = SweepFolder(folder)
    tally = Tally([job], records)
    if tally.left:
        run_sweep(tally, records, LocalRunner(1, Limits()), should_stop, lambda _: None)
        print(f"{job.label}, limit {job.time_limit:g} s: {', '.join(tally.statuses)}", flush=True)
    return tally.solved == 1


def pursue(config: Config, folder: Path, should_stop: Callable[[], bool]) -> None:
    """Work on the config's one variant until it has the paper's count, or the budget is spent."""
    variant = config.algorithms[0].name
    wanted = int(paper.published("certificates", None)[f"solved:{variant}"])
    for limit, patience in ROUNDS:
        time_outs = 0
        for job in left_open(plan_jobs(replace(config, time_limit=limit)), folder.parent, folder):
            if should_stop() or certificates_of(variant, folder.parent) >= wanted:
                return
            if time_outs == patience or seconds_spent(folder) + limit > BUDGET_SECONDS:
                break
            time_outs = 0 if solves(job, folder, should_stop) else time_outs + 1


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("config", nargs="?", type=Path, default=Path("results/published/certificates.yaml"))
    path = parser.parse_args().config
    config = load_config(path)
    folder = path.with_suffix("")
    with noting_stop_signals() as signals:
        for variant in config.algorithms:
            pursue(replace(config, algorithms=(variant,)), folder, lambda: bool(signals))
            print(f"{variant.name}: {certificates_of(variant.name, folder.parent)} certificates", flush=True)
    print(f"{seconds_spent(folder) / 3600:.2f} CPU hours in all")


if __name__ == "__main__":
    main()
