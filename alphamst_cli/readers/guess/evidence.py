"""Plane or Earth: weigh the words of headings, their units, the neighbouring columns and the values.

Evidence that is thin or conflicts leaves a doubt on the notation, with the `--columns` that settles it.
"""

import re
from dataclasses import replace

import numpy as np

from alphamst_cli.arrays import FloatArray
from alphamst_cli.readers.cells.degrees import parse_degrees, parse_pair
from alphamst_cli.readers.cells.headings import EARTH, PLANE, RARER, USUAL, Heading
from alphamst_cli.readers.cells.numbers import is_number
from alphamst_cli.readers.earth.projection import fits_degrees, fits_one_map
from alphamst_cli.readers.guess.candidates import axis_by_letters
from alphamst_cli.readers.guess.neighbours import with_neighbours
from alphamst_cli.readers.guess.notation import Notation
from alphamst_cli.readers.guess.positions import try_reading
from alphamst_cli.readers.table import Layout

# By the number of decimals, how many degrees wide a list may be. Whole numbers are never suspect.
_WIDEST_PATCH = (0, 3, np.inf, np.inf, np.inf)
_KML_TRIPLE = re.compile(r"([^\s,]+\.\d+,){2}[^\s,]+")


def weigh(layout: Layout, notation: Notation) -> Notation:
    """Decide whether these columns hold x and y or degrees, and in which order."""
    if notation.in_one_cell:
        return _weigh_pairs(layout, notation)
    columns = notation.x.column, notation.y.column
    headings = [layout.heading(column) for column in columns]
    named = [heading.axes for heading in headings]
    values = try_reading(layout, replace(notation, geographic=False))
    is_reversed = named[0] == ["lat"] or named[1] == ["lon"]
    on_earth = replace(notation.swapped if is_reversed else notation, geographic=True)

    if notation.geographic or sorted(named) == [["lat"], ["lon"]]:
        is_rare = any(heading.rank(axis) == RARER for heading in headings for axis in EARTH)
        if is_rare and values is not None and not _may_be_degrees(values):  # `Breite` is also a width
            return _doubting_columns(layout, replace(notation, geographic=False))
        on_earth = read_as_degrees(layout, on_earth)
        is_bare = len(on_earth.columns) == 2 and values is not None and len(values) > 1
        return (
            _doubting_earth(layout, on_earth)
            if is_rare and is_bare and not looks_like_degrees(values)
            else on_earth
        )

    letters = [axis_by_letters(layout, column) for column in columns]
    if set(letters) == set(EARTH):
        return read_as_degrees(layout, notation if letters[0] == "lon" else notation.swapped)

    says_length = any(heading.has("length") for heading in headings)
    says_degrees = any(map(_says_degrees, headings)) and not says_length and _may_be_degrees(values)
    if says_degrees or all(layout.mostly(column, _is_angle_but_no_number) for column in columns):
        return read_as_degrees(layout, on_earth if any(named) else _doubting_order(layout, on_earth.swapped))

    if layout.has_system:
        return notation

    # Beside a unit of length, only a patch of less than one unit is suspect.
    if values is not None and looks_like_degrees(values) and not (says_length and _span(values) > 1):
        return _doubting_plane(layout, notation, values, is_ordered=any(named))
    return notation


def read_as_degrees(layout: Layout, notation: Notation) -> Notation:
    """Read the coordinates as degrees, with the minutes, seconds and hemispheres that belong to them."""
    notation = with_neighbours(layout, replace(notation, geographic=True))
    for axis in (notation.x, notation.y):
        heading, name = layout.heading(axis.column), layout.name(axis.column)
        if heading.has("radians") and not heading.has("degrees", rank=USUAL):
            raise layout.error(f"{name} is in radians; convert it to degrees")
        has_parts = heading.has("degrees") and heading.has("minutes", rank=USUAL)
        if (
            (has_parts or heading.has("sexagesimal"))
            and len(axis.columns) == 1
            and layout.is_numeric(axis.column)
        ):
            return notation.doubting(
                f"{name} speaks of minutes, but its numbers are read as decimal degrees; "
                "if 59.5436 means 59°54'36\", write it so"
            )
    return notation


def looks_like_degrees(values: FloatArray | None) -> bool:
    """Fine fractions, in a patch far from the origin or all over the globe. Points in a plane rarely are."""
    if values is None or len(values) < 2 or not _may_be_degrees(values) or not values.any():
        return False
    values = values[values.any(axis=1)]  # 0, 0 stands for an unknown place
    sizes, span, decimals = np.abs(values), _span(values), _decimals(values)
    is_patch = sizes.min(axis=0).max() > max(span / 2, 1) and span < _WIDEST_PATCH[decimals]
    is_globe = decimals >= 3 and span > 150 and values.min() < -30 and sizes.max(axis=0).min() <= 85
    return bool(is_patch or is_globe)


def _weigh_pairs(layout: Layout, notation: Notation) -> Notation:
    """Work out the meaning and the order of two coordinates that stand in one cell."""
    heading, cells = layout.heading(notation.x.column), layout.values(notation.x.column)
    pair = next(filter(None, map(parse_pair, cells)))
    if pair.srid or (layout.has_system and pair.is_geometry):
        return notation  # the declared system decides
    first_axis = pair.first_axis or (heading.axes[0] if len(heading.axes) == 2 else None)
    notation = replace(notation, y_first=first_axis in ("lat", "y"))
    values = try_reading(layout, notation)
    is_told = (pair.first_axis and not pair.is_geometry) or heading.has(*EARTH)
    if values is not None and not is_told and not (_says_degrees(heading) and _may_be_degrees(values)):
        if not looks_like_degrees(values):
            is_suspect = _may_be_degrees(values) and _decimals(values) and set(heading.axes) != set(PLANE)
            option = replace(notation, y_first=notation.y_first or not first_axis).option(
                layout, geographic=True
            )
            cause = f"{layout.name(notation.x.column)} is read as x and y in a plane"
            return notation.doubting(f"{cause}; for degrees, use {option}") if is_suspect else notation
        if _decimals(values) < 4 or set(heading.axes) == set(PLANE):
            notation = _doubting_earth(layout, notation)
    if not first_axis:
        # People put the latitude first; GeoJSON's brackets and KML's triples do not.
        is_copied = cells[0].startswith("[") or _KML_TRIPLE.fullmatch(cells[0])
        notation = _doubting_order(layout, replace(notation, geographic=True, y_first=not is_copied))
    return read_as_degrees(layout, notation)


def _doubting_order(layout: Layout, notation: Notation) -> Notation:
    """Nothing says which is the latitude, unless one is beyond 90."""
    values = try_reading(layout, notation)
    if values is not None and fits_degrees(values) != fits_degrees(values[:, ::-1]):
        return notation if fits_degrees(values) else notation.swapped
    order = "first" if notation.y_first or notation.y.column < notation.x.column else "second"
    return notation.doubting(
        f"the latitude is taken to come {order}; {notation.option(layout)} confirms that, "
        f"and {notation.swapped.option(layout)} reads the other order"
    )


def _doubting_plane(layout: Layout, notation: Notation, values: FloatArray, is_ordered: bool) -> Notation:
    orders = [(notation, values), (notation.swapped, values[:, ::-1])][:: 1 if is_ordered else -1]
    options = [
        order.option(layout, geographic=True)
        for order, places in orders
        if fits_degrees(places) and fits_one_map(places)
    ]
    remedy = f"to read them as degrees, use {options[0]}" if options else "as degrees they fit on no flat map"
    remedy += "".join(f" (or, in the other order, {option})" for option in options[1:])
    return notation.doubting(
        f"the coordinates look like degrees, but are read as x and y in a plane; {remedy}; "
        f"{notation.option(layout)} confirms the plane"
    )


def _doubting_earth(layout: Layout, notation: Notation) -> Notation:
    option = notation.option(layout, geographic=False)
    return notation.doubting(f"the coordinates are read as degrees; for x and y in a plane, use {option}")


def _doubting_columns(layout: Layout, notation: Notation) -> Notation:
    """The first column is x, as under any unknown headings."""
    notation = notation if notation.x.column < notation.y.column else notation.swapped
    cause = f"the numbers are too large for degrees, so they are read in a plane, {notation.sources(layout)}"
    return notation.doubting(f"{cause}; {notation.option(layout)} confirms that")


def _says_degrees(heading: Heading) -> bool:
    return heading.has("degrees", rank=USUAL) or heading.has("earth", "sexagesimal", *EARTH)


def _may_be_degrees(values: FloatArray | None) -> bool:
    return values is not None and (fits_degrees(values) or fits_degrees(values[:, ::-1]))


def _is_angle_but_no_number(cell: str) -> bool:
    return not is_number(cell) and parse_degrees(cell) is not None


def _span(values: FloatArray) -> float:
    return float(np.ptp(values, axis=0).max())


def _decimals(values: FloatArray) -> int:
    """How many are in use, counting up to 4."""
    return next((d for d in range(4) if np.allclose(values, values.round(d), rtol=0, atol=1e-9)), 4)
