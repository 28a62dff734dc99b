"""What a report shows, and in which order: each of the user's folders, and then the published study."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from alphamst_cli.reports import prose
from alphamst_cli.reports.best_known import CONTRADICTED, OPEN, best_known
from alphamst_cli.reports.methods import methods_in
from alphamst_cli.reports.sweep import Sweep, titles_of
from alphamst_cli.reports.table import Shown, Table, for_readers
from alphamst_cli.reports.tables.answers import ANSWERS, answer_tables
from alphamst_cli.reports.tables.by_angle import INSTANCES, with_highlights
from alphamst_cli.reports.tables.full_limit import full_limit
from alphamst_cli.reports.tables.open_instances import open_table
from alphamst_cli.reports.tables.plans import PLANS
from alphamst_cli.reports.tables.rising_limits import rising_limits
from alphamst_cli.reports.tables.sweep_list import sweep_list
from alphamst_cli.text import counted

PUBLISHED_TITLE = "The published study"

Tables = Mapping[Sweep, list[Table]]


class Told(NamedTuple):
    table: Table
    sweeps: list[Sweep]  # behind it


class Part(NamedTuple):
    """One folder of the user's, or the published study."""

    title: str
    sweeps: list[Sweep]
    headline: list[str]
    tables: list[Table]
    across_sweeps: list[Table]  # those of its tables that no single sweep has
    charted: list[Sweep]


def tell(tables: Tables, known: pd.DataFrame) -> list[Part]:
    folders: dict[str, dict[Sweep, list[Table]]] = {}
    for sweep in sorted(tables, key=_place):
        if not sweep.is_published:
            folders.setdefault(sweep.name, {})[sweep] = tables[sweep]
    pooled = [Told(*found) for found in rising_limits([sweep for sweep in tables if not sweep.is_published])]
    parts = [
        _users_part(name, own, known, [told for told in pooled if told.sweeps[-1] in own])
        for name, own in folders.items()
    ]

    if published := {sweep: own for sweep, own in tables.items() if sweep.is_published}:
        parts.append(_published_part(published, known))
    return parts


def tables_of_all_sweeps(tables: Tables, known: pd.DataFrame) -> Iterator[Table]:
    """Make the tables that only CSV files hold: the best trees of all the user's instances, and those that
    mix time limits.
    """
    own = {key for sweep in tables if not sweep.is_published for key in sweep.runs["key"]}
    yield from answer_tables(known[known.index.isin(own)])
    yield from (table for table, _ in full_limit(list(tables), _fullest_comparison(tables)))
    yield from (table for table, _ in rising_limits(list(tables)))


def _place(sweep: Sweep) -> tuple[bool, bool]:
    """Single runs come after sweeps, and a repeat of the whole benchmark after those."""
    return bool(sweep.angles_on_grid), sweep.name.rpartition("/")[2] == "runs"


def _users_part(name: str, tables: Tables, known: pd.DataFrame, pooled: list[Told]) -> Part:
    """Tell every row, and the tables of each of the folder's limits. `pooled` may draw on other folders."""
    sweeps = list(tables)
    compared = [sweep for sweep in sweeps if sweep.compares_algorithms]
    answers = _answers(sweeps, known)
    timed = [Told(*found) for found in full_limit(sweeps, compared[0] if compared else None)]
    others = [told for sweep in sweeps for told in _told(sweep, tables[sweep], Shown.FOR_USERS)]

    listed = [row for told in answers if told.table.key in (ANSWERS, PLANS) for row in told.table.rows]
    headline = [prose.answers_headline(listed)] if listed else []
    headline += [
        prose.headline(sweep, named=True) for sweep in sweeps if sweep in compared or sweep.runs.empty
    ]
    headline += [text for told in timed for text in prose.speed_up_headline(told.table)]
    if not answers and not others:
        headline.append("A table of bounds needs a tree, or Fx++ and a second bound; the CSV lists them all.")

    # In a study the comparison matters most, and the list of trees is long.
    is_study = any(sweep.angles_on_grid or sweep.is_own_study for sweep in sweeps)
    comparisons = others + pooled + timed
    story = comparisons + answers if is_study else answers + comparisons
    charted = [sweep for sweep in sweeps if sweep in compared or len(methods_in(sweep.runs)) > 1]
    across = [told.table for told in answers + pooled + timed]
    return Part(name, sweeps, headline, _shown(story), across, charted)


def _answers(sweeps: list[Sweep], known: pd.DataFrame) -> list[Told]:
    """Find the best trees in these sweeps alone, so that no other sweep's tree passes for one of theirs."""
    own = best_known(pd.concat([sweep.records for sweep in sweeps]))
    own = own[own["longest_run"].notna()]
    elsewhere = known.loc[own.index, "status"]
    own = own.assign(status=own["status"].mask(elsewhere == CONTRADICTED, CONTRADICTED))

    settled = int(((own["status"] == OPEN) & (elsewhere != OPEN)).sum())
    remarks = [f"Records in other folders settle {counted(settled, 'open instance')}."] if settled else []
    used = [sweep for sweep in sweeps if not sweep.runs.empty]
    return [
        Told(replace(table, source=titles_of(used), remarks=(*table.remarks, *remarks)), used)
        for table in answer_tables(own)
    ]


def _published_part(tables: Tables, known: pd.DataFrame) -> Part:
    """Tell each table once, from the sweep that has the most for it.

    A sweep with methods or seeds of its own, such as an ablation, gets one table that sums it up.
    """
    studies = [sweep for sweep in tables if sweep.is_own_study]
    sweeps = [sweep for sweep in tables if sweep not in studies]
    candidates = [told for sweep in sweeps for told in _told(sweep, tables[sweep], Shown.ALWAYS)]
    compared = _fullest_comparison(sweeps)
    timed = [Told(*found) for found in full_limit(sweeps, compared)]
    pooled = [Told(*found) for found in rising_limits(sweeps)]
    summaries = [told for sweep in studies for told in _summary(sweep, tables[sweep])]
    contents = Told(sweep_list(list(tables)), [])

    headline = [prose.headline(max(sweeps or studies, key=_achievement), named=True)]
    headline += [found.sentence for told in candidates for found in told.table.highlights]
    headline += [text for told in timed for text in prose.speed_up_headline(told.table)]

    fullest = list(_fullest_of_each(candidates))
    theirs = sorted(
        (told for told in pooled + fullest if told.table.number), key=lambda told: told.table.number
    )
    ours = [told for told in pooled + fullest if not told.table.number]
    studied = known[known.index.isin([key for sweep in sweeps for key in sweep.runs["key"]])]
    left = Told(replace(open_table(studied), source=titles_of(sweeps)), sweeps)

    unsettled = [left] if left.table.rows else []
    story = [contents, *_each_number_once(theirs), *timed, *unsettled, *ours, *summaries]
    across = [told.table for told in [contents, *pooled, *timed]]
    return Part(
        PUBLISHED_TITLE, list(tables), headline, _shown(story), across, [compared] if compared else []
    )


def _summary(sweep: Sweep, tables: list[Table]) -> Iterator[Told]:
    yield from (Told(table, [sweep]) for table in for_readers(tables) if table.sums_up)


def _told(sweep: Sweep, tables: list[Table], least: Shown) -> Iterator[Told]:
    yield from (Told(_shortened(table), [sweep]) for table in for_readers(tables) if table.shown >= least)


def _fullest_of_each(candidates: list[Told]) -> Iterator[Told]:
    """Pick one table of each key. It takes in the highlights of the others.

    If none of the paper's figures may stand in it, a smaller one that has them comes first.
    """
    alike: dict[str, list[Told]] = {}
    for told in sorted(candidates, key=lambda told: told.table.place):
        alike.setdefault(told.table.key, []).append(told)
    for rivals in alike.values():
        best = max(rivals, key=_fullness)
        compared = [told for told in rivals if any(map(told.table.has_paper, told.table.columns))]
        if compared and not any(told is best for told in compared):
            yield max(compared, key=_fullness)

        highlights = [found for told in rivals if told is not best for found in told.table.highlights]
        yield best._replace(table=with_highlights(best.table, highlights))


def _fullness(told: Told) -> tuple[int, int, float]:
    return told.sweeps[0].fullness(told.table)


def _fullest_comparison(sweeps: Iterable[Sweep]) -> Sweep | None:
    return max((sweep for sweep in sweeps if sweep.compares_algorithms), key=Sweep.fullness, default=None)


def _each_number_once(story: list[Told]) -> Iterator[Told]:
    numbers = set()
    for told in story:
        yield told._replace(table=replace(told.table, number=0)) if told.table.number in numbers else told
        numbers.add(told.table.number)


def _shortened(table: Table) -> Table:
    """Leave out the table's details, and a count that is the same at every angle."""
    table = table.without(table.details)
    if INSTANCES not in table.columns:
        return table
    counts = {row.cells[INSTANCES.key].value for row in table.rows if row.alpha is not None}
    if len(counts) != 1:
        return table
    return replace(table.without([INSTANCES.key]), source=f"{table.source}, {counts.pop()} per angle")


def _achievement(sweep: Sweep) -> tuple[bool, int, int]:
    runs = sweep.runs
    most_solved = max(runs.groupby("method")["solved"].sum(), default=-1)
    return bool(sweep.angles_on_grid), most_solved, len(sweep.counted)


def _shown(story: list[Told]) -> list[Table]:
    return for_readers(_with_cautions(story))


def _with_cautions(story: list[Told]) -> Iterator[Table]:
    """A sweep's cautions stand under its table, and are not repeated while its tables follow one another."""
    said: list[tuple[Sweep, str]] = []
    for table, sweeps in story:
        due = [
            (sweep, text) for sweep in sweeps for text in prose.cautions(sweep, table.is_of_bounds, sweeps)
        ]
        new = [caution for caution in due if caution not in said]
        said = [caution for caution in said + new if caution[0] in sweeps]
        texts = (f"{sweep.title}: {text}" if len(sweeps) > 1 else text for sweep, text in new)
        yield replace(table, remarks=(*table.remarks, *texts))
