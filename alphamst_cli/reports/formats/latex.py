"""A report as a LaTeX document. Each `tabular` needs no package, so it can be copied into a paper."""

import unicodedata
from collections.abc import Iterator

from alphamst_cli.reports.report import FINDINGS_TITLE, TITLE, Report, Section
from alphamst_cli.reports.table import Cell, Column, Table, column_groups
from alphamst_cli.text import printable

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{graphicx}
% Shrinks a table that is wider than the page.
\newcommand{\fit}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\tabcolsep}{4pt}
\renewcommand{\arraystretch}{1.15}
\raggedright
\begin{document}"""

_ESCAPES = {
    **{c: rf"\{c}" for c in "&%$#_{}"},
    **{c: f"{{{c}}}" for c in "[]*"},  # after \\ or \item these would be read as arguments
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"{\fontencoding{T1}\selectfont\textquotedbl}",
    "`": r"\textasciigrave{}",
    "-": "-{}",  # two would become a dash
    "–": r"\textendash{}",
    "…": r"\dots{}",
    "°": r"\ensuremath{^\circ}",
    "±": r"\ensuremath{\pm}",
    "≥": r"\ensuremath{\geq}",
    "≤": r"\ensuremath{\leq}",
    "≈": r"\ensuremath{\approx}",
    "α": r"\ensuremath{\alpha}",
    "π": r"\ensuremath{\pi}",
}
_LATIN_IN_T1_ONLY = "ÐÞðþĄąĐđĘęĮįŊŋŲų"  # an article may not have loaded that encoding
_LATIN_WITHOUT_GLYPH = "ĦħĸĿŀŉŦŧſ"


def escape(text: str) -> str:
    return "".join(_ESCAPES.get(c) or _typeset(c) for c in unicodedata.normalize("NFC", printable(text)))


def _typeset(character: str) -> str:
    """pdfLaTeX stops at a character outside its fonts, so such a one is given by its code point."""
    if character in _LATIN_IN_T1_ONLY:
        return rf"{{\fontencoding{{T1}}\selectfont {character}}}"
    is_latin = "À" <= character <= "ž" and character not in _LATIN_WITHOUT_GLYPH
    return character if character.isascii() or is_latin else f"{{[}}U+{ord(character):04X}{{]}}"


def render(report: Report) -> str:
    blocks = [_PREAMBLE, rf"\section*{{{escape(TITLE)}}}", rf"\textbf{{{escape(report.verdict)}}}"]
    blocks += map(escape, report.contradictions + report.warnings)
    for part in report.parts:
        if report.has_several_parts:
            blocks.append(rf"\section*{{{escape(part.title)}}}")
        blocks += map(escape, part.headline)
        blocks += map(_table, report.tables_in(part))
        blocks += [block for section in report.sections_in(part) for block in _section(section)]

    if report.findings:
        blocks.append(rf"\section*{{{FINDINGS_TITLE}}}")
    for found in report.findings:
        blocks.append(rf"\textbf{{{escape(found.label)}:}} {escape(f'{found.claim} ({found.evidence}).')}")
    blocks += [r"\section*{Method}", *map(escape, report.method), r"\end{document}"]
    return "\n\n".join(blocks) + "\n"


def _section(section: Section) -> Iterator[str]:
    yield rf"\subsection*{{{escape(section.sweep.title)}}}"
    yield from map(escape, [section.headline, section.description, *section.cautions])
    yield from map(_table, section.shown_tables)


def _table(table: Table) -> str:
    lines = [
        r"\bigskip\begin{minipage}{\linewidth}",
        rf"\textbf{{{escape(table.heading)}}}\par\medskip",
        r"\fit{%",
        *tabular(table),
        r"}\par\medskip",
        rf"{{\footnotesize {escape(table.caption)}\par}}",
        r"\end{minipage}",
    ]
    return "\n".join(lines)


def tabular(table: Table) -> Iterator[str]:
    yield rf"\begin{{tabular}}{{{''.join('l' if column.is_text else 'r' for column in table.columns)}}}"
    yield r"\hline"
    groups = column_groups(table.columns)
    if any(group for group, _ in groups):
        yield (
            _line([rf"\multicolumn{{{len(members)}}}{{c}}{{{escape(group)}}}" for group, members in groups])
            + "[-1.8ex]"
        )
        yield _line([_rule_under(group, len(members)) for group, members in groups])
    yield _line([escape(column.title) for column in table.columns])
    for index, row in enumerate(table.rows):
        if index == 0 or row.is_total:
            yield r"\hline"
        yield _line([_cell(column, row.cells[column.key]) for column in table.columns])
    yield r"\hline"
    yield r"\end{tabular}%"


def _rule_under(group: str, columns: int) -> str:
    """Draw a rule that leaves a gap to the next group's, which `\\cline` does not."""
    rule = r"\hrulefill" if group else ""
    return rf"\multicolumn{{{columns}}}{{c}}{{{rule}}}"


def _cell(column: Column, cell: Cell) -> str:
    return escape(column.ours(cell)) + ("" if cell.paper is None else rf" {{\scriptsize({cell.paper})}}")


def _line(cells: list[str]) -> str:
    return " & ".join(cells) + r" \\"
