"""What belongs to a column of degrees: its minutes, its seconds and its hemisphere."""

import re
from dataclasses import replace

from alphamst_cli.readers.cells.degrees import HEMISPHERES, LETTERS, axis_of, hemisphere_in, parse_degrees
from alphamst_cli.readers.cells.headings import EARTH, USUAL, Heading, read_heading
from alphamst_cli.readers.guess.notation import NAMES, Axis, Notation
from alphamst_cli.readers.table import Layout

# A hyphen between two words is no minus sign.
_SIGN = re.compile(r"(\+|\bpos(?:itive)?\b)|\bneg|\bminus|(?:^|[(\[,/=])\s*[-−]|[-−]\s*(?:[)\],/]|$)")
_NEAR_A_BORDER = re.compile(r"\+?(?:0*\d|17\d)(?!\d)")
_IN_TITLE = {
    role: re.compile(
        rf"(?:°\s*{side[0]}|deg\w*\.?\s+{side[0]}(?:{side[1:]})?|{NAMES[role]}s?\W+(?:\w+\W+){{0,3}}{side}"
        rf"|{side}\s+{role}\w*)\b"
    )
    for role, side in (("lon", "west"), ("lat", "south"))
}


def with_neighbours(layout: Layout, notation: Notation) -> Notation:
    """Complete the degrees of a notation, as far as `--columns` has not."""
    if not (notation.in_one_cell or notation.x.fractions or notation.y.fractions):
        notation = _with_unnamed_fractions(layout, _with_named_fractions(layout, notation))
    x, y = (_with_hemisphere(layout, notation, role) for role in EARTH)
    notation = replace(notation, x=x, y=y)
    for role in EARTH:
        notation = _doubting_sign(layout, notation, role)
    return notation


def fraction_columns(layout: Layout, column: int) -> tuple[int, ...]:
    """The columns headed as the minutes and seconds of these whole degrees."""
    degrees, found = layout.heading(column), [column]
    if not _is_whole(layout, column):
        return ()
    if any("max" in h.words and h.axes == degrees.axes for h in map(layout.heading, layout.columns)):
        return ()  # `lat_min` and `lat_max` bound an area
    for part in ("minutes", "seconds"):
        named = [
            i
            for i in layout.columns
            if i not in found
            and _is_part(layout.heading(i), part, degrees, is_next=i == found[-1] + 1)
            and layout.mostly(i, _starts_as_number)
        ]
        if not named:
            break
        found.append(_nearest(named, column))
    return tuple(found[1:])


def holds_hemispheres(layout: Layout, column: int, role: str) -> bool:
    """Tell whether nearly all cells are letters or words for this axis.

    Antennas that face all ways are not.
    """
    values = layout.values(column)
    known = sum(axis_of(HEMISPHERES.get(value.casefold().strip(".° "), "")) == role for value in values)
    return bool(values) and known >= 0.8 * len(values)


def _is_part(heading: Heading, part: str, degrees: Heading, is_next: bool) -> bool:
    """`lat_min` anywhere, or a mere `min` in the next column."""
    if not heading.has(part) or (part == "minutes" and heading.has("seconds", rank=USUAL)):
        return False
    if heading.has(*EARTH) or (heading.axes and heading.axes == degrees.axes):
        return heading.axes == degrees.axes
    return is_next and all(read_heading(word).has_only(part) for word in heading.words if not word.isdigit())


def _with_named_fractions(layout: Layout, notation: Notation) -> Notation:
    x, y = (a._replace(fractions=fraction_columns(layout, a.column)) for a in (notation.x, notation.y))
    named = replace(notation, x=x, y=y)
    if len(x.fractions) == len(y.fractions):
        return named
    if not ((x.fractions and y.fractions) or any(layout.heading(i).axes for i in x.fractions + y.fractions)):
        return notation  # as in `lat,lon,m`
    return named.doubting(f"the coordinates differ in their parts; {named.option(layout)} confirms that")


def _with_unnamed_fractions(layout: Layout, notation: Notation) -> Notation:
    """Whole degrees are rarely all there is: look for numbers up to 60 after both."""
    found, spare = notation, []
    while all(len(a.fractions) < 2 and _is_whole(layout, a.columns[-1]) for a in (found.x, found.y)):
        spare = [
            i for i in layout.columns if i not in (*found.columns, found.id) and _holds_sixtieths(layout, i)
        ]
        x, y = (a._replace(fractions=(*a.fractions, a.columns[-1] + 1)) for a in (found.x, found.y))
        if not {x.fractions[-1], y.fractions[-1]} <= {*spare}:
            break
        found = replace(found, x=x, y=y)
    if found == notation:
        doubt = (
            "all degrees are whole; if other columns hold minutes, add them as in --columns lat=2+3,lon=4+5"
        )
        return notation.doubting(doubt) if len(spare) >= 2 and not notation.x.fractions else notation
    if not any(layout.heading(i).text for i in found.columns - notation.columns):
        return found
    cause = "the columns after the whole degrees"
    if all(
        layout.heading(i).stem == layout.heading(j).stem
        for i, j in zip(found.x.fractions, found.y.fractions, strict=False)
    ):
        return found.doubting(
            f"{cause} are read as their minutes or seconds; {found.option(layout)} confirms that"
        )
    return notation.doubting(
        f"{cause} are ignored; if they are minutes or seconds, use {found.option(layout)}"
    )


def _with_hemisphere(layout: Layout, notation: Notation, role: str) -> Axis:
    axis, other = (notation.x, notation.y) if role == "lon" else (notation.y, notation.x)
    if axis.letters is not None or axis.hemisphere:
        return axis
    free = [i for i in layout.columns if i not in (*notation.columns, notation.id) and layout.values(i)]
    found = [
        i for i in free if _is_headed_as_hemisphere(layout, i, role, axis) and _holds_letters(layout, i, role)
    ]
    # Letters on the same side of both coordinates need no heading.
    for own, twin in ((max(axis.columns) + 1, max(other.columns) + 1), (axis.column - 1, other.column - 1)):
        has_twin = twin in free and holds_hemispheres(layout, twin, "lat" if role == "lon" else "lon")
        if own in free and holds_hemispheres(layout, own, role):
            found += [own] if has_twin or not layout.heading(own).text else []
        elif own in free and has_twin and layout.heading(own).stem == layout.heading(twin).stem:
            found += [own] if _holds_letters(layout, own, role) and not layout.is_numeric(own) else []
    # A word in both headings is something else, as in `lat_s` and `lon_s` for a source.
    shared = {word for i in other.columns if not notation.in_one_cell for word in layout.heading(i).words}
    sides = (_hemisphere_of_heading(layout.heading(i), shared, role) for i in axis.columns)
    return axis._replace(
        letters=_nearest(found, axis.column) if found else None, hemisphere=next(filter(None, sides), "")
    )


def _is_headed_as_hemisphere(layout: Layout, column: int, role: str, axis: Axis) -> bool:
    """`lon_dir`, `E/W` or `hemisphere`, but not `direction`, which may be an antenna's."""
    heading = layout.heading(column)
    if heading.has(*EARTH):
        own = {word for word in heading.stem if not read_heading(word).has("hemisphere")}
        is_own = own <= {*layout.heading(axis.column).stem} or abs(column - axis.column) <= 3
        return (
            heading.axes == [role]
            and is_own
            and (heading.has("hemisphere") or holds_hemispheres(layout, column, role))
        )
    sides = {
        HEMISPHERES.get(word) for word in (*heading.words, *(heading.core if len(heading.core) == 2 else ()))
    }
    if len(sides & {*LETTERS[role]}) >= 2:
        return True
    return heading.has("hemisphere", rank=USUAL) and layout.mostly(
        column, lambda cell: hemisphere_in(cell, role)
    )


def _holds_letters(layout: Layout, column: int, role: str) -> bool:
    """Unknown letters count, so that those of another language are refused and not ignored."""
    if layout.is_numeric(column) and not layout.heading(column).has(*EARTH):
        return False
    return layout.mostly(
        column, lambda cell: hemisphere_in(cell, role) or (len(cell) == 1 and cell.isalpha())
    )


def _hemisphere_of_heading(heading: Heading, shared: set[str], role: str) -> str:
    """W for `Longitude (°W)` and `lon (west positive)`, but not for `lon (E/W)` or `lon (W negative)`."""
    shared = shared | {"s"} if "m" in heading.words else shared  # d m s
    letters = dict.fromkeys(HEMISPHERES.get(word, "") for word in heading.words if word not in shared)
    sides = [letter for letter in letters if letter in LETTERS[role]]
    if sides and (sign := _SIGN.search(heading.text.casefold())):
        positive, negative = LETTERS[role][:2]
        return negative if bool(sign[1]) == (sides[0] != positive) else ""
    return sides[0] if len(sides) == 1 else ""


def _doubting_sign(layout: Layout, notation: Notation, role: str) -> Notation:
    """Warn where something else in the file hints that positive numbers mean south or west."""
    axis, negative = notation.x if role == "lon" else notation.y, LETTERS[role][1]
    is_unsigned = all(re.fullmatch(r"\+?[\d.,°'′\"″: ]+", value) for value in layout.values(axis.column))
    if axis.letters is not None or axis.hemisphere or not is_unsigned:
        return notation
    hints = []  # each with what to add to the axis in `--columns`
    for column in (
        i for i in layout.columns if i not in (*notation.columns, notation.id) and layout.values(i)
    ):
        heading, cells = layout.heading(column), layout.values(column)
        is_near = all(len(cell) == 1 for cell in cells) or column - 1 in notation.columns
        # One map holds both hemispheres only next to the line between them.
        is_possible = len(set(cells)) == 1 or layout.mostly(axis.column, _NEAR_A_BORDER.match)
        is_near = is_near and is_possible and holds_hemispheres(layout, column, role)
        is_uniform = heading.has("hemisphere") and len(set(cells)) == 1 and not layout.is_numeric(column)
        if (is_near or is_uniform) and any(
            hemisphere_in(cell, role) not in ("N", "E", None) for cell in cells
        ):
            hints.append((layout.name(column), layout.reference(column)))
        elif (heading.outer[-1:] == ({"W": "west", "S": "south"}[negative],) and len(set(cells)) <= 2) or (
            _is_headed_as_hemisphere(layout, column, role, axis) and not layout.is_numeric(column)
        ):
            hints.append((layout.name(column), negative))
    title = " ".join(cell for row in layout.top.title for cell in row.cells).casefold()
    above = read_heading(layout.top.title[-1].cell(axis.column) if layout.top.title else "")
    is_above = above.has_only("degrees") and _hemisphere_of_heading(above, set(), role) == negative
    if (is_above or _IN_TITLE[role].search(title)) and not re.search(r"\bneg|\bminus", title):
        hints.append(("the title", negative))
    for source, addition in hints[:1]:
        option = re.sub(rf"\b({role}=[^,]+)", rf"\1+{addition}", notation.option(layout))
        cause = f"every {NAMES[role]} is read as {LETTERS[role][0]}, although {source} may say {negative}"
        return notation.doubting(f"{cause}; if so, use {option}")
    return notation


def _nearest(columns: list[int], column: int) -> int:
    return min(columns, key=lambda i: (i < column, abs(i - column)))


def _is_whole(layout: Layout, column: int) -> bool:
    angles = [parse_degrees(value.rstrip("'′")) for value in layout.values(column)]
    whole = [a for a in angles if a and len(a.parts) == 1 and a.size % 1 == 0 and a.size <= 360]
    return bool(angles) and len(whole) >= 0.8 * len(angles)


def _holds_sixtieths(layout: Layout, column: int) -> bool:
    angles = [parse_degrees(re.sub("['′\"″]", "", value)) for value in layout.values(column)]
    is_numeric = layout.mostly(column, _starts_as_number)
    return is_numeric and all(a and len(a.parts) == 1 and a.size <= 60 for a in angles)


def _starts_as_number(cell: str) -> bool:
    return cell.lstrip("-.,")[:1].isdigit()
