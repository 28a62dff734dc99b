"""GeoJSON after RFC 7946, with the `crs` of older files, also as a sequence of features."""

import re
from typing import Any, NoReturn

from alphamst_cli.readers.formats.features import OWN_ID, FeatureList
from alphamst_cli.readers.formats.json_stream import JsonStream
from alphamst_cli.readers.grid import LINKS, Feature, Grid, Place, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import CONVERT_MAP, Origin, quoted

_SHAPES = {"LineString": "line", "MultiLineString": "line", "Polygon": "area", "MultiPolygon": "area"}
_TYPES = ("FeatureCollection", "Feature", "Point", "MultiPoint", "GeometryCollection", *_SHAPES)
_OTHER_JSON = {  # by a key of the outermost object
    "arcs": f"TopoJSON; {CONVERT_MAP}",
    "geometryType": f"Esri JSON; {CONVERT_MAP}",
    "upper_bound": "the record of a run; give the file of its points, or a map or workbook exported from it",
}
_LONG_GEOMETRY = re.compile(rb'"coordinates"[^{}"]{5000000,}')


class NotGeoJsonError(Exception):
    """The file is JSON of no format that we know by name."""


def geojson_grid(content: Content, wanted: Wanted) -> Grid:
    _check_counts(content)
    reader = _Reader(content, wanted.purpose)
    reader.read()
    if len(reader.systems) > 1:
        names = " and ".join(map(quoted, sorted(name or "CRS84" for name in reader.systems)[:2]))
        raise content.origin.error(f"it mixes the coordinate systems {names}; {CONVERT_MAP}")
    return reader.found.grid(content.selectors, next(iter(reader.systems), None))


def _check_counts(content: Content) -> None:
    """Count in the raw bytes, which takes a hundredth of the time of parsing them."""
    data = content.data
    geometries = data.count(b'"coordinates"')
    content.origin.check_point_count(min(data.count(b'"Point"'), geometries))
    content.origin.check_point_count(min(data.count(b'"LineString"'), geometries), "lines and other features")
    for geometry in _LONG_GEOMETRY.finditer(data):
        content.origin.check_point_count(data.count(b"[", *geometry.span()) - 1, "points in one geometry")


class _Reader:
    def __init__(self, content: Content, purpose: str) -> None:
        self.origin = Origin(content.origin.name, "feature")
        self.found = FeatureList(self.origin, purpose)
        self.systems: set[str | None] = set()  # those of the wanted geometries
        self._wants_lines = purpose == LINKS
        self._stream = JsonStream(content.text.whole(), content.origin)
        self._number = 0

    def read(self) -> None:
        stream = self._stream
        is_empty = True
        while stream.peek():
            for _ in stream.items() if stream.peek() == "[" else [None]:
                self._read_outermost()
                is_empty = False
        if is_empty:
            self._refuse_other_json({})

    def _read_outermost(self) -> None:
        """A collection's features are taken one by one. Its type and system may come after them."""
        stream = self._stream
        if stream.peek() != "{":
            stream.value()
            self._refuse_other_json({})

        earlier_systems = self.systems
        self.systems = set()
        item: dict[str, Any] = {}
        for key in stream.keys():  # noqa: SIM118 (it is no dict)
            if key == "features" and stream.peek() == "[":
                item[key] = []
                self._read_features(item)
            elif stream.peek() == "[" and key not in ("coordinates", "geometries"):
                item[key] = []
                for count, _ in enumerate(stream.items()):  # plain JSON has its lists here
                    self.origin.check_point_count(count, "objects in a list")
                    stream.value()
            else:
                item[key] = stream.value()

        if item.get("type") not in _TYPES:
            self._refuse_other_json(item)
        self._add_item(item, None)
        self.systems = earlier_systems | {name or _system(item, None) for name in self.systems}

    def _read_features(self, collection: dict[str, Any]) -> None:
        for _ in self._stream.items():
            item = self._stream.value()
            if isinstance(item, dict) and "attributes" in item and "type" not in item:
                self._refuse_other_json({"geometryType": None})
            if collection.get("type", "FeatureCollection") == "FeatureCollection":
                self._add_item(item, None)

    def _refuse_other_json(self, item: dict[str, Any]) -> NoReturn:
        for key, kind in _OTHER_JSON.items():
            if key in item:
                raise self.origin.error(f"it is {kind}")
        raise NotGeoJsonError

    def _add_item(self, item: Any, system: str | None) -> None:
        if isinstance(item, dict) and item.get("type") == "FeatureCollection":
            for inner in _list(item, "features", self.origin, self._number):
                self._add_item(inner, _system(item, system))
            return

        self._number += 1
        if not isinstance(item, dict):
            raise self.origin.error("it is not an object", self._number)
        feature = Feature(self._number, _properties(item))
        is_feature = "geometry" in item or item.get("type") == "Feature"
        geometry = item.get("geometry") if is_feature else item
        self.systems.update(
            add_geometry(geometry, feature, self.origin, self._wants_lines, _system(item, system))
        )
        self.found.add(feature)


def add_geometry(
    geometry: Any, feature: Feature, origin: Origin, wants_lines: bool, system: str | None = None
) -> list[str | None]:
    """Put a GeoJSON geometry into the feature, and list the coordinate systems of its wanted parts."""
    if geometry is None:
        return []
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind not in _TYPES[2:]:
        raise origin.error(f"the geometry has the unknown type {quoted(str(kind))}", feature.line)
    system = _system(geometry, system)
    if kind == "GeometryCollection":
        parts = _list(geometry, "geometries", origin, feature.line)
        return [each for part in parts for each in add_geometry(part, feature, origin, wants_lines, system)]

    if kind in ("Point", "MultiPoint"):
        coordinates = _list(geometry, "coordinates", origin, feature.line)
        positions = [coordinates] if kind == "Point" and coordinates else coordinates
        places = _path(positions)
        if len(places) < len(positions):
            feature.flaw = "a point needs two numbers: longitude and latitude"
        feature.places = [*feature.places, *places]
        return [] if wants_lines else [system]

    if geometry.get("coordinates") != [] or kind == "LineString":
        feature.shapes = [*feature.shapes, _SHAPES[kind]]
    if _SHAPES[kind] != "line" or not wants_lines:
        return []
    coordinates = _list(geometry, "coordinates", origin, feature.line)
    feature.paths = [*feature.paths, *map(_path, [coordinates] if kind == "LineString" else coordinates)]
    return [system]


def _list(item: dict[str, Any], key: str, origin: Origin, number: int) -> list[Any]:
    if not isinstance(value := item.get(key), list):
        raise origin.error(f"a {item['type']} needs a list of {key}", number or None)
    return value


def _path(positions: Any) -> list[Place]:
    """Read the positions, or none unless each position has two numbers."""
    if not isinstance(positions, list) or not all(map(_is_position, positions)):
        return []
    return [(position[0], position[1]) for position in positions]


def _is_position(position: Any) -> bool:
    return (
        isinstance(position, list)
        and len(position) >= 2
        and all(isinstance(n, str) and n for n in position[:2])
    )


def _properties(item: dict[str, Any]) -> dict[str, str]:
    given = item.get("properties")
    values = {**(given if isinstance(given, dict) else {}), OWN_ID: item.get("id")}
    return {key: as_text(value) for key, value in values.items() if isinstance(value, str | bool)}


def as_text(value: str | bool) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    # JSON can spell half a character, which no output could hold.
    return value if value.isascii() else value.encode(errors="replace").decode()


def _system(item: dict[str, Any], inherited: str | None) -> str | None:
    if (crs := item.get("crs")) is None:
        return inherited
    details = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(details, dict):
        return str(crs)
    if "code" in details:
        return f"{crs.get('type')}:{details['code']}"
    return str(details.get("name") or details.get("href") or details)
