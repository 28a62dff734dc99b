"""A whole report as data: records → data frame → sweeps → tables → story."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from alphamst_cli.reports import prose
from alphamst_cli.reports.best_known import best_known
from alphamst_cli.reports.conclusions import findings
from alphamst_cli.reports.cross_check import contradictions
from alphamst_cli.reports.frame import load_frame
from alphamst_cli.reports.story import Part, tables_of_all_sweeps, tell
from alphamst_cli.reports.sweep import Sweep, split_into_sweeps
from alphamst_cli.reports.table import Shown, Table, for_readers
from alphamst_cli.reports.tables import tables_of
from alphamst_cli.reports.verdicts import Finding
from alphamst_cli.text import counted

TITLE = "α-MST results"
FINDINGS_TITLE = "The paper's conclusions on these runs"


@dataclass(frozen=True)
class Section:
    sweep: Sweep
    headline: str
    description: str
    cautions: list[str]
    tables: list[Table]

    @property
    def shown_tables(self) -> list[Table]:
        return for_readers(self.tables)


@dataclass(frozen=True, eq=False)
class Report:
    frame: pd.DataFrame
    known: pd.DataFrame  # `best_known` of all records
    parts: list[Part]
    sections: list[Section]
    findings: list[Finding]
    contradictions: list[str]
    cautions: list[str]
    skipped: list[str]
    method: list[str]
    shows_all: bool

    def tables_in(self, part: Part) -> list[Table]:
        """List the tables that stand before the part's sections."""
        return for_readers(part.across_sweeps) if self.shows_all else part.tables

    def sections_in(self, part: Part) -> list[Section]:
        return [section for section in self.sections if self.shows_all and section.sweep in part.sweeps]

    def pieces(self) -> Iterator[tuple[Sweep | str, Table]]:
        """Yield the tables for an article, each with its sweep or its part's title, and all its cautions."""
        least = Shown.WITH_ALL if self.shows_all else Shown.AS_A_PIECE
        for part in self.parts:
            yield from ((part.title, table) for table in for_readers(part.across_sweeps))
        for section in self.sections:
            for table in section.shown_tables:
                if table.shown >= least:
                    cautions = prose.cautions(section.sweep, table.is_of_bounds)
                    yield section.sweep, replace(table, remarks=(*table.remarks, *cautions))

    def tables_of_all_sweeps(self) -> list[Table]:
        tables = {section.sweep: section.tables for section in self.sections}
        return list(tables_of_all_sweeps(tables, self.known))

    @property
    def has_several_parts(self) -> bool:
        return len(self.parts) > 1

    @property
    def verdict(self) -> str:
        """The outcome of the cross-check."""
        scope = f"{counted(len(self.frame), 'record')} on {counted(len(self.known), 'instance')}"
        if self.contradictions:
            found = counted(len(self.contradictions), "contradiction")
            return f"CROSS-CHECK FAILED: {found} among {scope}. Do not trust these tables."
        return f"Cross-check of {scope}: no contradiction."

    @property
    def warnings(self) -> list[str]:
        return self.cautions + [f"Skipped {cause}" for cause in self.skipped]


def build_report(paths: Iterable[Path], shows_all: bool = False) -> Report:
    """Report the records in the given files and folders: in short, or with every table of every sweep."""
    frame, skipped = load_frame(paths)
    known = best_known(frame)
    sweeps = split_into_sweeps(frame, known)
    tables = {sweep: tables_of(sweep) for sweep in sweeps}
    return Report(
        frame,
        known,
        parts=tell(tables, known),
        sections=[_section(sweep, tables[sweep]) for sweep in sweeps],
        findings=findings(tables),
        contradictions=contradictions(frame),
        cautions=list(prose.cautions_across(sweeps)),
        skipped=skipped,
        method=list(prose.method(sweeps)),
        shows_all=shows_all,
    )


def _section(sweep: Sweep, tables: list[Table]) -> Section:
    description = " ".join(prose.description(sweep))
    return Section(sweep, prose.headline(sweep), description, list(prose.cautions(sweep)), tables)
