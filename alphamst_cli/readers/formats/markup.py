"""Maps in XML: KML, also zipped as KMZ, and GPX."""

import math
import posixpath
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from urllib.parse import unquote

from alphamst_cli.readers.formats.features import FeatureList
from alphamst_cli.readers.formats.xml import XmlReader
from alphamst_cli.readers.grid import LINKS, VISIBILITY, Feature, Folder, Grid, Place, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import CONVERT_MAP, MAX_DEPTH, Origin, listed, quoted

_SHAPES = {
    "linestring": "line",
    "track": "line",
    "trk": "line",
    "rte": "line",
    "polygon": "area",
    "model": "model",
    "networklink": "network link",
}
_ROOTS = ("kml", "document", "folder", "placemark", "gpx")
_FEATURES = ("placemark", "wpt", "trk", "rte", "networklink")
_FOLDERS = ("document", "folder")
_OFF = ("0", "false")
_SAME_PLACE = 2e-5  # degrees, or about two metres
_AROUND_COMMA = re.compile(r"\s*,\s*")


def kmz_grid(content: Content, wanted: Wanted) -> Grid:
    """Read the archive's main file, and those in the archive that its network links lead to."""
    first, *unread = sorted(content.entries(".kml"), key=lambda name: (name != "doc.kml", "/" in name))
    found = FeatureList(Origin(f"{content.origin.name}, {quoted(first)}"), wanted.purpose)

    def read(name: str, folders: tuple[Folder, ...]) -> None:
        entry = Content(b"".join(content.unpack(name)), Origin(f"{content.origin.name}, {quoted(name)}"))
        _Reader(entry, found, folders, partial(follow, posixpath.dirname(name))).read()

    def follow(folder: str, address: str, folders: tuple[Folder, ...]) -> bool:
        name = posixpath.normpath(posixpath.join(folder, unquote(address)))
        if name not in unread or len(folders) > MAX_DEPTH // 10:
            return False
        unread.remove(name)
        if not found.features:  # an index has nothing that a message could point to
            found.origin = Origin(f"{content.origin.name}, {quoted(name)}")
        elif name not in found.origin.name:
            found.origin = content.origin
        read(name, folders)
        return True

    read(first, ())
    if unread:
        content.origin.warn(f"only {quoted(first)} is read, and not {listed(map(quoted, unread), 'or')}")
    return _grid(found, content)


def markup_grid(content: Content, wanted: Wanted) -> Grid:
    found = FeatureList(content.origin, wanted.purpose)
    _Reader(content, found, (), lambda *_: False).read()
    return _grid(found, content)


def _grid(found: FeatureList, content: Content) -> Grid:
    for feature in found.features:
        feature.is_hidden = feature.is_hidden or any(folder.is_hidden for folder in feature.folders)
    if any(feature.is_hidden for feature in found.features):
        for feature in found.features:
            feature.properties.setdefault(VISIBILITY, "0" if feature.is_hidden else "1")
    return found.grid(content.selectors, has_names=True)


class _Reader(XmlReader):
    def __init__(
        self,
        content: Content,
        found: FeatureList,
        folders: tuple[Folder, ...],
        follow: Callable[[str, tuple[Folder, ...]], bool],
    ) -> None:
        """`follow` reads the file at a network link's address into these folders, if it can."""
        super().__init__(content)
        # Counting tags takes a hundredth of the time of parsing them.
        self.origin.check_point_count(content.data.count(b"</Point>") + content.data.count(b"<wpt "))
        self.origin.check_point_count(content.data.count(b"</LineString>"), "lines and other features")
        self._found = found
        self._wants_lines = found.purpose == LINKS
        self._folders = folders
        self._follow = follow

        # Of the open feature:
        self._feature: Feature | None = None
        self._depth = 0
        self._places: list[Place] = []
        self._paths: list[list[Place]] = []
        self._shapes: list[str] = []
        self._line_texts: list[str] = []
        self._key = self._coordinates = self._address = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if not self.tags and tag not in _ROOTS:
            advice = CONVERT_MAP if tag == "featurecollection" else f"save the {self._found.purpose} as CSV"
            raise self.origin.error(
                f"it is XML with the root {quoted(tag)}, not KML or GPX, nor GraphML; {advice}"
            )

        if self._feature is None and tag in _FOLDERS:
            self._folders += (Folder(),)
        elif self._feature is None and tag in _FEATURES:
            self._feature = Feature(self.line, {"name": ""}, self._folders)
            self._depth = len(self.tags)
        if self._feature is None:
            return

        if tag in _SHAPES:
            is_track = self._wants_lines and tag in ("track", "trk", "rte")
            self._shapes.append("track" if is_track else _SHAPES[tag])
        elif tag in ("data", "simpledata"):
            self._key = attributes.get("name", "")
        elif tag == "wpt" and attributes.get("lon") and attributes.get("lat"):
            self._places.append((attributes["lon"].strip(), attributes["lat"].strip()))
        elif tag == "wpt":
            self._feature.flaw = "a waypoint needs the attributes lat and lon"

    def end(self, tag: str, text: str) -> None:
        feature = self._feature
        parent = self.tags[-1] if self.tags else ""
        if feature is None:
            if tag in _FOLDERS:
                self._folders = self._folders[:-1]
            elif tag == "name" and parent in _FOLDERS:
                self._folders[-1].name = text
            elif tag == VISIBILITY and parent in _FOLDERS:
                self._folders[-1].is_hidden = text in _OFF
        elif len(self.tags) == self._depth:
            self._close(feature)
        elif tag == "coordinates" and parent in ("point", "linestring"):
            self._coordinates = text
        elif tag in ("point", "linestring"):
            self._add_geometry(tag, feature)
        elif tag in ("data", "simpledata") or (tag, parent) == ("value", "data"):
            feature.properties[self._key] = feature.properties.get(self._key) or text
        elif (tag, parent) == ("color", "linestyle") and self._wants_lines:
            feature.properties.setdefault(tag, text)
        elif tag == "href" and self.tags[self._depth] == "networklink":
            self._address = text
        elif len(self.tags) == self._depth + 1:
            self._add_detail(tag, text, feature)

    def _add_detail(self, tag: str, text: str, feature: Feature) -> None:
        """A line's verdict may stand in its description, or show in its colour."""
        if tag == "name":
            feature.properties["name"] = text or feature.properties["name"]
        elif tag == VISIBILITY:
            feature.is_hidden = text in _OFF
        elif tag in ("description", "styleurl") and self._wants_lines:
            feature.properties.setdefault(tag.removesuffix("url"), text.removeprefix("#"))

    def _add_geometry(self, tag: str, feature: Feature) -> None:
        text = self._coordinates
        self._coordinates = ""
        if tag == "linestring" and not self._wants_lines:
            self._line_texts.append(text)
        elif tag == "linestring":
            self._paths.append([self._place(part, feature) for part in _AROUND_COMMA.sub(",", text).split()])
        elif tag == "point" and any(map(str.isdigit, text)):
            self._places.append(self._place(text, feature))
        elif tag == "point":
            feature.flaw = f"expected longitude,latitude[,height] but found {quoted(text)}"

    def _place(self, coordinates: str, feature: Feature) -> Place:
        numbers = [number.strip() for number in coordinates.rstrip(",").split(",")]
        if len(numbers) not in (2, 3) or any(len(number.split()) > 1 for number in numbers):
            cause = f"expected longitude,latitude[,height] but found {quoted(coordinates)}"
            raise self.origin.error(cause, feature.line)
        return numbers[0], numbers[1]

    def _close(self, feature: Feature) -> None:
        is_label = self._places and self._line_texts and not self._has_point_at_an_end()
        feature.places = () if is_label else tuple(self._places)
        feature.paths = tuple(self._paths)
        feature.shapes = ("labelled line",) if is_label else tuple(self._shapes)
        inside = (*self._folders, Folder(feature.properties["name"], feature.is_hidden))
        if not (self._address and self._follow(self._address, inside)):
            self._found.add(feature)

        self._feature = None
        self._address = ""
        for parts in (self._places, self._paths, self._shapes, self._line_texts):
            parts.clear()

    def _has_point_at_an_end(self) -> bool:
        """A site may come with its own link. A point anywhere else is there to carry the line's label."""
        paths = [_AROUND_COMMA.sub(",", text).split() for text in self._line_texts]
        ends = [corner.split(",")[:2] for path in paths for corner in path[:1] + path[-1:]]
        with suppress(ValueError):  # a bad number is refused later, with its line
            return not ends or any(
                math.dist(list(map(float, end)), list(map(float, place))) <= _SAME_PLACE
                for end in ends
                for place in self._places
            )
        return True
