"""The paper's conclusions, each judged on the best evidence that the records have.

A conclusion is about all 39 graphs at an angle. One about the variants also needs the paper's two hours,
unless no run was stopped, since a shorter limit changes which instances are compared. Only such runs decide
it. Runs on fewer graphs or with another limit can agree or disagree.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from alphamst_cli.problem.angle import format_angle
from alphamst_cli.problem.duration import format_duration
from alphamst_cli.reports import single_claims
from alphamst_cli.reports.lineup import line_up
from alphamst_cli.reports.paper import (
    CERTIFICATES,
    GRAPHS,
    LP_GAPS,
    PAPER_ANGLES,
    THREE_VARIANTS,
    VARIANTS,
    X_VARIANTS,
    XY_VARIANTS,
    PaperTable,
    published,
)
from alphamst_cli.reports.single_claims import EQUAL_PERCENT
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Row, Table
from alphamst_cli.reports.tables import tables_of
from alphamst_cli.reports.verdicts import Finding, Verdict, verdict_of

Figures = Mapping[str, float]  # a table's row, without its empty cells


class _Evidence(NamedTuple):
    """One sweep's row at one angle."""

    figures: Figures
    sweep: Sweep
    graphs: int
    decides: bool

    @property
    def strength(self) -> tuple[bool, int, float, bool]:
        return self.decides, self.graphs, self.sweep.time_limit or 0, not self.sweep.is_published

    @property
    def source(self) -> str:
        part = f" on {self.graphs} of the {GRAPHS} graphs" if self.graphs < GRAPHS else ""
        return f"in {self.sweep.title}{part}"


class Claim(NamedTuple):
    text: str
    table: PaperTable
    test: Callable[[Figures], bool]  # raises KeyError when a figure is missing
    angles: tuple[float, ...] = PAPER_ANGLES


def _leads(statistic: str, name: str, *others: str) -> Callable[[Figures], bool]:
    return lambda row: row[f"{statistic}:{name}"] > max(row[f"{statistic}:{other}"] for other in others)


CLAIMS = (
    Claim("Fx++ is stronger than Fxy* on average", LP_GAPS, lambda row: row["gap:fxy*"] > EQUAL_PERCENT),
    Claim("Fx takes less time than Fx++", LP_GAPS, lambda row: row["time_ratio:fx"] > 1),
    Claim(
        "Above π/3, Fx++ takes less time than Fxy*",
        LP_GAPS,
        lambda row: row["time_ratio:fxy*"] < 1,
        PAPER_ANGLES[1:],
    ),
    Claim(
        "No variant earns more certificates than BCFX++",
        CERTIFICATES,
        lambda row: row["solved:bcfx++"] == max(row[f"solved:{name}"] for name in VARIANTS),
    ),
    Claim("BCFX++ has a lower mean time than BCFX", X_VARIANTS, _leads("seconds", "bcfx", "bcfx++")),
    Claim(
        "Up to π/2, BCFX needs at least 100 times the mean time of BCFX++",
        X_VARIANTS,
        lambda row: row["seconds:bcfx"] >= 100 * row["seconds:bcfx++"],
        PAPER_ANGLES[:3],
    ),
    Claim(
        "At 4π/5, BCFX is fastest more often than BCFX++",
        X_VARIANTS,
        _leads("fastest", "bcfx", "bcfx++"),
        PAPER_ANGLES[5:],
    ),
    Claim(
        "On open instances, BCFX++ has the lighter tree more often than BCFX",
        X_VARIANTS,
        _leads("best_tree", "bcfx++", "bcfx"),
        PAPER_ANGLES[:5],
    ),
    Claim("BCFXY* beats BCFXY more often than it loses", XY_VARIANTS, _leads("fastest", "bcfxy*", "bcfxy")),
    Claim(
        "From 2π/5 to 2π/3, BCFXY* needs fewer nodes than BCFXY on average",
        XY_VARIANTS,
        _leads("nodes", "bcfxy", "bcfxy*"),
        PAPER_ANGLES[1:5],
    ),
    Claim(
        "On open instances up to 2π/5, BCFXY has the lighter tree more often than BCFXY*",
        XY_VARIANTS,
        _leads("best_tree", "bcfxy", "bcfxy*"),
        PAPER_ANGLES[:2],
    ),
    Claim(
        "At 4π/5, BCFX++ has a lower mean time than BCFXY or BCFXY*",
        THREE_VARIANTS,
        lambda row: row["seconds:bcfx++"] < min(row["seconds:bcfxy"], row["seconds:bcfxy*"]),
        PAPER_ANGLES[5:],
    ),
    Claim(
        "Above π/3, BCFX++ is fastest more often than BCFXY or BCFXY*",
        THREE_VARIANTS,
        _leads("fastest", "bcfx++", "bcfxy", "bcfxy*"),
        PAPER_ANGLES[1:],
    ),
    Claim(
        "On open instances, BCFX++ has the best bound more often than BCFXY or BCFXY*",
        THREE_VARIANTS,
        _leads("best_bound", "bcfx++", "bcfxy", "bcfxy*"),
        PAPER_ANGLES[:5],
    ),
)


def findings(tables: Mapping[Sweep, list[Table]]) -> list[Finding]:
    """A conclusion is left out if no sweep has the methods that it is about, on any of the paper's graphs."""
    tables = dict(_on_the_benchmark(tables))
    originals = {claim.table for claim in CLAIMS if any(_ran(sweep, claim.table) for sweep in tables)}
    rows = {original: _evidence(tables, original) for original in originals}
    sweeps = list(tables)
    if not sweeps:
        return []
    return [
        *single_claims.equal_bounds(sweeps),
        *([_shrinking_gain(rows[LP_GAPS])] if LP_GAPS in rows else []),
        *(_judged(claim, rows[claim.table]) for claim in CLAIMS if claim.table in rows),
        *single_claims.root_beats_search(sweeps),
        *single_claims.slowest_on_timed_instance(sweeps),
        *single_claims.new_certificates(sweeps),
    ]


def _on_the_benchmark(tables: Mapping[Sweep, list[Table]]) -> Iterator[tuple[Sweep, list[Table]]]:
    """Each sweep without its other instances, and the tables that it then has."""
    for sweep, own in tables.items():
        is_benchmark = sweep.records["is_benchmark"]
        if is_benchmark.all():
            yield sweep, own
        elif is_benchmark.any():
            part = replace(sweep, records=sweep.records[is_benchmark])
            yield part, tables_of(part)


def _ran(sweep: Sweep, original: PaperTable) -> bool:
    records = sweep.bounds if original.is_of_bounds else sweep.runs
    return set(records["method"]) >= set(original.methods)


def _evidence(tables: Mapping[Sweep, list[Table]], original: PaperTable) -> list[tuple[float, _Evidence]]:
    """List the evidence of all sweeps with its angle, the strongest last."""
    found = []
    for sweep, own in tables.items():
        for row in (row for table in own if table.number == original.number for row in table.rows):
            if row.alpha is not None and (evidence := _weighed(sweep, original, row)):
                found.append((row.alpha, evidence))
    return sorted(found, key=lambda pair: pair[1].strength)


def _weighed(sweep: Sweep, original: PaperTable, row: Row) -> _Evidence | None:
    """Return None if the runs could stop at a gap, or if the methods did not run on the same graphs."""
    records = sweep.bounds if original.is_of_bounds else sweep.runs
    records = records[(records["alpha"] == row.alpha) & records["method"].isin(original.methods)]
    runs = line_up(records[records["solved"]] if original.is_of_bounds else records, original.methods)
    if sweep.gap_limit or not runs.size or (original.is_of_counts and runs.size < records["key"].nunique()):
        return None

    figures = {name: cell.value for name, cell in row.cells.items() if isinstance(cell.value, int | float)}
    decides = runs.size == GRAPHS if original.is_of_bounds else sweep.is_as_in_paper(runs, row.alpha)
    return _Evidence(figures, sweep, runs.size, decides)


def _judged(claim: Claim, rows: list[tuple[float, _Evidence]]) -> Finding:
    best = {alpha: row for alpha, row in rows if _outcomes(claim, {alpha: row.figures})}
    outcomes = _outcomes(claim, {alpha: row.figures for alpha, row in best.items()})

    parts = []
    for source in dict.fromkeys(best[alpha].source for alpha in outcomes):
        angles = [alpha for alpha in outcomes if best[alpha].source == source]
        said = _at("true", [alpha for alpha in angles if outcomes[alpha]])
        said += _at("not true", [alpha for alpha in angles if not outcomes[alpha]])
        parts.append(f"{' but '.join(said)} {source}")
    parts += _at("no evidence", [alpha for alpha in claim.angles if alpha not in outcomes])
    if not all(outcomes.values()):
        parts.append("we use SCIP, and the paper XPRESS")

    printed = {
        alpha: {key: float(figure) for key, figure in published(claim.table.key, alpha).items()}
        for alpha in claim.angles
    }
    short = [alpha for alpha, holds in _outcomes(claim, printed).items() if not holds]
    parts += _at("the paper's own table falls short", short)

    tests = [(holds, [best[alpha]]) for alpha, holds in outcomes.items()]
    return _finding(claim.text, tests, len(claim.angles), "; ".join(parts))


def _finding(claim: str, tests: list[tuple[bool, list[_Evidence]]], wanted: int, evidence: str) -> Finding:
    """`tests` are outcomes, each with the rows behind it. The whole claim needs `wanted` of them."""
    decided = [holds for holds, rows in tests if all(row.decides for row in rows)]
    weak = [row for _, rows in tests for row in rows if not row.decides]
    if not weak or not all(decided):
        return Finding(claim, verdict_of(decided, wanted), evidence)

    verdict = Verdict.AGREES if all(holds for holds, _ in tests) else Verdict.DISAGREES
    return Finding(claim, verdict, evidence, _scope(weak))


def _scope(rows: list[_Evidence]) -> str:
    """What keeps these rows from deciding."""
    limits = {row.sweep.time_limit for row in rows}
    if any(row.graphs < GRAPHS for row in rows):
        return "on some graphs"
    if len(limits) == 1 and (limit := limits.pop()):
        return f"at {format_duration(limit)}"
    return "at other limits"


def _at(words: str, angles: list[float]) -> list[str]:
    return [f"{words} at {', '.join(map(format_angle, angles))}"] if angles else []


def _outcomes(claim: Claim, rows: Mapping[float, Figures]) -> dict[float, bool]:
    outcomes = {}
    for alpha in claim.angles:
        try:
            outcomes[alpha] = claim.test(rows[alpha])
        except KeyError:
            continue
    return outcomes


def _shrinking_gain(rows: list[tuple[float, _Evidence]]) -> Finding:
    """Means at two angles are compared only if they are of one sweep and as many graphs, or of all graphs."""
    best = dict(sorted(dict(rows).items()))
    if best and not all(row.decides for row in best.values()):
        strongest = rows[-1][1]
        best = {
            alpha: row
            for alpha, row in best.items()
            if row.decides or (not strongest.decides and row.source == strongest.source)
        }

    tests = [
        (narrow.figures["gap:fx"] > wide.figures["gap:fx"], [narrow, wide])
        for narrow, wide in pairwise(best.values())
    ]
    gains = ", ".join(
        f"{row.figures['gap:fx']:z.2f}% at {format_angle(alpha)}" for alpha, row in best.items()
    )
    sources = " and ".join(dict.fromkeys(row.source for row in best.values()))
    evidence = f"{gains} {sources}" if tests else "it needs two angles"
    claim = "The gain of Fx++ over Fx shrinks as the angle widens"
    return _finding(claim, tests, len(PAPER_ANGLES) - 1, evidence)
