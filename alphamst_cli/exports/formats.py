"""The formats of an export, chosen by the file's suffix."""

import warnings
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from alphamst_cli.files import write_atomically
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.outcome import Outcome


class Format(NamedTuple):
    module: str  # imported on use, since maps need libraries that CSV does not
    function: str  # from an `Outcome` to the file's bytes
    is_map: bool = False


FORMATS = {
    ".csv": Format("spreadsheets", "csv_file"),
    ".xlsx": Format("spreadsheets", "workbook_file"),
    ".geojson": Format("geojson", "geojson_file", is_map=True),
    ".kml": Format("kml", "kml_file", is_map=True),
    ".kmz": Format("kml", "kmz_file", is_map=True),
}
_PLAIN_TEXT = ("", ".txt", ".dat", ".out")
_MODELS = (".mps", ".lp")
# CSV under one of these names would open in nothing.
_OTHER_FORMATS = (
    *(".xls", ".xlsm", ".xlsb", ".ods", ".parquet", ".json", ".xml", ".html", ".zip", ".gz"),
    *(".gpx", ".shp", ".gpkg", ".gml", ".topojson", ".dxf", ".svg", ".png", ".jpg", ".pdf"),
    *(".tex", ".md", ".docx", ".yaml", ".yml", ".graphml", ".dot", ".tsp", ".proof", *_MODELS),
)
_CHOICES = ", ".join(FORMATS)


def check_export(instance: Instance, path: Path) -> Format:
    """The format for this file, if it can hold these points. A suffix that names no format means CSV."""
    suffix = path.suffix.lower()
    if suffix in _OTHER_FORMATS:
        hint = "; `alphamst model` writes an integer program" if suffix in _MODELS else ""
        raise InputError(f"cannot export {path.name!r}: {suffix} is not one of the formats {_CHOICES}{hint}")
    chosen = FORMATS.get(suffix, FORMATS[".csv"])
    if chosen.is_map and instance.geography is None:
        raise InputError(
            f"cannot export {path.name!r}: the points of {instance.name} lie in a plane, and a map needs "
            "latitude and longitude. Export .csv or .xlsx; or, if they are degrees, read them as such "
            "with --columns lat=COLUMN,lon=COLUMN; or name their system, as in --crs EPSG:32632"
        )
    return chosen


def export(outcome: Outcome, path: Path) -> None:
    chosen = check_export(outcome.instance, path)
    write = getattr(import_module(f"{__package__}.{chosen.module}"), chosen.function)
    write_atomically(path, write(outcome))
    if path.suffix.lower() not in (*FORMATS, *_PLAIN_TEXT):
        warnings.warn(f"{path.name!r} holds CSV, since it ends in none of {_CHOICES}", stacklevel=3)
