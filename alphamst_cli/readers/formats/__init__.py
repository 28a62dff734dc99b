"""The formats of files, and the one place that picks among them. The content decides, and not the name."""

import re
from dataclasses import replace
from pkgutil import resolve_name

from alphamst_cli.readers.grid import SITES, Grid, Wanted
from alphamst_cli.readers.source.content import Content
from alphamst_cli.readers.source.origin import CONVERT_MAP
from alphamst_cli.readers.source.selectors import spelled

# A format that is read is named by its function here, which is imported on use. Other text says what it is.
_BY_BYTES = {
    rb"\0\0\x27\x0a\0\0\0\0": "gis:shapefile_grid",
    rb"SQLite format 3\0.{52}GP": "gis:geopackage_grid",
    rb"SQLite format 3\0": f"an SQLite database but no GeoPackage; {CONVERT_MAP}",
    rb"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as plain .xlsx or CSV",
    rb"%PDF-": "a PDF; save the table as CSV",
    rb"fgb\x03fgb": f"a FlatGeobuf file; {CONVERT_MAP}",
    rb"\0\0\0.\n\tOSMHeader": f"an OpenStreetMap file; {CONVERT_MAP} points",
    rb"PAR1\x15": "a Parquet file; save the table as CSV",
    rb"BZh91AY": "packed with bzip2; unpack it first",
    rb"\xfd7zXZ": "packed with xz; unpack it first",
    rb"\x1f\x8b": "packed with gzip twice; unpack it first",
}
_BY_ENTRY = {
    ".shp": "gis:archive_grid",
    ".kml": "markup:kmz_grid",
    "xl/workbook.xml": "workbook:sheet_grid",
    ".gpkg": "gis:archive_grid",
    "meta-inf/manifest.xml": "an OpenDocument file (.ods); open it, and save it as .xlsx or CSV",
}
_OTHER_ARCHIVE = (
    "a zip archive but no .xlsx workbook, KMZ or shapefile; unpack it, or save it as .xlsx or CSV"
)
_BY_TEXT = {
    r'\{\s*["}]|\[\s*[\[{"\]]': "json_lists:json_grid",
    r"(?s)(?:<[?!].*?)?<(?:\w+:)?graphml\b": "graphml:graphml_grid",
    r"(?s)(?:<[?!][^<>]*>\s*)*<osm\b": f"an OpenStreetMap file (.osm); {CONVERT_MAP} points",
    r"<(?:[?!]|(?:\w+:)?(?:kml|gpx|document|folder|placemark|html|gexf)\b|[^<>]*xmlns)": "markup:markup_grid",
    r"(?s)33D32945|(?:.*\n)?section coordinates\s+dd": "steinlib:steinlib_grid",
    r'(?:strict\s+)?(?:di)?graph\b[\w "]*\s*\{': "a Graphviz file, {unread}",
    r"(?:(?:creator|version)\b.*\s+){0,2}graph\s+\[": "a GML file, {unread}",
    r"\*(?:vertices\s+\d|network\b)": "a Pajek file, {unread}",
}


def grid_of_file(content: Content, wanted: Wanted) -> Grid:
    found = _format_of(content)
    if " " in found:
        unread = f"which is not read; save the {wanted.purpose} as CSV"
        raise content.origin.error(f"it is {found.format(unread=unread)}")
    grid = resolve_name(f"{__name__}.{found}")(content, wanted)
    if grid.standard and wanted.purpose != SITES:
        raise content.origin.error(
            f"a {grid.standard} file is read for its points only; give the {wanted.purpose} as a table"
        )
    for selector in content.selectors if grid.standard else ():
        raise content.origin.error(
            f"{spelled(selector)} is for tables and maps, and this is a {grid.standard} file"
        )
    return grid if content.is_archive or found.startswith("gis:") else replace(grid, text=content.text)


def _format_of(content: Content) -> str:
    from alphamst_cli.readers.formats.tsplib import is_tsplib

    for signature, found in _BY_BYTES.items():
        if re.match(signature, content.data[:100], re.DOTALL):
            return found
    if content.is_archive:
        return next((found for ending, found in _BY_ENTRY.items() if content.entries(ending)), _OTHER_ARCHIVE)
    start = content.text.start()
    for pattern, found in _BY_TEXT.items():
        if re.match(pattern, start, re.IGNORECASE):
            return found
    return "tsplib:tsplib_grid" if is_tsplib(content.text) else "delimited:text_grid"
