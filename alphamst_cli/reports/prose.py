"""The sentences of a report. Every figure in them comes from the records or from `paper`."""

from collections import Counter
from collections.abc import Iterator, Sequence

import pandas as pd

from alphamst_cli.problem.angle import format_angle
from alphamst_cli.problem.duration import format_duration
from alphamst_cli.reports import paper
from alphamst_cli.reports.methods import exact_methods, label, methods_in
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import AT_LEAST, Row, Table
from alphamst_cli.text import counted, listed

_OVERRUN = (1.1, 1.0)  # a run is over its limit past this multiple of it, plus these seconds


def headline(sweep: Sweep, named: bool = False) -> str:
    """The best algorithm's certificates, beside the paper's best where they can be compared."""
    runs = sweep.runs
    bounds = sweep.bounds
    end = f" in {'the sweep ' * sweep.is_published}{sweep.title}." if named else "."
    if runs.empty:
        return f"{bounds['solved'].sum():,} of {counted(len(bounds), 'bound')} converged{end}"
    exact = exact_methods(runs)
    solved = Counter(runs.loc[runs["solved"], "method"])
    entries = set(runs.loc[runs["is_entry"], "method"])
    best = max(reversed(exact or methods_in(runs)), key=lambda name: (solved[name], name not in entries))
    own = runs[runs["method"] == best]
    instances = counted(len(own), "instance")
    if not exact:
        return f"{label(best)} found a tree for {own['upper_bound'].count():,} of {instances}{end}"
    verb = "claims to have solved" if own["code_hash"].any() else "solved"
    seeds = " on every seed" if sweep.has_seeds else ""
    text = f"{label(best)} {verb} {solved[best]:,} of {instances}{seeds}{end}"
    if sweep.is_on_grid:
        total = paper.published("certificates", None)[f"solved:{paper.BEST_VARIANT}"]
        text += (
            f" The paper's best, {label(paper.BEST_VARIANT)}, solved {total} of {paper.INSTANCES} "
            f"with {format_duration(paper.TIME_LIMIT)} each. The machines differ, and our list of graphs is "
            "a reconstruction of the paper's."
        )
    return text


def answers_headline(rows: list[Row]) -> str:
    point_sets = {(row.cells["instance"].spelling, row.cells["n"].value) for row in rows}
    angles = {row.alpha for row in rows}
    statuses = Counter(row.cells["status"].value for row in rows).most_common()
    tally = ", ".join(f"{count:,} {status}" for status, count in statuses)
    return f"{counted(len(point_sets), 'point set')} at {counted(len(angles), 'angle')}: {tally}."


def speed_up_headline(full_limit: Table) -> Iterator[str]:
    """Nothing unless layered finished, and all three variants that the paper timed ran beside it."""
    ratios = {row.cells["algorithm"].value: row.cells.get("ratio") for row in full_limit.rows}
    found = [cell for cell in ratios.values() if cell and isinstance(cell.value, float)]
    has_all = all((cell := ratios.get(label(name))) and cell.value for name in paper.TIMED_SECONDS)
    if has_all and (least := min(found, key=lambda cell: cell.value or 0)).sign in ("", AT_LEAST):
        ratio = (least.spelling or "").removeprefix(least.sign)
        name, n = paper.TIMED_GRAPH
        yield (
            f"On {name} (n = {n}, α = {format_angle(paper.TIMED_ANGLE)}), the one instance that the paper "
            f"gives times for, layered is {'at least' if least.sign else 'about'} {ratio} times as fast as "
            "the fastest variant here."
        )


def description(sweep: Sweep) -> Iterator[str]:
    """What ran, on what, and how that differs from the paper."""
    records = sweep.records
    bounds = int(records["is_bound"].sum())
    sizes = {"run": len(records) - bounds, "bound": bounds}
    work = " and ".join(counted(size, noun) for noun, size in sizes.items() if size)
    yield f"{work} on {counted(records['key'].nunique(), 'instance')}."
    yield from _setup(records)
    variants = [label(name) for name in methods_in(sweep.runs) if name in paper.VARIANTS]
    if variants and sweep.time_limit not in (None, paper.TIME_LIMIT):
        yield (
            f"The paper's variants ({', '.join(variants)}) had {format_duration(sweep.time_limit or 0)} for "
            "each instance here, against two hours in the paper."
        )


def _setup(records: pd.DataFrame) -> Iterator[str]:
    yield f"CPU: {'; '.join(_cpu_models(records))}."
    versions: dict[str, set[str]] = {}
    for name, version in (pair for pairs in records["versions"].unique() for pair in pairs):
        versions.setdefault(name, set()).add(version)
    if versions:
        named = (f"{name} {' and '.join(sorted(found))}" for name, found in versions.items())
        yield f"Versions: {', '.join(named)}."


def cautions(sweep: Sweep, on_bounds: bool = True, pool: Sequence[Sweep] = ()) -> Iterator[str]:
    """Say what a reader must know before trusting the sweep's tables.

    If a table pools several sweeps, `pool` lists them all. A graph is missing only if none of them has it.
    """
    records = pd.concat([each.records[["alpha", "key"]] for each in pool or [sweep]])
    graphs = records.groupby("alpha")["key"].nunique()
    if any(graphs[alpha] < paper.GRAPHS for alpha in sweep.angles_on_grid):
        yield f"The paper's figures rest on {paper.GRAPHS} graphs at each angle, and this sweep lacks some."
    models = _cpu_models(sweep.records)
    if len(models) > 1:
        shares = "; ".join(f"{model}: {counted(size, 'record')}" for model, size in models.items())
        yield f"Mixed CPU models, so times are not comparable ({shares})."
    yield from _cautions_on_seeds(sweep)
    yield from _cautions_on_code(sweep)
    stopped = Counter(sweep.by_seed["status"])
    if stopped["interrupted"] or stopped["error"]:
        yield (
            f"Cut short: {stopped['interrupted']} interrupted and {stopped['error']} failed. These count as "
            "unsolved, and their instances are left out where methods are compared."
        )
    if stopped["memory_limit"]:
        yield f"Out of memory: {counted(stopped['memory_limit'], 'record')}, counted as unsolved."
    if on_bounds and (unconverged := int((~sweep.bounds["solved"]).sum())):
        yield f"Not converged, and so in no gap: {counted(unconverged, 'bound')}."


def _cautions_on_seeds(sweep: Sweep) -> Iterator[str]:
    if repeats := len(sweep.records) - len(sweep.by_seed):
        yield f"Repeats with the same seed: {counted(repeats, 'record')}, cross-checked but not counted."
    if sweep.has_seeds:
        fewest, most = sweep.counted["seeds"].agg(["min", "max"])
        seeds = f"{most} seeds" if fewest == most else f"{fewest} to {most} seeds"
        yield f"An instance's figures are means over {seeds}, and it counts as solved if all solve it."


def _cautions_on_code(sweep: Sweep) -> Iterator[str]:
    own = sweep.by_seed[sweep.by_seed["code_hash"] != ""]
    if claiming := methods_in(own[own["lower_bound"].notna() | own["solved"]]):
        yield (
            f"The bounds of {listed(claiming)} rest on a user's code. They are claims, and so are the optima "
            "that they give; the trees are checked."
        )
    for name, versions in own.groupby("name")["code_hash"].nunique().items():
        if versions > 1:
            yield f"{name} ran with {versions} versions of its code, which count as different methods."
    factor, seconds = _OVERRUN
    if late := int((own["cpu_seconds"] > factor * own["time_limit"] + seconds).sum()):
        yield f"Far over the time limit, and so at an advantage: {counted(late, 'run')} of a user's code."


def cautions_across(sweeps: list[Sweep]) -> Iterator[str]:
    if len({frozenset(_cpu_models(sweep.records)) for sweep in sweeps}) > 1:
        yield "The sweeps ran on different CPU models, so times cannot be compared between them."


def method(sweeps: list[Sweep]) -> Iterator[str]:
    yield (
        "An instance is a set of points and an angle α. Weights are unrounded Euclidean distances. Times and "
        "limits are CPU seconds on one thread, and include building the model and the heuristics. An optimum "
        "is a tree that passed an independent check and lies within a relative 1e-7 of a lower bound. "
        "No figure mixes the runs of two time limits, unless its note says so. In a comparison, a tie counts "
        "for no one."
    )
    if any(sweep.records["has_conditions"].any() for sweep in sweeps):
        yield (
            "Rules and equipment are part of an instance: runs that differ in them are never compared. With "
            "equipment, a tree's weight is its cost: its links, its antennas and all else that has a price."
        )
    alike: dict[str, list[str]] = {}
    for sweep in sweeps:
        alike.setdefault(" ".join(_setup(sweep.records)), []).append(sweep.name)
    yield from (f"Sweeps: {', '.join(dict.fromkeys(names))}. {setup}" for setup, names in alike.items())
    if not any(sweep.angles_on_grid or _runs_papers_methods(sweep) for sweep in sweeps):
        return
    yield (
        f"The paper is {paper.CITATION}. We follow its arXiv version, and keep its tables' numbers. "
        "The machines and the LP solvers differ: the paper used "
        f"{paper.SETUP}, with two hours for each run. Here its variants and bounds run on "
        "SCIP; layered has its own first-order LP method, and finishes with HiGHS. Bounds can be set against "
        "the paper's; times, nodes and certificates only roughly."
    )
    if any(sweep.angles_on_grid for sweep in sweeps):
        yield (
            f"The list of {paper.GRAPHS} graphs is a reconstruction: the paper names only berlin52 and pr76. "
            "The list was chosen with the paper's gap table in view, so agreement with that table shows "
            "consistency, and does not prove that the graphs are the same."
        )


def _runs_papers_methods(sweep: Sweep) -> bool:
    records = sweep.records[sweep.records["is_benchmark"]]
    return bool(records["method"].isin(paper.VARIANTS + paper.FORMULATIONS).any())


def _cpu_models(records: pd.DataFrame) -> Counter[str]:
    """A record that names no model is no sign of a second machine."""
    return Counter(sorted(filter(None, records["cpu_model"]))) or Counter(["not recorded"])
