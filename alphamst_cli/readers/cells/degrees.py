"""Latitudes and longitudes as people write them in a cell: one angle, or both coordinates together."""

import re
from functools import lru_cache
from typing import NamedTuple

from alphamst_cli.readers.cells.numbers import is_number

EAST_OR_WEST = "O"  # Ost and oost, or ouest, oeste and ovest
_HEMISPHERE_WORDS = {
    "N": "n north northern nord norte noord nb nördl nördlich nördliche 北",
    "S": "s south southern sud süd sur sul zuid zb syd sør southing southward südl südlich südliche 南",
    "E": "e east eastern est este leste ost oost øst öst ø ö ol östl östlich östliche 东 東",
    "W": "w west western ouest oeste ovest vest väst wl westing westward westl westlich westliche 西",
    EAST_OR_WEST: "o",
}
HEMISPHERES = {word: letter for letter, words in _HEMISPHERE_WORDS.items() for word in words.split()}
LETTERS = {"lat": ("N", "S"), "lon": ("E", "W", EAST_OR_WEST)}
MARKS = str.maketrans("º˚⁰′’‘´`″”“−–\u00a0\u202f", "°°°'''''\"\"\"--  ")

_LONGEST_CELL = 200
_CACHED_CELLS = 4096  # the first rows of a table are looked at many times
_NUMBER = r"(?<![\d.,])\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"""(?P<before>[^\W\d_]+)?\s*(?P<sign>[-+])?\s*
    (?P<degrees>{_NUMBER})\s*(?P<mark>°|\*|(?i:deg(?:rees?|\.)?|d)|(?P<inside>[NSEW])(?=\s*[\d.]+\s*'))?
    (?:[-\s:]*(?P<minutes>{_NUMBER})\s*(?:'|(?i:min)|(?P<m>m)|(?P<M>M))?
        (?:[-\s:]*(?P<seconds>{_NUMBER})\s*(?:"|''|(?i:sec)|(?(m)s|(?(M)S|")))?)?
    )?[-\s]*(?P<after>[^\W\d_]+)?""",
    re.VERBOSE,
)
# Aviation and NMEA leave out the marks: 5954.61N 01042.07E, or 595437N 0104204E.
_PACKED = {
    "lat": re.compile(r"(\d\d)(\d\d)(\d\d)?([.,]\d+)?"),
    "lon": re.compile(r"(\d{3})(\d\d)(\d\d)?([.,]\d+)?"),
}
_WKT = re.compile(
    r"(?:SRID=(?P<srid>\d+);\s*)?(?:MULTI)?POINT\s*(?:ZM?|M)?\s*\(+\s*(\S+)\s+([^\s,)]+)[^,()]*\)+", re.I
)
_WKT_SHAPE = re.compile(r"(?:SRID=\d+;\s*)?(?:MULTI)?(?:LINESTRING|POLYGON)\s*(?:ZM?|M)?\s*\(", re.I)
_GEOJSON = re.compile(r"\{(?=.*Point).*coordinates\W\s*:\s*\[\s*([^\s,]+)\s*,\s*([^\s,\]]+).*\}")
_LABELLED = re.compile(r"\b(lat|lon|lng)[a-z]*\W?\s*[:=]\s*['\"]?([-+]?\d+(?:\.\d+)?)", re.I)
_WITH_HEIGHT = re.compile(r"([-+]?\d+\.\d+)(\s*[,; ]\s*)([-+]?\d+\.\d+)(?:\2[-+]?\d+(?:\.\d+)?){1,2}")
_SPLITS = tuple(map(re.compile, (r"\s*[;/|]\s*", r"\s*,\s+", ",", r"\s+", r"(?<=[NSEW])(?=\d)")))


class Angle(NamedTuple):
    parts: tuple[str, ...]  # degrees, and perhaps minutes and seconds, each with a decimal point
    is_negative: bool
    hemisphere: str  # a letter, or empty
    has_mark: bool  # a degree sign

    @property
    def size(self) -> float:
        size = sum(float(part) / 60**i for i, part in enumerate(self.parts))
        return size if len(self.parts) == 1 else round(size, 12)  # or 93°37'12" is 93.61999999999999

    @property
    def axis(self) -> str | None:
        return axis_of(self.hemisphere)

    @property
    def is_evident(self) -> bool:
        """Tell whether it is an angle under any heading. N1 and S-2 are names."""
        is_precise = "." in self.parts[-1] or len(self.parts) == 3 or len(self.parts[0]) > 3
        return self.has_mark or (bool(self.hemisphere) and is_precise)


class Pair(NamedTuple):
    first: str
    second: str
    first_axis: str | None = None  # lon or lat, if the spelling tells
    is_geometry: bool = False  # WKT or GeoJSON
    srid: str | None = None


def axis_of(hemisphere: str) -> str | None:
    return next((axis for axis, letters in LETTERS.items() if hemisphere in letters), None)


def hemisphere_in(cell: str, axis: str) -> str | None:
    """The letter that a cell gives for this axis, as in `W`, `west`, `NW` or `-`."""
    word = cell.casefold().strip(".°\"' ")
    if word in ("+", "1", "+1", "-", "-1"):
        return LETTERS[axis][word[0] == "-"]
    both = word.replace("/", "").replace(" ", "")
    words = list(both) if both in ("ne", "nw", "se", "sw") else [word]
    return next((HEMISPHERES[w] for w in words if HEMISPHERES.get(w) in LETTERS[axis]), None)


@lru_cache(maxsize=_CACHED_CELLS)
def parse_degrees(cell: str) -> Angle | None:
    """Read an angle such as 59.91N, W 87.7, -93 37 12, 59°54.6' or 59d54m36s."""
    match = _ANGLE.fullmatch(cell.translate(MARKS).strip()) if len(cell) <= _LONGEST_CELL else None
    if match is None:
        return None
    words = [word.casefold() for word in match.group("before", "inside", "after") if word]
    if len(words) > 1 or (words and words[0] not in HEMISPHERES):
        return None
    hemisphere = HEMISPHERES[words[0]] if words else ""
    parts = [part for part in match.group("degrees", "minutes", "seconds") if part]
    axis = axis_of(hemisphere)
    if axis and len(parts) == 1 and not match["mark"] and (packed := _PACKED[axis].fullmatch(parts[0])):
        parts = [part for part in packed.group(1, 2, 3) if part]
        parts[-1] += packed[4] or ""
    parts = [part.replace(",", ".") for part in parts]
    # 60 itself comes of rounding 59.96.
    if any(float(part) % 1 for part in parts[:-1]) or any(float(part) > 60 for part in parts[1:]):
        return None
    return Angle(tuple(parts), match["sign"] == "-", hemisphere, bool(match["mark"]))


@lru_cache(maxsize=_CACHED_CELLS)
def parse_pair(cell: str) -> Pair | None:
    """Read a pair such as `59.91, 10.70`, `(59.91 10.70)`, `59°54'N 10°42'E` or `POINT (10.70 59.91)`."""
    if len(cell) > _LONGEST_CELL:
        return None
    if wkt := _WKT.fullmatch(cell):
        return Pair(wkt[2], wkt[3], "lon", True, wkt["srid"])
    if geojson := _GEOJSON.fullmatch(cell):
        return Pair(geojson[1], geojson[2], "lon", True)
    labelled = _LABELLED.findall(cell)
    axes = ["lat" if label.lower() == "lat" else "lon" for label, _ in labelled]
    if sorted(axes) == ["lat", "lon"] and (cell[0] in "({" or _LABELLED.match(cell)):
        return Pair(labelled[0][1], labelled[1][1], axes[0])
    inner = cell.removeprefix("geo:").strip("()[]{} ")
    if len(re.findall(r"\d+", inner)) not in range(2, 13):
        return None
    if with_height := _WITH_HEIGHT.fullmatch(inner):
        return Pair(with_height[1], with_height[3])
    for split in _SPLITS:
        pairs = [_halves(inner[: gap.start()], inner[gap.end() :]) for gap in split.finditer(inner)]
        if found := [pair for pair in pairs if pair]:
            return found[0] if len(found) == 1 else None
    return None


def is_shape(cell: str) -> bool:
    """Tell whether the cell is a line or an area in WKT."""
    return bool(_WKT_SHAPE.match(cell))


@lru_cache(maxsize=_CACHED_CELLS)
def count_coordinates(cell: str) -> int:
    """How many coordinates a cell evidently holds, whatever its heading. A date or `12/3` holds none."""
    if is_number(cell):
        return 1
    if not any(map(str.isdigit, cell[:_LONGEST_CELL])):
        return 0
    if (angle := parse_degrees(cell)) and angle.is_evident:
        return 1
    if (pair := parse_pair(cell)) is None:
        return 0
    has_fractions = all("." in half or "," in half for half in pair[:2])
    return 2 if pair.first_axis or has_fractions or "°" in cell or cell[0] in "([" else 0


def _halves(first: str, second: str) -> Pair | None:
    """Two halves belong together if they are written alike."""
    if is_number(first) and is_number(second):
        return Pair(first, second)
    one, other = parse_degrees(first), parse_degrees(second)
    if one is None or other is None or len(one.parts) != len(other.parts):
        return None
    return Pair(first, second, one.axis) if {one.axis, other.axis} in ({None}, {"lat", "lon"}) else None
