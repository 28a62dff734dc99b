"""A report as plain text."""

import textwrap
from collections.abc import Iterator

from alphamst_cli.reports.formats.text_grid import grid_lines
from alphamst_cli.reports.report import FINDINGS_TITLE, Report, Section
from alphamst_cli.reports.story import Part
from alphamst_cli.reports.table import Table
from alphamst_cli.reports.verdicts import Finding, Verdict
from alphamst_cli.text import printable

DEFAULT_WIDTH = 120
_PROSE_WIDTH = 110


def render(report: Report, width: int = DEFAULT_WIDTH) -> str:
    blocks = [block for part in report.parts for block in _part(report, part, width)]
    if report.findings:
        blocks.append("\n".join([FINDINGS_TITLE, *_findings(report.findings, width, report.shows_all)]))

    # The end of the output is what stays on the screen.
    ending = [_wrapped(caution, width, "Note: ") for caution in report.cautions]
    if report.has_several_parts:
        titles = "; ".join(part.title for part in report.parts)
        ending.append(_wrapped(f"Above, in this order: {titles}. Name a folder to see it alone.", width))
    if not report.shows_all:
        ending.append("--all gives every table of every sweep.")
    ending.append(_wrapped(report.verdict, width))
    ending += [f"!! {printable(text)}" for text in report.contradictions]
    return "\n\n".join([*blocks, "\n".join(ending)]) + "\n"


def _part(report: Report, part: Part, width: int) -> Iterator[str]:
    title = _underlined(part.title, "=", width) if report.has_several_parts else []
    yield "\n".join([*title, *(_wrapped(text, width) for text in part.headline)])
    yield from (_table(table, width) for table in report.tables_in(part))
    for section in report.sections_in(part):
        yield from _section(section, width)


def _section(section: Section, width: int) -> Iterator[str]:
    intro = [_wrapped(section.headline, width), _wrapped(section.description, width)]
    intro += [_wrapped(caution, width, "Note: ") for caution in section.cautions]
    yield "\n".join([*_underlined(section.sweep.title, "-", width), *intro])
    yield from (_table(table, width) for table in section.shown_tables)


def _underlined(title: str, rule: str, width: int) -> list[str]:
    return [printable(title), rule * min(len(printable(title)), width)]


def _table(table: Table, width: int) -> str:
    return "\n".join(
        [_wrapped(table.heading, width), *grid_lines(table, width), _wrapped(table.caption, width)]
    )


def _findings(findings: list[Finding], width: int, in_full: bool) -> Iterator[str]:
    """Write the findings. In the short form, one that holds stands without its evidence."""
    room = max(len(found.label) for found in findings) + 2
    for found in findings:
        evidence = f" ({found.evidence})" if in_full or found.verdict != Verdict.HOLDS else ""
        yield _wrapped(f"{found.claim}{evidence}.", width, f"{found.label}:".ljust(room))


def _wrapped(text: str, width: int, lead: str = "") -> str:
    return textwrap.fill(
        printable(text),
        min(width, _PROSE_WIDTH),
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
