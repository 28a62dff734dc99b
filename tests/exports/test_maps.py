"""Maps are measured against geodesics on WGS 84, which the exports do not use."""

import html
import json
import math
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from pyproj import Geod
from pytest import approx

from alphamst_cli import InputError, Instance, load_instance
from tests.support.sites import AWKWARD_IDS, OSLO, on_earth, spanned

EARTH = Geod(ellps="WGS84")
KML = {"": "http://www.opengis.net/kml/2.2"}
PLACES = {
    "Oslo": OSLO,
    "south-west": [(-70.1, -33.4), (-70.2, -33.5), (-70.3, -33.3)],
    "null island": [(-0.00001, 0.00002), (0.01, -0.01)],
    "far apart": [(5, 70), (20, 70)],
    "across the antimeridian": [(179.9, -16.8), (-179.95, -16.7), (179.8, -16.6), (-179.7, -16.9)],
    "on the antimeridian": [(179.9, 10), (180, 10.1), (180, 10.2), (-179.9, 10.25)],
    "around the north pole": [(10, 89.9), (130, 89.8), (-100, 89.85)],
    "over the north pole": [(0, 89.9), (180, 89.9)],
    "at the south pole": [(0, -90), (166, -89.9), (-120, -89.7)],
    "at the north pole": [(0, 90), (-90, 89.5)],
}


def geojson_layers(result, folder):
    result.export(folder / "tree.geojson")
    collection = json.loads((folder / "tree.geojson").read_bytes())
    assert set(collection) == {"type", "features"}
    layers = {"site": [], "link": [], "wedge": []}
    for feature in collection["features"]:
        values = feature["properties"]
        layers[values.pop("kind")].append((values, shapely.geometry.shape(feature["geometry"])))
    return layers


def kml_placemarks(result, folder):
    result.export(folder / "tree.kml")
    folders = ElementTree.parse(folder / "tree.kml").iterfind("Document/Folder", KML)
    return {each.findtext("name", namespaces=KML): each.findall("Placemark", KML) for each in folders}


@pytest.mark.parametrize("places", PLACES.values(), ids=PLACES)
def test_links_join_their_sites_the_short_way(places, tmp_path):
    layers = geojson_layers(spanned(on_earth(places)), tmp_path)
    assert [(site.x % 360, site.y) for _, site in layers["site"]] == [
        approx((longitude % 360, latitude), abs=1e-9) for longitude, latitude in places
    ]
    assert len(layers["link"]) == len(places) - 1
    for values, line in layers["link"]:
        start, end = places[int(values["from"])], places[int(values["to"])]
        forward, back, metres = EARTH.inv(*start, *end)
        assert EARTH.geometry_length(line) == approx(metres, rel=1e-5)
        assert values["length"] == approx(metres, rel=2e-3)
        assert math.remainder(values["bearing_deg"] - forward, 360) == approx(0, abs=0.1)
        assert math.remainder(values["back_bearing_deg"] - back, 360) == approx(0, abs=0.1)
        for part in shapely.get_parts(line):
            longitudes, latitudes = shapely.get_coordinates(part).T
            assert np.abs(longitudes).max() <= 180
            assert np.abs(np.diff(longitudes[np.abs(latitudes) < 90])).max(initial=0) <= 180


@pytest.mark.parametrize("degrees", [None, 270, 359.9, 360])
@pytest.mark.parametrize("places", PLACES.values(), ids=PLACES)
def test_a_wedge_has_the_area_of_its_sector_and_holds_its_neighbours(places, degrees, tmp_path):
    result = spanned(on_earth(places), degrees)
    layers = geojson_layers(result, tmp_path)
    for antenna, (_, wedge) in zip(result.antennas, layers["wedge"], strict=True):
        assert wedge.is_valid and shapely.box(-180, -90, 180, 90).covers(wedge)
        # The area is negative for a clockwise ring.
        area = sum(EARTH.geometry_area_perimeter(part)[0] for part in shapely.get_parts(wedge))
        assert area == approx(result.alpha / 2 * antenna.range**2, rel=0.01)
        assert all(part.exterior.is_ccw and not part.interiors for part in shapely.get_parts(wedge))
        for neighbour in (layers["site"][j][1] for j in antenna.neighbours):
            east = shapely.Point(neighbour.x + 360, neighbour.y)  # -180 is also 180
            assert abs(neighbour.y) == 90 or wedge.intersects(neighbour) or wedge.intersects(east)


def test_a_short_link_is_its_two_sites(tmp_path):
    ((values, line),) = geojson_layers(spanned(on_earth(OSLO[:2], ["a", "b"])), tmp_path)["link"]
    assert (values["name"], list(line.coords)) == ("a – b", OSLO[:2])


def test_a_lone_site_is_a_point_and_no_more(tmp_path):
    result = spanned(on_earth(OSLO[:1]), 90)
    assert [len(layer) for layer in geojson_layers(result, tmp_path).values()] == [1, 0, 0]
    assert list(kml_placemarks(result, tmp_path)) == ["sites"]


@pytest.mark.parametrize("name", ["Oslo", "null island", "across the antimeridian", "at the south pole"])
def test_kml_has_the_shapes_of_geojson(name, tmp_path):
    result = spanned(on_earth(PLACES[name]))
    placemarks = kml_placemarks(result, tmp_path)
    for kind, features in geojson_layers(result, tmp_path).items():
        for placemark, (_, shape) in zip(placemarks[f"{kind}s"], features, strict=True):
            texts = [element.text for element in placemark.iterfind(".//coordinates", KML)]
            assert not any("e" in text for text in texts)
            assert [[list(map(float, place.split(","))) for place in text.split()] for text in texts] == [
                shapely.get_coordinates(part).tolist() for part in shapely.get_parts(shape)
            ]


@pytest.mark.parametrize("ids", [AWKWARD_IDS, [5, 4, 3, 2, -1]])
def test_ids_stay_text_as_written(ids, tmp_path):
    result, texts = spanned(on_earth(OSLO, ids, name="<a>\a")), list(map(str, ids))
    layers = geojson_layers(result, tmp_path)
    assert [(values["id"], values["name"]) for values, _ in layers["site"]] == [(t, t) for t in texts]
    assert {values[end] for values, _ in layers["link"] for end in ("from", "to")} == set(texts)
    for text, site in zip(texts, kml_placemarks(result, tmp_path)["sites"], strict=True):
        assert site.findtext("name", namespaces=KML) == text
        balloon = site.findtext("description", namespaces=KML).split("<br>")
        assert "<" not in "".join(balloon) and html.unescape(balloon[0]) == f"id: {text}"


def test_kml_spells_out_what_xml_cannot_hold(tmp_path):
    sites = kml_placemarks(spanned(on_earth(OSLO[:2], ["bell\a", "two\nlines"])), tmp_path)["sites"]
    assert [site.findtext("name", namespaces=KML) for site in sites] == [r"bell\x07", "two\nlines"]


@pytest.mark.parametrize("name", ["tree.geojson", "tree.KML"])
def test_points_in_a_plane_have_no_map(name, tmp_path):
    with pytest.raises(InputError, match="lie in a plane, and a map needs latitude and longitude"):
        spanned(Instance(OSLO)).export(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("projection", ["+proj=nonsense", "+proj=ortho +R=1"])
def test_a_damaged_projection_is_refused(projection, tmp_path):
    sites = on_earth(OSLO)
    damaged = Instance(sites.points, geography=replace(sites.geography, projection=projection))
    with pytest.raises(InputError, match="the run's projection"):
        spanned(damaged).export(tmp_path / "tree.kml")


@pytest.mark.parametrize("name", ["tree.geojson", "tree.kml"])
@pytest.mark.parametrize(
    ("places", "ids"),
    [
        (OSLO, AWKWARD_IDS),
        (OSLO, [50, 4, 30, 2, -1]),
        (OSLO[:1], ["alone"]),
        (PLACES["on the antimeridian"], None),
        (PLACES["at the south pole"], ["1.0", "1e3", "2020-01-01"]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*skipped")
def test_a_map_reads_back_as_the_same_sites(places, ids, name, tmp_path):
    sites = on_earth(places, ids)
    spanned(sites).export(tmp_path / name)
    read = load_instance(tmp_path / name)
    assert (read.ids, read.coordinates_hash) == (sites.ids, sites.coordinates_hash)
    assert read.geography.projection == sites.geography.projection


def test_wedges_start_hidden_and_a_kmz_holds_the_same_map(tmp_path):
    result = spanned(on_earth(OSLO))
    shown = {
        name: {placemark.findtext("visibility", "1", KML) for placemark in placemarks}
        for name, placemarks in kml_placemarks(result, tmp_path).items()
    }
    assert shown == {"sites": {"1"}, "links": {"1"}, "wedges": {"0"}}
    result.export(tmp_path / "tree.kmz")
    with zipfile.ZipFile(tmp_path / "tree.kmz") as archive:
        assert archive.read("doc.kml") == (tmp_path / "tree.kml").read_bytes()
