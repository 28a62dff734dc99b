"""The words of column headings, and what a heading says about its column."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from alphamst_cli.problem.attributes import OF_SITES
from alphamst_cli.problem.kinds import Kind, Price
from alphamst_cli.readers.cells.degrees import HEMISPHERES, MARKS
from alphamst_cli.readers.cells.numbers import count_numbers, is_number

PLANE, EARTH = ("x", "y"), ("lon", "lat")
USUAL, RARER, QUALIFIED = range(3)  # ranks: `lat`, `Breite` and `stop_lat`; the lowest wins

# For each meaning its usual words, and after the bar the rarer ones. A word may have several meanings.
_WORDS = {
    "x": "x xcoord easting east rechtswert | e ost oost øst est este leste ostwert w west westing oeste",
    "y": "y ycoord northing north hochwert | n nord noord norte nordwert s south southing sur",
    "z": "z zcoord",
    "lon": "lon long lng longitude longitud längengrad | longitudine laengengrad länge laenge lengte "
    "lengtegraad lengdegrad længdegrad długość dlugosc délka pituusaste boylam bujur долгота "
    "经度 經度 経度 东经 경도",
    "lat": "lat latitude latitud breitengrad | latitudine lattitude breite breedte breedtegraad breddegrad "
    "szerokość szerokosc šířka leveysaste enlem lintang широта 纬度 緯度 北纬 위도",
    "place": "coordinates coordinate coords coord position pos location loc point geometry geom wkt gps geo "
    "geopoint koordinaten coordonnées coordenadas xy",
    # The parts and units of a coordinate.
    "degrees": "° deg degs degree degrees dd grad grados graus gradi degrés | d g dg",
    "minutes": "' min mins minute minutes minuten minutos minuti primi | m mm mn",
    "seconds": '" sec secs second seconds sek sekunden seg segundos secondi secondes | s ss sc',
    "hemisphere": "ns ew hem hemi hemis hemisphere hemisferio | quadrant cardinal dir direction ref sign h",
    "sexagesimal": "dms ddm ddmm dddmm ddmmss dddmmss mmss gms",
    "radians": "rad radian radians",
    "length": "m km cm mm ft feet meter meters metre metres mi miles utm",
    "earth": "wgs 4326",
    "filler": "coord coords coordinate coordinates pos position point site utm gps wgs 84 m km dd deg degree "
    "degrees ° | decimal dec in of",
    "count": "count number no nr pcs max maximum per site yes y n true false 0 1 x",
    # What tells the points apart; then what names another point, a set of points, or a quantity.
    "id": "id identifier | fid oid uid uuid key serial",
    "name": "name label site node station city code number no nr index | nome nom nombre naam navn namn "
    "nazwa bezeichnung title callsign call sign 名称 название",
    "site": "mast tower gateway sensor mote stop antenna pole turbine point place location standort",
    "another": "uplink upstream downlink downstream parent next previous prev peer neighbour neighbor to via "
    "backhaul linked connected nearest partner",
    "owner": "operator owner provider carrier vendor customer feeder link hub target "
    "network group cluster region district county state country zone type class category model",
    "measure": "z height hgt alt altitude elev elevation depth höhe hoehe hauteur altura altezza hoogte agl "
    "asl amsl m ft km power dbm frequency freq mhz azimuth bearing tilt range radius gain cost weight demand "
    "capacity population count year date time",
}
_RANKS = {
    meaning: {word.casefold(): rank for rank, group in enumerate(words.split("|")) for word in group.split()}
    for meaning, words in _WORDS.items()
}
_KNOWN = {*HEMISPHERES, *(word for words in _RANKS.values() for word in words)}
_EARTH_WORDS = "|".join(sorted([*_RANKS["lon"], *_RANKS["lat"]], key=len, reverse=True))
_AROUND_EARTH_WORD = re.compile(f"(.*?)({_EARTH_WORDS})(.*)")
_WORD = re.compile(r"[^\W\d_]+|\d+|[°'\"]")
_BRACKETS = re.compile(r"[(\[][^()\[\]]*[)\]]")
_CURRENCIES = "eur euro euros usd gbp chf cad aud nzd jpy cny inr brl mxn zar sek nok dkk pln".split()  # noqa: SIM905
_LONGEST_HEADING = 100
_METRES = {
    **{
        "km": 1000.0,
        "cm": 0.01,
        "mm": 0.001,
        "ft": 0.3048,
        "feet": 0.3048,
        "mi": 1609.344,
        "miles": 1609.344,
    },
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0),
}


@dataclass(frozen=True)
class Heading:
    text: str
    words: tuple[str, ...]  # all of them
    outer: tuple[str, ...]  # those outside brackets
    core: str  # the outer words without fillers, joined: `x` for `X_coord (m)`
    is_glued: bool  # words were found inside another, as in `Sitelat`, which may be chance

    def has(self, *meanings: str, rank: int = RARER) -> bool:
        """Tell whether a word of at most this rank has one of the meanings."""
        return any(_RANKS[m].get(word, QUALIFIED) <= rank for m in meanings for word in self.words)

    def rank(self, meaning: str) -> int:
        return _RANKS[meaning].get(self.core, QUALIFIED)

    def has_only(self, *meanings: str) -> bool:
        """Tell whether every word has one of the meanings, is a filler or names a hemisphere."""
        return not _without(self.words, (*meanings, "filler"))

    @property
    def stem(self) -> tuple[str, ...]:
        """What the two headings of a pair share: `stop` in `stop_lat` and `stop_lon`."""
        return _without(self.outer, (*PLANE, *EARTH, "filler"))

    @property
    def axes(self) -> list[str]:
        """Latitude and longitude, or else x and y, in the order in which it names them."""
        for pair in (EARTH, PLANE):
            # In `X (north)`, the word outside the brackets counts.
            words = self.words if pair == EARTH else self.outer
            if axes := [axis for word in words for axis in pair if word in _RANKS[axis]]:
                return list(dict.fromkeys(axes))
        return []

    def names(self, axis: str) -> bool:
        """Tell whether this may be the heading of that one coordinate."""
        return self.rank(axis) < QUALIFIED or self.axes == [axis]


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    plain = unicodedata.normalize("NFKC", text.translate(MARKS)) if len(text) <= _LONGEST_HEADING else ""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold().replace("''", '"')
    words, outer = _WORD.findall(spaced), _WORD.findall(_BRACKETS.sub(" ", spaced))
    core = "".join([word for word in outer if _RANKS["filler"].get(word) != USUAL] or outer)
    pieces = _pieces(words)
    return Heading(text, pieces, _pieces(outer), core, len(pieces) > len(words))


def attribute_of(text: str, own_name_only: bool = False) -> str:
    """Name the attribute that a heading stands for, as `Max. links` and `Angle (°)` do; else nothing.

    The heading must be a known name, with nothing after it but a unit.
    """
    heading = read_heading(text)
    for attribute in OF_SITES:
        for name in (attribute.name, *(() if own_name_only else attribute.headings)):
            for end in range(1, len(heading.outer) + 1):
                is_named = "".join(heading.outer[:end]) == name.replace("_", "")
                is_last = end == len(heading.outer)
                if is_named and all(_is_unit(word, attribute.kind, is_last) for word in heading.words[end:]):
                    return attribute.name
    return ""


def _is_unit(word: str, kind: Kind, may_be_count: bool) -> bool:
    if isinstance(kind, Price):  # a unit of length would change what the cells mean
        return word == "in" or word in _CURRENCIES
    meanings = ("radians", "count") if may_be_count else ("radians",)
    return word in ("°", "deg", "degree", "degrees", "in", "m") or any(
        word in _RANKS[each] for each in meanings
    )


def length_unit(heading: Heading) -> tuple[str, float] | None:
    """Give the unit of length that a heading names, with its size in metres."""
    return next(((word, _METRES[word]) for word in heading.words if word in _METRES), None)


def names_coordinates(cells: Sequence[str]) -> bool:
    """Tell whether a row is a header beyond doubt: two of its cells differ only in naming the two axes."""
    headings = [read_heading(cell) for cell in cells if not is_number(cell)]
    for pair in (EARTH, PLANE):
        sides = [[heading for heading in headings if heading.names(axis)] for axis in pair]
        if pair == PLANE:
            # North Hill and East Hill may be cells of a point.
            rank = USUAL if count_numbers(cells) else QUALIFIED
            sides = [
                [heading for heading in side if heading.has(axis, rank=USUAL) and heading.rank(axis) <= rank]
                for side, axis in zip(sides, pair, strict=True)
            ]
        if {heading.stem for heading in sides[0]} & {heading.stem for heading in sides[1]}:
            return True
    return False


def _without(words: Sequence[str], meanings: Sequence[str]) -> tuple[str, ...]:
    return tuple(w for w in words if w not in HEMISPHERES and not any(w in _RANKS[m] for m in meanings))


def _pieces(words: Sequence[str]) -> tuple[str, ...]:
    return tuple(piece for word in words if word for piece in _unglued(word))


def _unglued(word: str) -> tuple[str, ...]:
    """`sitelat`, `latlng`, `xpos` and `moteid` are two words each."""
    if word in _KNOWN:
        return (word,)
    for cut in range(len(word) - 1, 0, -1):
        if len(word) > 3 and word[:cut] in _KNOWN and word[cut:] in _KNOWN:
            return word[:cut], word[cut:]
    if (match := _AROUND_EARTH_WORD.fullmatch(word)) and (not match[1] or not match[3] or match[3] in _KNOWN):
        return (*_pieces([match[1]]), match[2], *_pieces([match[3]]))
    return (word,)
