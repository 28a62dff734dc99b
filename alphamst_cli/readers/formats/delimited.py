"""Split a text table into cells: tabs, semicolons, bars, commas or spaces."""

import csv
import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice, pairwise, takewhile

from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import MAX_POINTS
from alphamst_cli.readers.cells.numbers import is_number
from alphamst_cli.readers.grid import SAMPLE_ROWS, WHITESPACE, Block, Grid, Row, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.text import Text

MAX_CELLS = 20_000  # in a row; a spreadsheet has 16,384 columns

# In order of trust: commas and spaces also occur inside numbers and names.
_SEPARATORS = ("\t", ";", "|", ",", WHITESPACE)
_SPACES = "".join(filter(str.isspace, map(chr, range(0x3001))))  # all that `strip` removes
_BLANK = "".join(_SEPARATORS) + '"\u00a0'
# `x (m)` is one word, and so is `59° 54' 36"`.
_WORD = re.compile(
    r'"([^"]*)"(?!\S)'
    r"""|(\S+(?:(?<=[°'′]) [\d.,]+['′"″]\S*){0,2}(?: [(\[][^\s()\[\]]{1,20}[)\]])?)"""
)


def text_grid(content: Content, wanted: Wanted) -> Grid:
    text = content.text
    separator = _find_separator(text, wanted)

    def row_count() -> int:
        lines = chain.from_iterable(_uncommented(text, separator, wanted))
        filled = (1 for line in lines if line.lstrip(_BLANK))
        return sum(
            islice(filled, MAX_POINTS + SAMPLE_ROWS + 1)
        )  # enough to be over the limit below any title

    top = takewhile(lambda line: line[:1] in "#", islice(text.lines(), SAMPLE_ROWS))
    comments = [Row(number, [line]) for number, line in enumerate(top, start=1)]
    return Grid(
        text.origin,
        lambda: _blocks(text, separator, wanted),
        row_count,
        selectors=content.selectors,
        separator=separator,
        comments=comments,
        captions=lambda: _captions(text),
    )


def _captions(text: Text) -> Iterator[int]:
    first = 1
    above = ""
    for lines in text.blocks():
        if "#" in "".join(lines):
            for number, pair in enumerate(pairwise([above, *lines]), start=first):
                if pair[1].startswith("# ") and not pair[0].strip(_BLANK):
                    yield number
        first += len(lines)
        above = lines[-1]


def _find_separator(text: Text, wanted: Wanted) -> str:
    samples = {separator: _sample(text, separator, wanted) for separator in _SEPARATORS}
    data = {s: [row for row in rows if wanted.is_data(row.cells)] for s, rows in samples.items()}
    if not any(data.values()):
        data = {s: [row for row in rows if row.width > 1] for s, rows in samples.items()}
    most = max(map(len, data.values()))
    # Half is enough: a few wrong cells must not hand the file to another separator.
    likely = [separator for separator in _SEPARATORS if 2 * len(data[separator]) >= most]
    headed = [s for s in _SEPARATORS if any(wanted.is_header(row.cells) for row in samples[s])]
    candidates = [s for s in likely if s in headed] or [s for s in headed if s != WHITESPACE] or likely
    best = candidates[0]
    # Columns lined up with tabs, and `1,5 2,5`, only look as if a tab or a comma split them.
    may_be_spaced = best in "\t," and WHITESPACE in candidates and _is_tidy(data[WHITESPACE], WHITESPACE)
    return WHITESPACE if may_be_spaced and not _is_tidy(data[best], best) else best


def _is_tidy(rows: list[Row], separator: str) -> bool:
    """Tell whether the rows are equally wide and hold numbers only."""
    cells = [cell for row in rows for cell in row.cells if cell]
    has_spaces = separator == "," and any(" " in cell for cell in cells)
    return len({row.width for row in rows}) == 1 and all(map(is_number, cells)) and not has_spaces


def _sample(text: Text, separator: str, wanted: Wanted) -> list[Row]:
    rows = []
    with suppress(InputError):  # raised again by the real pass, if this separator wins
        for row in islice(chain.from_iterable(_blocks(text, separator, wanted)), SAMPLE_ROWS):
            rows.append(row)
    return rows


def _uncommented(text: Text, separator: str, wanted: Wanted) -> Iterator[list[str]]:
    """Blank out `# comments`, but keep a header written as one. `#12`, `##12` and `#N/A` are cells."""
    is_above_data = True
    for lines in text.blocks():
        if is_above_data or "#" in "".join(lines):
            for at, line in enumerate(lines):
                if line[:2] in ("# ", "##", "#"):
                    is_glued = line.lstrip("#")[:1].strip() and not is_above_data
                    line = line.lstrip("# ")
                    cells = _words(line) if separator == WHITESPACE else line.split(separator)
                    if is_glued and wanted.is_data([lines[at].split(separator)[0], *cells[1:]]):
                        continue
                    lines[at] = line if is_above_data and wanted.is_header(cells) else ""
                elif is_above_data and line.strip():
                    is_above_data = False
        yield lines


class _Lines:
    """Hands out lines a block at a time, or one by one where a quoted cell may go on in the next."""

    def __init__(self, blocks: Iterator[list[str]]) -> None:
        self._blocks = blocks
        self.waiting: deque[str] = deque()
        self.number = 1  # of the first one that waits

    def refill(self) -> bool:
        if not self.waiting:
            self.waiting.extend(next(self._blocks, ()))
        return bool(self.waiting)

    def drop_waiting(self) -> range:
        """Drop the waiting lines, and return their numbers."""
        numbers = range(self.number, self.number + len(self.waiting))
        self.number = numbers.stop
        self.waiting.clear()
        return numbers

    def __iter__(self) -> Iterator[str]:
        while self.refill():
            self.number += 1
            yield self.waiting.popleft()


def _blocks(text: Text, separator: str, wanted: Wanted) -> Iterator[Block]:
    lines = _Lines(_uncommented(text, separator, wanted))
    width = 0  # of the row above
    while lines.refill():
        rows = _split_together(list(lines.waiting), separator, width)
        if rows is not None:
            block = Block(lines.drop_waiting(), rows).where(list(map(any, rows)))
            width = len(block.rows[-1]) if block.rows else width
            yield block
            continue

        numbers, rows = [], []
        try:
            for _ in range(len(lines.waiting)):
                number = lines.number
                cells = _split_next(lines, separator, width, text)
                if any(cells):
                    width = len(cells)
                    numbers.append(number)
                    rows.append(cells)
        except InputError:
            yield Block(numbers, rows)  # they tell whether this is the separator at all
            raise
        yield Block(numbers, rows)


def _split_together(lines: list[str], separator: str, width: int) -> list[list[str]] | None:
    """Split all these lines at once, unless one needs a look of its own."""
    joined = "".join(lines)
    if separator == WHITESPACE:
        if any(mark in joined for mark in '"([°'):
            return None
        rows = list(map(str.split, lines))
        if len({width, *map(len, rows)} - {0}) > 1:
            return None
    elif '"' in joined:
        try:
            rows = list(csv.reader([*lines, ""], delimiter=separator, skipinitialspace=True))[:-1]
        except csv.Error:
            return None
    else:
        rows = [line.split(separator) for line in lines]

    if len(rows) != len(lines) or max(map(len, rows)) > MAX_CELLS:
        return None
    if separator != WHITESPACE and _may_be_padded(lines, separator):
        return [list(map(str.strip, cells)) for cells in rows]
    return rows


def _may_be_padded(lines: list[str], separator: str) -> bool:
    text = "\n".join(["", *lines, ""])
    spaces = [space for space in _SPACES if space != "\n" and space in text]
    if '"' not in text and separator in spaces:
        spaces.remove(separator)
    return any(
        space + edge in text or edge + space in text for space in spaces for edge in ("\n", separator, '"')
    )


def _split_next(lines: _Lines, separator: str, width: int, text: Text) -> list[str]:
    number = lines.number
    following = iter(lines)
    line = next(following, "")
    if separator == WHITESPACE:
        cells = _words(line)
        if len(cells) == width + 2:
            cells = _with_letters_joined(cells)
    elif '"' not in line:
        cells = line.split(separator)
    else:
        try:
            cells = _quoted_cells(line, following, separator)
        except csv.Error:
            raise text.origin.error("a quotation mark is not closed where its cell ends", number) from None

    if len(cells) > MAX_CELLS:
        raise text.origin.error(f"the row has more than the limit of {MAX_CELLS:,} cells", number)
    return [cell.strip() for cell in cells]


def _words(line: str) -> list[str]:
    if '"' in line or "(" in line or "[" in line or "°" in line:
        return [in_quotes or bare for in_quotes, bare in _WORD.findall(line)]
    return line.split()


def _with_letters_joined(words: list[str]) -> list[str]:
    """`41.9 N 87.7 W` is two cells, where the row above has no room for four."""
    for i in range(len(words) - 3):
        lat, north, lon, east = words[i : i + 4]
        if north in ("N", "S") and east in ("E", "W") and lat[:1].isdigit() and lon[:1].isdigit():
            return [*words[:i], f"{lat} {north}", f"{lon} {east}", *words[i + 4 :]]
    return words


def _quoted_cells(line: str, following: Iterator[str], separator: str) -> list[str]:
    """Be lenient within a line, but strict across lines, where a stray quote would swallow points."""
    cells = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True))
    if not cells[-1].endswith("\n"):
        return cells
    record = (part + "\n" for parts in ([line], following) for part in parts)
    return next(csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True))
