"""A tree as KML 2.2, with a folder each for sites, links, wedges and forbidden links.

It is written as text, a placemark at a time: a tree of elements takes ten times the file's size in memory.
"""

import html
import io
import textwrap
from collections.abc import Iterator
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import numpy as np
import shapely

from alphamst_cli.exports.colours import TREE_COLOURS
from alphamst_cli.exports.features import Feature, map_layers
from alphamst_cli.exports.looks import Look
from alphamst_cli.problem.outcome import Outcome
from alphamst_cli.text import printable

# Colours are opacity, blue, green, red. Links are white, to show on aerial pictures.
_STYLES = {
    "site": {"LabelStyle": {"scale": "0.8"}},
    "gateway": {"IconStyle": {"scale": "1.8"}, "LabelStyle": {"scale": "1.2"}},
    "relay": {"IconStyle": {"scale": "1.1"}, "LabelStyle": {"scale": "0.8"}},
    "client": {"IconStyle": {"scale": "0.5"}, "LabelStyle": {"scale": "0"}},
    "left_out": {"IconStyle": {"color": "ff2828d6", "scale": "1.1"}, "LabelStyle": {"scale": "0.8"}},
    "unused": {"IconStyle": {"color": "80808080", "scale": "0.35"}, "LabelStyle": {"scale": "0"}},
    "backbone": {"LineStyle": {"color": "ffffffff", "width": "4.5"}},
    "client_link": {"LineStyle": {"color": "ffffffff", "width": "1"}},
    "link": {"LineStyle": {"color": "ffffffff", "width": "2.5"}},
    "wedge": {"LineStyle": {"color": "b03ba2f4"}, "PolyStyle": {"color": "403ba2f4"}},
    "forbidden_link": {"LineStyle": {"color": "c02828d6", "width": "1.5"}},
}
_LEGEND = (
    "The largest pins are gateways, the middle ones relays, and the small ones clients. Red pins are sites "
    "that are left out, and grey ones have no demand and are not used. Thick lines are the backbone."
)
_TYPES = {str: "string", int: "int"}
_HIDDEN_AT_FIRST = "wedge"  # in a town, a roof lies under dozens of them
_UNTICKED = "<visibility>0</visibility>"


def kml_file(outcome: Outcome) -> bytes:
    file = io.BytesIO()
    for line in _lines(outcome):
        file.write(f"{line}\n".encode())
    return file.getvalue()


def kmz_file(outcome: Outcome) -> bytes:
    file = io.BytesIO()
    with ZipFile(file, "w") as archive:
        # A fixed date, so that one plan always gives the same bytes.
        archive.writestr(ZipInfo("doc.kml"), kml_file(outcome), ZIP_DEFLATED, compresslevel=3)
    return file.getvalue()


def _lines(outcome: Outcome) -> Iterator[str]:
    layers = {kind: features for kind, features in map_layers(outcome).items() if features}
    yield "<?xml version='1.0' encoding='UTF-8'?>"
    yield '<kml xmlns="http://www.opengis.net/kml/2.2">'
    yield f"<Document><name>{_escaped(outcome.instance.name)}</name>"
    if outcome.plan:
        yield _element("description", _LEGEND)

    styled = {_style_id(kind, feature): (kind, feature) for kind in layers for feature in layers[kind]}
    yield from (_style(kind, feature) for kind, feature in styled.values())
    yield from (_schema(kind, features) for kind, features in layers.items())

    for kind, features in layers.items():
        yield f"<Folder><name>{kind}s</name>{_UNTICKED * (kind == _HIDDEN_AT_FIRST)}"
        yield from (_placemark(kind, feature) for feature in features)
        yield "</Folder>"
    yield "</Document>\n</kml>"


def _style_name(kind: str, look: Look | None) -> str:
    return kind if look is None else look.name.lower()


def _style_id(kind: str, feature: Feature) -> str:
    name = _style_name(kind, feature.look)
    return name if feature.colour is None else f"{name}-{feature.colour}"


def _style(kind: str, feature: Feature) -> str:
    """Write the style of all features that look like this one."""
    parts = dict(_STYLES[_style_name(kind, feature.look)])
    if feature.colour is not None:
        red, green, blue = textwrap.wrap(TREE_COLOURS[feature.colour].light.removeprefix("#"), 2)
        part = "IconStyle" if kind == "site" else "LineStyle"
        others = {tag: text for tag, text in parts.pop(part, {}).items() if tag != "color"}
        parts = {part: {"color": f"ff{blue}{green}{red}", **others}, **parts}  # KML fixes their order
    parts["BalloonStyle"] = {"text": "$[description]"}  # the usual one shows the name and values as HTML

    elements = (
        _element(part, "".join(_element(tag, text) for tag, text in settings.items()))
        for part, settings in parts.items()
    )
    return f'<Style id="{_style_id(kind, feature)}">{"".join(elements)}</Style>'


def _schema(kind: str, features: list[Feature]) -> str:
    fields = []
    for key in features[0].values:
        values = (feature.values[key] for feature in features)
        example = next((value for value in values if value is not None), "")
        fields.append(f'<SimpleField name="{key}" type="{_TYPES.get(type(example), "double")}"/>')
    return f'<Schema name="{kind}s" id="{kind}s">{"".join(fields)}</Schema>'


def _placemark(kind: str, feature: Feature) -> str:
    values = {key: value for key, value in feature.values.items() if value is not None}
    data = (f'<SimpleData name="{key}">{_escaped(value)}</SimpleData>' for key, value in values.items())
    parts = [
        _element("name", _escaped(feature.name)),
        _UNTICKED * (kind == _HIDDEN_AT_FIRST),  # Google Earth goes by each placemark, not by its folder
        _element("description", _escaped("<br>".join(map(_balloon_line, values.items())))),
        _element("styleUrl", f"#{_style_id(kind, feature)}"),
        f'<ExtendedData><SchemaData schemaUrl="#{kind}s">{"".join(data)}</SchemaData></ExtendedData>',
        _shape(feature.shape),
    ]
    return _element("Placemark", "".join(parts))


def _balloon_line(item: tuple[str, object]) -> str:
    key, value = item
    return f"{key}: {format(value, '.1f') if isinstance(value, float) else html.escape(str(value))}"


def _shape(shape: shapely.Geometry) -> str:
    tag = shape.geom_type
    if tag.startswith("Multi"):
        return _element("MultiGeometry", "".join(map(_shape, shape.geoms)))

    corners = shapely.get_coordinates(shape.exterior if tag == "Polygon" else shape).tolist()
    content = _element("coordinates", " ".join(f"{_degrees(x)},{_degrees(y)}" for x, y in corners))
    if tag == "Polygon":
        content = _element("outerBoundaryIs", _element("LinearRing", content))
    follows_ground = "" if tag == "Point" else _element("tessellate", "1")
    return _element(tag, follows_ground + content)


def _degrees(value: float) -> str:
    """Write all digits and no exponent, which some viewers cannot read."""
    return repr(value) if abs(value) >= 1e-4 else np.format_float_positional(value, trim="-")


def _element(tag: str, content: str) -> str:
    return f"<{tag}>{content}</{tag}>"


def _escaped(value: object) -> str:
    return html.escape(printable(value, keep="\t\n"), quote=False) if isinstance(value, str) else str(value)
