"""Which columns hold the coordinates: those of `--columns`, else the best candidates, else by position."""

import re
from dataclasses import replace
from itertools import pairwise

from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.cells.degrees import LETTERS, count_coordinates, parse_pair
from alphamst_cli.readers.cells.headings import EARTH, USUAL
from alphamst_cli.readers.cells.numbers import count_numbers
from alphamst_cli.readers.earth.projection import fits_degrees
from alphamst_cli.readers.guess.candidates import Candidate, find_candidates
from alphamst_cli.readers.guess.choice import ColumnChoice
from alphamst_cli.readers.guess.evidence import looks_like_degrees, read_as_degrees, weigh
from alphamst_cli.readers.guess.header import usual_width
from alphamst_cli.readers.guess.ids import counts_rows, find_id_column, is_distinct
from alphamst_cli.readers.guess.notation import Axis, Notation
from alphamst_cli.readers.guess.positions import agree, try_reading
from alphamst_cli.readers.guess.second_pair import doubting_second_pair
from alphamst_cli.readers.source.origin import quoted
from alphamst_cli.readers.table import Layout

_MOST_CANDIDATES = 8
_MOST_COLUMNS_SHOWN = 12


def find_notation(layout: Layout, choice: ColumnChoice) -> Notation:
    """Work out how the table gives its ids and coordinates, with the doubts about that."""
    id_column = layout.locate(choice.id) if choice.id else None
    if choice.coordinates:
        notation = _chosen(layout, choice, id_column)
    elif candidates := find_candidates(layout)[:_MOST_CANDIDATES]:
        notation = doubting_second_pair(layout, _best(layout, candidates, id_column), candidates)
    else:
        notation = _by_position(layout, id_column, doubt_ids=choice.id is None)
    if choice.id is not None:
        notation = replace(notation, id=id_column)
    elif notation.id is None:
        id_column, doubts = find_id_column(layout, notation.columns)
        notation = replace(notation, id=id_column, doubts=(*notation.doubts, *doubts))
    if notation.id in notation.columns:
        raise layout.origin.error("--columns names one column twice")
    return notation


def _chosen(layout: Layout, choice: ColumnChoice, id_column: int | None) -> Notation:
    first, second = (_chosen_axis(layout, reference) for reference in choice.coordinates)
    y_first = choice.axes[:1] in (("y",), ("lat",))
    x, y = (second, first) if y_first else (first, second)
    notation = Notation(x, y, y_first=y_first and x.column == y.column, id=id_column)
    if notation.in_one_cell and not layout.mostly(x.column, parse_pair):
        raise layout.origin.error("--columns names one column twice")
    if set(choice.axes) == set(EARTH):
        for role, axis in zip(EARTH, (x, y), strict=True):
            if axis.hemisphere not in ("", *LETTERS[role]):
                raise layout.origin.error(f"in --columns, {axis.hemisphere} is no hemisphere of {role}")
        return read_as_degrees(layout, notation)
    if any(axis != Axis(axis.column) for axis in (x, y)):
        raise layout.origin.error("in --columns, + is for degrees, as in lat=2+3+4,lon=5+6+7")
    if choice.axes:
        return notation
    headings = layout.heading(x.column), layout.heading(y.column)
    is_earth = any(heading.rank(role) == USUAL for heading in headings for role in EARTH)
    if is_earth and sorted(heading.axes for heading in headings) != [["lat"], ["lon"]]:
        raise _unsettled(layout, "only one of the chosen columns is headed as a latitude or longitude")
    return weigh(layout, notation)


def _chosen_axis(layout: Layout, reference: str) -> Axis:
    """Read a column, or several as in `deg+min+sec+NS`, or one with its hemisphere as in `3+W`."""
    first, *rest = [reference] if layout.has_heading(reference) else map(str.strip, reference.split("+"))
    axis = Axis(layout.locate(first))
    for part in rest:
        if part.upper() in ("N", "S", "E", "W") and not layout.has_heading(part):
            axis = axis._replace(hemisphere=part.upper())
            continue
        column = layout.locate(part)
        is_sign = layout.heading(column).has("hemisphere") or len(axis.fractions) == 2
        if layout.mostly(column, re.compile(r"-?[\d.,]").match) and not is_sign:
            axis = axis._replace(fractions=(*axis.fractions, column))
        else:
            axis = axis._replace(letters=column)
    return axis


def _best(layout: Layout, candidates: list[Candidate], id_column: int | None) -> Notation:
    """Candidates of the best rank have to agree."""
    readings: list[tuple[int, Notation]] = []
    for candidate in candidates:
        if not any(candidate.x in reading.x.fractions for _, reading in readings):
            readings.append((candidate.rank, _reading(layout, candidate, id_column)))
    (rank, best), *others = readings
    tied = [reading for other_rank, reading in others if other_rank == rank]
    if not all(agree(layout, best, reading) for reading in tied):
        options = " or ".join(reading.option(layout) for reading in (best, *tied))
        raise layout.error(f"the header names more than one pair of coordinates; use {options}")
    on_earth = [reading for _, reading in others if reading.geographic]
    if best.geographic or not on_earth:
        return best
    # A GIS adds X and Y to the columns that a list already has.
    if same := [reading for reading in on_earth if agree(layout, best, reading)]:
        return same[0]
    if not looks_like_degrees(try_reading(layout, on_earth[0])):
        return best
    option = on_earth[0].option(layout)
    return best.doubting(f"the points are read in a plane; for the columns of degrees, use {option}")


def _reading(layout: Layout, candidate: Candidate, id_column: int | None) -> Notation:
    if layout.header is None and id_column is None and min(candidate.x, candidate.y) > 0:
        id_column = 0 if is_distinct(layout, 0) and not layout.has_fractions(0) else None
    notation = weigh(
        layout, Notation(Axis(candidate.x), Axis(candidate.y), candidate.geographic, id=id_column)
    )
    others = [i for i in layout.columns if i not in notation.columns]
    for column in [i for i in others if layout.heading(i).rank("z") == USUAL][:1]:
        notation = notation.doubting(f"the column {layout.name(column)} is ignored: points lie in a plane")
    rivals = [i for i in others if layout.has_fractions(i) and not layout.heading(i).has("measure")]
    if candidate.rank != USUAL and not notation.geographic and len(rivals) >= 2:  # `speed_x` is no place
        cause = f"{notation.sources(layout)} is a guess among several columns of numbers"
        notation = notation.doubting(f"{cause}; {notation.option(layout)} confirms it")
    return notation


def _by_position(layout: Layout, id_column: int | None, doubt_ids: bool) -> Notation:
    """Read the columns as `x y` or `id x y`, perhaps with notes after them."""
    filled = [i for i in range(usual_width(layout.sample)) if layout.values(i)]
    first, rest = (filled[0], filled[1:]) if len(filled) > 2 else (None, filled)
    numeric = [i for i in rest[:2] if any(map(count_coordinates, layout.values(i)))]
    numeric += [i for i in rest[2:] if count_numbers(layout.values(i))]
    if len(numeric) != 2 or numeric != rest[:2] or any(_is_headed_otherwise(layout, i) for i in numeric):
        raise _unsettled(layout, "cannot tell which columns hold the coordinates")
    x, y = numeric
    if layout.heading(x).rank("y") == USUAL or layout.heading(y).rank("x") == USUAL:
        raise _unsettled(layout, "cannot tell which column is x and which is y")
    notation = Notation(Axis(x), Axis(y), id=first if doubt_ids else id_column)
    if doubt_ids and first is not None:
        notation = _doubting_numeric_ids(layout, notation, first)
    weighed = weigh(layout, notation)
    if layout.header and weighed == notation:
        cause = f"the columns {layout.name(x)} and {layout.name(y)} are read as x and y in a plane"
        return notation.doubting(f"{cause}; {notation.option(layout)} confirms that")
    return weighed


def _is_headed_otherwise(layout: Layout, column: int) -> bool:
    heading = layout.heading(column)
    is_plain = any(heading.rank(meaning) == USUAL for meaning in (*EARTH, "id", "name", "z"))
    return is_plain or (heading.outer[-1:] == ("id",) and not heading.is_glued)


def _doubting_numeric_ids(layout: Layout, notation: Notation, column: int) -> Notation:
    """Three columns of numbers may also be x, y and a height."""
    values = layout.values(column)
    if count_numbers(values) < len(values) or layout.heading(column).has("id", "name", "site"):
        return notation
    as_xyz, with_ids = Notation(Axis(column), notation.x).option(layout), notation.option(layout)
    if layout.header or layout.has_fractions(column):
        raise layout.error(
            "three columns hold numbers, and points must lie in a plane; "
            f"use {as_xyz} to ignore the last, or {with_ids} if the first holds ids"
        )
    if counts_rows(values):
        return notation
    return notation.doubting(
        "the columns are read as id, x and y, although the first does not count the rows; "
        f"if they are x, y and z, use {as_xyz}; {with_ids} confirms the ids"
    )


def _unsettled(layout: Layout, cause: str) -> InputError:
    """Make a refusal that lists the columns, and names two that look like degrees."""
    cells = (layout.header or layout.sample[0]).cells
    shown = [f"{i} {quoted(cell)}" for i, cell in enumerate(cells, start=1) if cell][:_MOST_COLUMNS_SHOWN]
    advice = f"choose with --columns X,Y or ID,X,Y or lat=LAT,lon=LON from the columns {', '.join(shown)}"
    for y, x in pairwise(i for i in layout.columns if layout.has_fractions(i)):
        notation = Notation(Axis(x), Axis(y), geographic=True)
        if (values := try_reading(layout, notation)) is not None and looks_like_degrees(values):
            likely = notation if fits_degrees(values) else notation.swapped
            return layout.error(f"{cause}; {advice}; perhaps {likely.option(layout)}")
    return layout.error(f"{cause}; {advice}")
