"""A report as files for an article: each table to `\\input`, and each chart as PDF.

The tables need no package. With `graphicx`, one that is wider than the text shrinks to fit.
"""

from collections.abc import Iterator
from dataclasses import replace

from alphamst_cli.reports.formats.charts import charts_of
from alphamst_cli.reports.formats.drawing import Chart
from alphamst_cli.reports.formats.file_names import FileNames, stem_of
from alphamst_cli.reports.formats.latex import escape, tabular
from alphamst_cli.reports.formats.tree_charts import charts_of_table
from alphamst_cli.reports.report import Report
from alphamst_cli.reports.table import Column, Row, Table, column_groups

_MOST_LINES = 44  # in one float, so that it fits on a page with its caption and note
_MOST_CHARACTERS = 135  # in a line; a wider table would shrink until it cannot be read
_LINES_OF_HEAD = 3

_FIT = r"\ifdefined\resizebox\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\box0}\else\box0\fi\else\box0\fi"


def all_files(report: Report) -> dict[str, bytes]:
    """Give the files' names and contents."""
    names = FileNames()
    files = {}
    for source, table in report.pieces():
        name = names.claim(stem_of(source, table.key), ".tex")
        files[name] = _piece(table, name.removesuffix(".tex"), report).encode()
    for stem, chart in _charts(report):
        files[names.claim(stem, ".pdf")] = chart.as_bytes("pdf")
    return files


def _charts(report: Report) -> Iterator[tuple[str, Chart]]:
    for part in report.parts:
        for table in part.across_sweeps:
            yield from ((stem_of(part.title, chart.title), chart) for chart in charts_of_table(table))
        for sweep in part.sweeps if report.shows_all else part.charted:
            yield from ((stem_of(sweep, chart.title), chart) for chart in charts_of(sweep))


def _piece(table: Table, name: str, report: Report) -> str:
    """Set a table as one float, or as several under one number if it is too long for a page."""
    blocks = list(_column_blocks(table))
    pages = list(_pages(table.rows, blocks))
    number = f" (the paper's Table {table.number})" if table.number else ""
    caption = escape(f"{table.title}{number}: {table.source}.")
    notes = [report.verdict] * bool(report.contradictions) + [table.caption]

    lines = []
    for page, parts in enumerate(pages):
        lines += [r"\begin{table}[tbp]", r"\centering"]
        if page:
            lines += [r"\addtocounter{table}{-1}", rf"\caption[]{{{caption} Continued.}}"]
        else:
            lines += [rf"\caption{{{caption}}}", rf"\label{{tab:{name.replace('_', '-')}}}"]
        lines += [r"\smallskip\footnotesize\setlength{\tabcolsep}{3pt}", r"\sbox0{\begin{tabular}{@{}l@{}}"]
        for place, (columns, rows) in enumerate(parts):
            lines += [r"\\\noalign{\medskip}"] * bool(place)
            lines += tabular(replace(table, columns=columns, rows=rows))
        lines += [r"\end{tabular}}%", rf"\leavevmode{_FIT}\par"]
        if page == len(pages) - 1:
            lines.append(rf"\smallskip{{\scriptsize\raggedright {escape(' '.join(notes))}\par}}")
        lines.append(r"\end{table}")
    return "\n".join(lines) + "\n"


def _pages(rows: list[Row], blocks: list[list[Column]]) -> Iterator[list[tuple[list[Column], list[Row]]]]:
    """Fill each page with blocks of columns, one below the other."""
    page: list[tuple[list[Column], list[Row]]] = []
    most_rows = _MOST_LINES - _LINES_OF_HEAD
    for columns in blocks:
        for start in range(0, len(rows), most_rows):
            part = rows[start : start + most_rows]
            if sum(len(own) + _LINES_OF_HEAD for _, own in page) + len(part) > most_rows:
                yield page
                page = []
            page.append((columns, part))
    yield page


def _column_blocks(table: Table) -> Iterator[list[Column]]:
    """Split a wide table between its groups of columns. Each block repeats the columns that name the rows."""

    def width(columns: list[Column]) -> int:
        texts = (
            [column.title, *(column.text(row.cells[column.key]) for row in table.rows)] for column in columns
        )
        return sum(max(map(len, own)) + 1 for own in texts)

    keys = [column for column in table.columns if column.is_key or column.is_heading] or table.columns[:1]
    block: list[Column] = []
    for _, members in column_groups(table.columns):
        if any(column not in keys for column in block) and width(block + members) > _MOST_CHARACTERS:
            yield block
            block = [column for column in keys if column in block]
        block += members
    yield block
