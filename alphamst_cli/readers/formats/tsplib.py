"""TSPLIB and CVRPLIB files. tsplib95 checks our reading: alone, it misreads much in silence."""

import re
from itertools import islice

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.readers.cells.numbers import Dialect, StoredNumber, count_numbers, plain_numbers
from alphamst_cli.readers.grid import Grid, Row, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import Origin, quoted
from alphamst_cli.readers.source.text import Text

NODE_SECTION = "NODE_COORD_SECTION"
DISPLAY_SECTION = "DISPLAY_DATA_SECTION"

# NAME, TYPE and COMMENT are left out: a table's title may start with them.
_TELLTALE = re.compile(
    r"\s*(?:(?:NODE_COORD|DISPLAY_DATA|EDGE_WEIGHT|EDGE_DATA|TOUR)_SECTION\s*:?\s*$|EDGE_WEIGHT_TYPE\s*:)",
    re.IGNORECASE,
)
_LINES_TO_RECOGNISE = 1000
_EUCLIDEAN_TYPES = ("EUC_2D", "CEIL_2D", "ATT", "EXACT_2D", "FLOOR_2D")
_KEYWORDS_IN_USE = ("DIMENSION", "EDGE_WEIGHT_TYPE", "NODE_COORD_TYPE")
_KEYWORD_LINE = re.compile(r"([A-Za-z]\w*)\s*([:=]?)\s*(.*)")


class Outline:
    """The file's keywords and sections, with the line numbers that tsplib95 does not keep."""

    def __init__(self, text: Text) -> None:
        self.origin = text.origin
        self.sections: dict[str, int] = {}  # the line on which each starts
        self.rows: dict[str, list[tuple[int, str]]] = {}  # of the sections that hold coordinates
        self._entries: dict[str, tuple[str, int]] = {}
        self._open_rows: list[tuple[int, str]] | None = None
        self._has_ended = False
        for line, row in enumerate(map(str.strip, text.lines()), start=1):
            if row[:2] in ("", "#", "# "):
                continue
            if self._has_ended:
                self.origin.warn("the text after EOF is ignored", line)
                break
            if row[0].isalpha() and self._take_keyword(row, line):
                continue
            if self._open_rows is not None and row != "-1":  # some writers end every section with -1
                self._open_rows.append((line, row))
                self.origin.check_point_count(len(self._open_rows))

    def entry(self, keyword: str) -> tuple[str, int | None]:
        """Return a keyword's value in upper case and its line, or ("", None)."""
        return self._entries.get(keyword, ("", None))

    def _take_keyword(self, row: str, line: int) -> bool:
        """Note the row if it is a keyword's, as opposed to a point with a name for its id."""
        if not (match := _KEYWORD_LINE.fullmatch(row)):
            return False
        keyword, colon, value = match[1].upper(), match[2], match[3].upper()
        if keyword in ("EOF", "END") and not value:
            self._has_ended = True
        elif keyword.endswith("_SECTION"):
            self._open_section(keyword, value, line)
        elif keyword in _KEYWORDS_IN_USE:
            known, first = self._entries.setdefault(keyword, (value, line))
            if known != value:
                raise self.origin.error(f"{keyword} differs from the one in line {first}", line)
        else:
            words = value.split()
            return bool(colon) and not len(words) == count_numbers(words) == 2
        return True

    def _open_section(self, section: str, rest: str, line: int) -> None:
        self._open_rows = None
        if section in (NODE_SECTION, DISPLAY_SECTION):
            if section in self.sections:
                raise self.origin.error(f"{section} already began in line {self.sections[section]}", line)
            if rest:
                raise self.origin.error(f"{quoted(rest)} must be on a line of its own, below {section}", line)
            self._open_rows = self.rows[section] = []
        self.sections.setdefault(section, line)


def is_tsplib(text: Text) -> bool:
    return any(map(_TELLTALE.match, islice(text.lines(), _LINES_TO_RECOGNISE)))


def tsplib_grid(content: Content, _: Wanted) -> Grid:
    return standard_grid("TSPLIB", content.origin, *read_tsplib(content.text))


def standard_grid(
    name: str, origin: Origin, lines: list[int], labels: list[str], coordinates: FloatArray
) -> Grid:
    places = zip(lines, labels, coordinates.tolist(), strict=True)
    rows = [Row(line, [label, StoredNumber(x), StoredNumber(y)]) for line, label, (x, y) in places]
    return Grid.of_rows(origin, ["id", "x", "y"], rows, standard=name)


def read_tsplib(text: Text, cross_check: bool = True) -> tuple[list[int], list[str], FloatArray]:
    """Give each point's line, id and place. The bundled files are cross-checked by a test instead."""
    origin, outline = text.origin, Outline(text)
    section = _coordinate_section(outline)
    lines, labels, cells = [], [], []
    for line, row in outline.rows[section]:
        label, *place = row.split()
        if len(place) != 2:
            third = "; three dimensions are not supported" if len(place) == 3 else ""
            raise origin.error(f"expected an id, x and y, but found {quoted(row)}{third}", line)
        lines.append(line)
        labels.append(label)
        cells += place
    numbers = plain_numbers(cells, lines, origin, Dialect())
    _check_dimension(outline, section)
    coordinates = np.array(numbers, dtype=np.float64).reshape(-1, 2)
    if cross_check:
        _check_against_tsplib95(outline, section, labels, coordinates)
    _warn_of_other_meanings(outline, section)
    return lines, labels, coordinates


def _coordinate_section(outline: Outline) -> str:
    origin = outline.origin
    for keyword in ("EDGE_WEIGHT_TYPE", "NODE_COORD_TYPE"):
        value, line = outline.entry(keyword)
        if value.endswith("_3D") or value in ("THREED_COORDS", "XRAY1", "XRAY2"):
            raise origin.error(f"{quoted(value)} has three dimensions, and points must lie in a plane", line)
    for section in (NODE_SECTION, DISPLAY_SECTION):
        if outline.rows.get(section):
            return section
    if line := outline.sections.get("EDGE_WEIGHT_SECTION"):
        raise origin.error("it has only a weight matrix, and angles need the points' coordinates", line)
    if line := outline.sections.get(NODE_SECTION):
        raise origin.error(f"{NODE_SECTION} has no points", line)
    if line := outline.sections.get("TOUR_SECTION"):
        raise origin.error("it holds a tour and no coordinates; give the instance's own file", line)
    raise origin.error(f"it has no {NODE_SECTION}, and angles need the points' coordinates")


def _check_dimension(outline: Outline, section: str) -> None:
    (value, line), count = outline.entry("DIMENSION"), len(outline.rows[section])
    if line is None or value.lstrip("0") == str(count):
        return
    if not value.isdecimal():
        raise outline.origin.error(f"DIMENSION must be a whole number, not {quoted(value)}", line)
    raise outline.origin.error(f"DIMENSION is {value[:20]}, but {section} has {count} points", line)


def _check_against_tsplib95(
    outline: Outline, section: str, labels: list[str], coordinates: FloatArray
) -> None:
    """Let tsplib95 read the section's rows as the file has them. It must find the same place for each id."""
    import tsplib95  # late, because it brings networkx, which takes longer to load than NumPy

    rows = outline.rows[section]
    try:
        problem = tsplib95.parse("\n".join([section, *(row for _, row in rows), "EOF\n"]))
    except tsplib95.exceptions.ParsingError:
        return  # names for ids, or decimal commas: beyond the standard
    theirs = problem.node_coords or problem.display_data
    # Of equal ids, such as 007 and 7, it keeps the last.
    for number, row in {int(label): row for row, label in enumerate(labels)}.items():
        if list(map(float, theirs.get(number, ()))) != coordinates[row].tolist():
            cause = f"tsplib95 reads {theirs.get(number)} here, and we read {coordinates[row].tolist()}"
            raise outline.origin.error(cause, rows[row][0])


def _warn_of_other_meanings(outline: Outline, section: str) -> None:
    warn, (weights, line) = outline.origin.warn, outline.entry("EDGE_WEIGHT_TYPE")
    if section == DISPLAY_SECTION:
        cause = "display coordinates are read as points in the plane, and the file's own weights are ignored"
        warn(cause, outline.sections[section])
    elif weights in ("GEO", "GEOM"):
        warn(f"{weights} coordinates are read as points in the plane, not as places on the Earth", line)
    elif weights and weights not in _EUCLIDEAN_TYPES:
        warn(f"the weight type {quoted(weights)} is ignored: weights are Euclidean distances", line)
    for edges in ("FIXED_EDGES_SECTION", "EDGE_DATA_SECTION"):
        if edges in outline.sections:
            warn(f"{edges} is ignored: the tree may join any two points", outline.sections[edges])
