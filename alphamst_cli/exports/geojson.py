"""A tree as GeoJSON, after RFC 7946."""

import json

from shapely.geometry import mapping

from alphamst_cli.exports.colours import LEFT_OUT_COLOUR, TREE_COLOURS, UNUSED_COLOUR
from alphamst_cli.exports.features import Feature, map_layers
from alphamst_cli.exports.looks import Look
from alphamst_cli.problem.outcome import Outcome

_STYLES: dict[Look | None, dict[str, object]] = {
    Look.GATEWAY: {"marker-symbol": "star", "marker-size": "large"},
    Look.RELAY: {"marker-symbol": "square", "marker-size": "medium"},
    Look.CLIENT: {"marker-size": "small"},
    Look.LEFT_OUT: {"marker-symbol": "cross", "marker-size": "medium", "marker-color": LEFT_OUT_COLOUR},
    Look.UNUSED: {"marker-size": "small", "marker-color": UNUSED_COLOUR},
    Look.BACKBONE: {"stroke-width": 4},
    Look.CLIENT_LINK: {"stroke-width": 1},
}


def geojson_file(outcome: Outcome) -> bytes:
    """A feature a line. Viewers draw in order, so the sites come last."""
    features = (
        {"type": "Feature", "properties": _properties(kind, feature), "geometry": mapping(feature.shape)}
        for kind, layer in reversed(map_layers(outcome).items())
        for feature in layer
    )
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False, allow_nan=False) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n'.encode(errors="backslashreplace")


def _properties(kind: str, feature: Feature) -> dict[str, object]:
    """Colours and symbols follow the simplestyle convention, which web maps know."""
    properties = {"kind": kind, "name": feature.name, **feature.values}
    if feature.colour is not None:
        properties["marker-color" if kind == "site" else "stroke"] = TREE_COLOURS[feature.colour].dark
    return properties | _STYLES.get(feature.look, {})
