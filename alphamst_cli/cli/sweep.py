"""`alphamst sweep`."""

import os
from dataclasses import replace
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from alphamst_cli.cli.help import GRID, MACHINES, OUTPUT
from alphamst_cli.cli.output import note, notes_without_repeats, stdout_to_stderr
from alphamst_cli.cli.signals import noting_stop_signals
from alphamst_cli.problem.duration import parse_duration
from alphamst_cli.problem.errors import InputError

if TYPE_CHECKING:
    from alphamst_cli.sweeps.limits import Limits
    from alphamst_cli.sweeps.sweep import Runner

EXAMPLES = """
alphamst sweep quick --dry-run
alphamst sweep study.yaml --jobs 2 --time-limit 10m --proofs
alphamst sweep study.yaml --seed 0,1,2 --shard 1/2
"""
_output, _grid, _machines = (
    partial(typer.Option, rich_help_panel=group) for group in (OUTPUT, GRID, MACHINES)
)


def sweep(
    config: Annotated[
        str, typer.Argument(metavar="CONFIG", help="A YAML file, or a bundled config: paper or quick.")
    ],
    out: Annotated[
        Path | None,
        _output(metavar="FOLDER", help="For the records.  [default: results/ and the config's name]"),
    ] = None,
    jobs: Annotated[
        int | None, _machines(min=1, metavar="N", help="Runs at a time; by default the physical cores.")
    ] = None,
    time_limit: Annotated[
        str | None, _grid(metavar="TIME", help="CPU time for each run: 90s, 10m, 2h.")
    ] = None,
    memory_limit: Annotated[
        str | None, _machines(metavar="SIZE", help="Memory for each run: 500MB, 4GB.")
    ] = None,
    seed: Annotated[str | None, _grid(metavar="N[,N...]", help="The seeds: 7, or 0,1,2.")] = None,
    after: Annotated[
        Path | None,
        _grid(metavar="FOLDER", help="Only the runs that ended open there, smallest gap first."),
    ] = None,
    shard: Annotated[
        str | None, _machines(metavar="I/N", help="Only the I-th of N parts. All may share one folder.")
    ] = None,
    proofs: Annotated[
        bool, _output("--proofs", help="Write a proof beside the record of each run of layered.")
    ] = False,
    scheduler: Annotated[
        str | None, _machines(metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
    ] = None,
    dry_run: Annotated[
        bool, _output("--dry-run", help="Only list the work and its worst-case hours.")
    ] = False,
) -> None:
    """Run a grid of point sets, angles, equipment and methods. Run it again to resume."""
    if not hasattr(os, "fork"):
        raise InputError("sweep needs Linux or macOS; on Windows, use WSL")
    from alphamst_cli.cli.sweep_text import show_plan, show_summary, showing_progress
    from alphamst_cli.sweeps.config import find_config, load_config, parse_seed
    from alphamst_cli.sweeps.cores import usable_cores
    from alphamst_cli.sweeps.folder import SweepFolder, default_folder
    from alphamst_cli.sweeps.job import plan_jobs
    from alphamst_cli.sweeps.limits import Limits, parse_memory
    from alphamst_cli.sweeps.selection import Shard, left_open
    from alphamst_cli.sweeps.sweep import Tally, run_sweep

    part = None if shard is None else Shard.parse(shard)
    limits = Limits(memory=None if memory_limit is None else parse_memory(memory_limit))
    if scheduler is not None and not dry_run:
        _check_cluster_options(scheduler, jobs)
    with (
        stdout_to_stderr(),
        notes_without_repeats(),
    ):  # a file is read for each size, angle and choice of equipment
        grid = load_config(find_config(config))
    if time_limit is not None:
        grid = replace(grid, time_limit=parse_duration(time_limit))
    if seed is not None:
        seeds = (parse_seed(part.strip().removeprefix("+")) for part in seed.split(","))
        grid = replace(grid, seeds=tuple(dict.fromkeys(seeds)))
    grid = replace(grid, proofs=grid.proofs or proofs)
    if grid.proofs and not any(entry.method.proves for entry in grid.algorithms):
        note("warning: without the algorithm layered, only a simple cause of infeasibility gets a proof")
    folder = SweepFolder(out or default_folder(grid.name))
    work, slots = plan_jobs(grid), jobs or usable_cores()
    if after is not None:
        work = left_open(work, after, folder.path)
    if part is not None:
        work = part.of(work)
    tally = Tally(work, folder)
    if dry_run:
        show_plan(grid, tally, folder.path, slots, lists_runs=after is not None)
        return

    finished_before, signals = tally.done, []
    if tally.left:
        with folder.locked(lambda: note(f"another sweep is using {folder.path}; waiting for it"), part):
            tally = Tally(work, folder)  # the other sweep may have done our runs
            finished_before = tally.done
            runner = _open_runner(scheduler, slots, limits)
            with noting_stop_signals() as signals, showing_progress(tally) as on_update:
                run_sweep(tally, folder, runner, lambda: bool(signals), on_update)
    show_summary(tally, folder.path, finished_before)
    if signals:
        note("stopped; run the same command again to resume")
        raise typer.Exit(128 + signals[0])
    if tally.failures:
        raise typer.Exit(1)


def _check_cluster_options(scheduler: str, jobs: int | None) -> None:
    if not scheduler.strip():
        raise InputError("--scheduler needs an address, like tcp://127.0.0.1:8786")
    if jobs is not None:
        raise InputError("--jobs is for this machine; on a cluster each thread of a worker takes one run")
    if find_spec("distributed") is None:
        raise InputError("--scheduler needs Dask: install alphamst with its extra `cluster`")


def _open_runner(scheduler: str | None, slots: int, limits: "Limits") -> "Runner":
    if scheduler is None:
        from alphamst_cli.sweeps.local import LocalRunner

        return LocalRunner(slots, limits)
    from alphamst_cli.sweeps.cluster import ClusterRunner

    return ClusterRunner(scheduler.strip(), limits)
