"""A report as CSV: a row for each run, a row for each instance, or its tables."""

import pandas as pd

from alphamst_cli.problem.angle import format_angle
from alphamst_cli.reports.formats.file_names import FileNames, stem_of
from alphamst_cli.reports.report import Report
from alphamst_cli.reports.table import Table
from alphamst_cli.reports.tables.by_instance import CONDITIONS
from alphamst_cli.text import csv_text

_RUN_COLUMNS = (
    *("sweep", "instance", "n", "alpha", "angle", "algorithm", "formulation", "time_limit", "seed", "status"),
    *("upper_bound", "lower_bound", "gap_percent", "root_bound", "cpu_seconds", "nodes"),
    *("cpu_model", "message", "coordinates_hash", "file"),
)
_INSTANCE_COLUMNS = (
    *("instance", "n", "alpha", "angle", "status", "upper_bound", "lower_bound", "gap_percent"),
    *("coordinates_hash", "tree_file", "bound_file"),
)
_OPTIONAL_COLUMNS = (
    "rules_hash",
    "gap_limit",
    "equipment_hash",
    "conditions",
    "use",
    "parameters",
    "separators",
    "code_hash",
)


def runs_csv(report: Report) -> str:
    frame = report.frame.sort_values(["sweep", "instance", "n", "alpha", "is_bound", "method", "seed"])
    frame = frame.assign(
        algorithm=frame["name"].mask(frame["is_bound"]),
        formulation=frame["name"].where(frame["is_bound"]),
    )
    return _frame_csv(frame, _RUN_COLUMNS)


def instances_csv(report: Report) -> str:
    """Each instance's lightest tree and highest bound, over all sweeps."""
    known = report.known.sort_values(["label", "n", "alpha"])
    return _frame_csv(known.rename(columns={"label": "instance"}), _INSTANCE_COLUMNS)


def table_csv(table: Table) -> str:
    """Unrounded. The runs behind a cell and the paper's figure get columns of their own."""
    columns: dict[str, list[object]] = {}
    for column in sorted(table.columns, key=lambda column: column.is_last_in_csv):
        cells = [row.cells[column.key] for row in table.rows]
        columns[column.key] = [cell.value for cell in cells]
        if column.key == "angle":
            columns["angle"] = ["total" if row.alpha is None else _typable(row.alpha) for row in table.rows]
        if column == CONDITIONS:
            columns[column.key] = [_plain(str(cell.value)) for cell in cells]
        if table.has_runs(column):
            columns[f"{column.key}:runs"] = [
                cell.runs or (0 if cell.value is None else row.cells["instances"].value)
                for row, cell in zip(table.rows, cells, strict=True)
            ]
        if table.has_paper(column):
            columns[f"{column.key}:paper"] = [cell.paper for cell in cells]
    return csv_text([list(columns), *zip(*columns.values(), strict=True)])


def all_files(report: Report) -> dict[str, str]:
    """Give the files' names and contents."""
    files = {"runs.csv": runs_csv(report), "instances.csv": instances_csv(report)}
    files |= {f"{table.key}.csv": table_csv(table) for table in report.tables_of_all_sweeps()}
    names = FileNames(*files)
    for section in report.sections:
        for table in section.tables:
            files[names.claim(stem_of(section.sweep, table.key), ".csv")] = table_csv(table)
    return files


def _frame_csv(frame: pd.DataFrame, columns: tuple[str, ...]) -> str:
    """Optional columns appear only where some record has a value for them."""
    frame = frame.assign(conditions=frame["conditions"].map(lambda conditions: _plain(conditions.words)))
    columns += tuple(key for key in _OPTIONAL_COLUMNS if key in frame and frame[key].any())
    angles = {alpha: _typable(alpha) for alpha in set(frame["alpha"])}
    cells = frame.assign(angle=frame["alpha"].map(angles))[list(columns)].astype(object)
    return csv_text([columns, *cells.where(cells.notna(), None).to_numpy().tolist()])


def _plain(words: str) -> str:
    """Our own signs in ASCII. Else the file would get a byte order mark, which some readers take for text."""
    return words.replace("–", "-").replace("°", "deg")


def _typable(alpha: float) -> str:
    """Write an angle as `--alpha` takes it, in ASCII."""
    return format_angle(alpha).replace("π", "pi").replace("°", "deg")
