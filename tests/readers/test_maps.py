"""GeoJSON, KML, KMZ, GPX and SteinLib, and the files that are named and refused."""

import io
import json
from zipfile import ZipFile, ZipInfo

import pytest

from alphamst_cli.readers.source import content, origin

POINT = "<Point><coordinates>{}</coordinates></Point>"


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": kind, "coordinates": coordinates},
    }


def collection(*features, crs=None):
    declared = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **declared, "features": features})


def kml(*placemarks, start=""):
    marks = "\n".join(f"<Placemark>{placemark}</Placemark>" for placemark in placemarks)
    return (
        f'{start}<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>All</name>\n{marks}</Folder></kml>'
    )


def zipped(**files):
    """Undated: the bytes go into tests' names, on which parallel workers must agree."""
    with ZipFile(packed := io.BytesIO(), "w") as archive:
        for name, text in files.items():
            archive.writestr(ZipInfo(name.replace("_", ".")), text, compress_type=8)
    return packed.getvalue()


def places(instance):
    return list(
        zip(instance.geography.longitudes.tolist(), instance.geography.latitudes.tolist(), strict=True)
    )


SQUARE = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]
A, B = feature("Point", [10.5, 59.25], name="A"), feature("Point", [10.75, 59.5, 30], name="B")
KML_A, KML_B = "<name>A</name>" + POINT.format("10.5,59.25"), "<name>B</name>" + POINT.format("10.75,59.5,30")
PLACES = [(10.5, 59.25), (10.75, 59.5)]


@pytest.mark.parametrize(
    "text",
    [
        collection(A, B, crs="urn:ogc:def:crs:OGC:1.3:CRS84"),
        collection(A, B, crs="urn:ogc:def:crs:EPSG::4326"),
        collection(A, B).encode("utf-16"),
        collection({**A, "note": "x" * 1_100_000}, B),
        collection({**A, "id": 0}, {**B, "id": 1}),
        json.dumps([A, B]),
        f"\x1e{json.dumps(A)}\n\x1e{json.dumps(B)}\n",
        kml(KML_A, KML_B, start='\n<?xml version="1.0" encoding="UTF-8"?>'),
        kml(KML_A, KML_B, start='<?xml version="1.0" encoding="UTF-16"?>').encode("utf-16"),
        kml(KML_A + "<gx:balloon/>", "<name><![CDATA[B]]></name>" + POINT.format("\n 10.75, 59.5 \n")),
        kml(KML_A + "<LookAt><longitude>1</longitude></LookAt>", KML_B)
        .replace("<Point", "<k:Point")
        .replace("</Point", "</k:Point"),
        kml(
            *(
                f'<ExtendedData><Data name="id"><value>{n}</value></Data></ExtendedData>{POINT.format(p)}'
                for n, p in (("A", "10.5,59.25"), ("B", "10.75,59.5"))
            )
        ),
        zipped(masts_KML=kml(KML_A, KML_B), icon_png="…"),
    ],
    ids=lambda text: repr(text[:30]),
)
def test_ordinary_maps(read, text):
    instance = read(text)
    assert (instance.ids, places(instance)) == (("A", "B"), PLACES)


@pytest.mark.parametrize(
    ("text", "skipped"),
    [
        (
            collection(A, feature("LineString", []), feature("MultiPolygon", [[SQUARE]]), B),
            "1 line and 1 area",
        ),
        (collection(A, B, {"type": "Feature", "geometry": None}), "1 empty feature"),
        (kml(KML_A, "<LineString><coordinates>1,2 3,4</coordinates></LineString>", KML_B), "1 line"),
        (
            kml(KML_A, KML_B).replace(
                "</Folder>", "<NetworkLink><href>more.kml</href></NetworkLink></Folder>"
            ),
            "1 network link",
        ),
        (
            '<gpx><wpt lat="59.25" lon="10.5"><name>A</name></wpt>'
            '<wpt lon="10.75" lat="59.5"><name>B</name></wpt>'
            '<trk><trkseg><trkpt lat="1" lon="2"/></trkseg></trk><rte><rtept lat="1" lon="2"/></rte></gpx>',
            "2 lines",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_other_shapes_are_skipped_with_a_note(read, text, skipped):
    with pytest.warns(UserWarning, match=f"only points are read: skipped {skipped}$"):
        instance = read(text)
    assert (instance.ids, places(instance)) == (("A", "B"), PLACES)


def test_ids_follow_the_rules_for_columns(read, refusal):
    sites = [
        feature("Point", place, uplink_id=f"U{i}", height=i, mast=f"00{i}") for i, place in enumerate(PLACES)
    ]
    assert read(collection(*sites)).ids == ("000", "001")
    assert read(collection(*sites), columns="id=uplink_id").ids == ("U0", "U1")
    assert read(collection(*sites), columns="id=").ids == (1, 2)
    assert "did you mean mast?" in refusal(collection(*sites), columns="id=masts")
    assert "can only choose the ids" in refusal(collection(*sites), columns="1,2")
    assert read(collection(*({**feature("Point", p), "id": p[0]} for p in PLACES))).ids == ("10.5", "10.75")
    assert read(collection(feature("MultiPoint", PLACES, name="A"))).ids == ("A (1)", "A (2)")


def test_repeated_names_give_numbers(read):
    with pytest.warns(UserWarning, match="numbered from 1, because 'name' is missing or repeated"):
        assert read(kml(KML_A, KML_B.replace(">B<", ">A<"))).ids == (1, 2)


def test_a_declared_encoding_is_honoured(read):
    text = kml(KML_A.replace(">A<", ">Łódź<"), start='<?xml version="1.0" encoding="ISO-8859-2"?>')
    assert read(text.encode("iso-8859-2")).ids == ("Łódź",)


@pytest.mark.parametrize(
    ("system", "position", "place"),
    [
        # A degree of the equator is 6378137 m · π / 180, and a UTM zone's meridian has the easting 500 km.
        ("EPSG:3857", [1113194.9079, 0], (10, 0)),
        ("urn:ogc:def:crs:EPSG::32633", [500_000, 0], (15, 0)),
        ("http://www.opengis.net/def/crs/EPSG/0/4258", [10.5, 59.25], (10.5, 59.25)),
    ],
)
def test_a_declared_system_is_honoured(read, system, position, place):
    assert places(read(collection(feature("Point", position), crs=system))) == [
        pytest.approx(place, abs=1e-8)
    ]
    srid = system.replace("/", ":").rpartition(":")[2]
    assert places(read(f"SRID={srid};POINT({position[0]} {position[1]})")) == [pytest.approx(place, abs=1e-8)]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (collection(A, crs="EPSG:999999"), "cannot use the coordinate system 'EPSG:999999'"),
        (collection(A, crs="EPSG:4978"), "cannot use the coordinate system 'EPSG:4978'"),
        (collection(A, crs="+proj=utm +zone=33"), "cannot use the coordinate system '+proj=utm"),
        (collection(A, {**B, "crs": "EPSG:3857"}), "mixes the coordinate systems"),
        (collection(feature("Point", [597000, 6643000])), "feature 1: the latitude 6643000 is not between"),
        (collection(A, feature("Point", [1, None])), "feature 2: a point needs two numbers"),
        (
            collection(A, feature("Point", [1, float("nan")], name="B")),
            "feature 2: the coordinate 'NaN' is not a finite",
        ),
        (collection(A, feature("Circle", [1, 2])), "feature 2: the geometry has the unknown type 'Circle'"),
        (collection(feature("Polygon", [SQUARE])), "found no points, only 1 area"),
        (collection(A, B)[:-9], "line 1: the JSON is damaged"),
        ("[[1, 2], [3, 4]]", "not GeoJSON and has no list of objects"),
        ('{"type": "Topology", "arcs": []}', "TopoJSON; convert it with GDAL"),
        ('{"a":' * 101 + "1" + "}" * 101, "nested deeper than the limit of 100"),
        ("[" * 100_000, "nested deeper than the limit of 100"),
        ("<kml>" + "<Folder>" * 100, "nested deeper than the limit of 100"),
        (kml(KML_A, POINT.format("10,5,59,25")), "line 3: expected longitude,latitude"),
        (kml(KML_A, POINT.format("10.5,59.5 11,60")), "line 3: expected longitude,latitude"),
        (kml(KML_A, KML_B)[:-4], "line 3: the XML is damaged"),
        (
            kml(KML_A.replace(">A<", ">&a;<"), start='<!DOCTYPE kml [<!ENTITY a "A">]>'),
            "declares an XML entity",
        ),
        (kml(KML_A, start='<!DOCTYPE kml SYSTEM "other.dtd">'), "refers to another file"),
        ('<gpx><wpt lat="1"/></gpx>', "a waypoint needs the attributes lat and lon"),
        ('<?xml version="1.0"?><svg/>', "XML with the root 'svg', not KML or GPX"),
        (b"\0\0\x27\x0a" + bytes(96), "its .dbf file is missing"),
        (zipped(masts_shp="", masts_dbf=""), "its .shp file is damaged"),
        (b"SQLite format 3\0" + bytes(84), "an SQLite database but no GeoPackage; convert"),
        ("33D32945 STP File\nSECTION Graph\nNodes 2\nEND", "has no coordinates"),
        ("33D32945\nSECTION Coordinates\nDDD 1 2 3 4\nEND", "three dimensions are not supported"),
        ("33D32945\nSECTION Graph\nNodes 2\nEND\nSECTION Coordinates\nDD 1 2 3", "line 3: Nodes is 2, but"),
        ("33D32945\nSECTION Coordinates\nDD 1 2 3\nEND\n" * 2, "line 6: it holds several point sets"),
    ],
    ids=lambda value: repr(value[:30]),
)
def test_refusals_name_the_cause(refusal, data, message):
    assert message in refusal(data)


def test_a_steiner_problem_is_not_solved_in_silence(read):
    text = "33d32945\nSection Terminals\nTerminals 1\nT 1\nEnd\nSection Coordinates\ndd 1 2 3\ndd 2 .5 4\nEnd"
    with pytest.warns(UserWarning, match="its terminals are ignored"):
        assert read(text).points.tolist() == [[2, 3], [0.5, 4]]


def test_the_limits_hold_for_maps(refusal, monkeypatch):
    monkeypatch.setattr(content, "MAX_BYTES", 2000)
    assert "unpacks to more than the limit" in refusal(zipped(doc_kml=kml(KML_A) + " " * 2000))
    monkeypatch.setattr(origin, "MAX_POINTS", 1)
    for text in (collection(A, B), kml(KML_A, KML_B), collection(feature("MultiPoint", PLACES))):
        assert "limit of 1 points" in refusal(text)
