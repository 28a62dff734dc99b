"""Made-up records, and ways to read a report of them."""

import hashlib
import math
from functools import cache

import pytest

from alphamst_cli.api.result import Result
from alphamst_cli.problem.angle import parse_angle
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.outcome import Status
from alphamst_cli.readers.bundled import BENCHMARK_SIZES
from alphamst_cli.readers.load import load_instance
from alphamst_cli.records.record import Record
from alphamst_cli.reports import frame
from alphamst_cli.reports.report import build_report

HOSTILE = "<script>&_%$=1+1[red]"

# The corners of a 4 × 3 rectangle. Two short sides and a long one weigh 10 and turn by right angles.
RECTANGLE = Instance([(0, 0), (4, 0), (4, 3), (0, 3)], name="rectangle", ids=["a", "b", "c", "d"])


@pytest.fixture(autouse=True, scope="module")
def trusting_made_up_records():
    """Those of `run` have numbers, but neither points nor a tree, so the report cannot check them."""
    check = frame._checked

    def unless_made_up(record, path):
        is_made_up = not (
            record.coordinates or record.edges or record.trace or record.rules or record.equipment
        )
        return (None, []) if is_made_up else check(record, path)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(frame, "_checked", unless_made_up)
        yield


def run(points, algorithm, status="optimal", seconds=1.0, upper=100.0, lower=None, alpha="pi/3", **other):
    """The numbers of a run without its tree. `points` names the point set, and stands for its coordinates."""
    fields = {
        "format": 1,
        "instance": points,
        "n": 10,
        "alpha": parse_angle(alpha),
        "algorithm": algorithm,
        "status": status,
        "upper_bound": upper,
        "lower_bound": upper if lower is None and status == "optimal" else lower,
        "cpu_seconds": seconds,
        "nodes": 1,
        "time_limit": 60,
        "seed": 0,
        "coordinates_hash": hashlib.sha256(points.encode()).hexdigest(),
        "cpu_model": "Abacus",
        "edges": [],
    }
    return Record(**fields | other)


def stopped(points, algorithm, upper=110.0, lower=90.0, **other):
    return run(points, algorithm, "time_limit", 60.5, upper, lower, **other)


def bound(points, formulation, value, seconds=1.0, status="optimal", **other):
    return run(points, None, status, seconds, None, value, formulation=formulation, **other)


def elbow(name="elbow", ids=("a", "b", "c"), scale=1, geography=None, algorithm="layered"):
    """A whole record: the path (4, 0), (0, 0), (0, 3) at a right angle, of weight 7."""
    instance = Instance([(4 * scale, 0), (0, 0), (0, 3 * scale)], name=name, ids=ids, geography=geography)
    bounds = {"upper_bound": 7.0 * scale, "lower_bound": 7.0 * scale}
    result = Result(instance, math.pi / 2, Status.OPTIMAL, algorithm, tree=((0, 1), (1, 2)), **bounds)
    return Record.from_outcome(result)


def rectangle_result():
    tree = ((0, 1), (0, 3), (1, 2))
    return Result(RECTANGLE, math.pi / 2, Status.OPTIMAL, "bcfx", None, 60.0, 0, 10.0, 10.0, tree, 1.0)


def rectangle_record(status="optimal", **changes):
    return Record.from_outcome(rectangle_result()).model_copy(update=changes | {"status": Status(status)})


@cache
def benchmark_graphs():
    """For each of the 39 graphs, the arguments of `run` that name it."""
    graphs = [load_instance(name, n) for name, sizes in BENCHMARK_SIZES.items() for n in sizes]
    return [{"points": g.name, "n": g.n, "coordinates_hash": g.coordinates_hash} for g in graphs]


def full_house(points="a", **other):
    """Records that fill every table."""
    algorithms = ("bcfx", "bcfxy", "bcfxy*", "bcfx++", "layered")
    values = {"fx": 80, "fxy*": 90, "fx+": 90, "fx++": 92, "layered": 99}
    return [
        *(run(points, name, seconds=5 - place, **other) for place, name in enumerate(algorithms)),
        *(stopped(points, name, **other | {"alpha": "pi/4"}) for name in algorithms),
        *(bound(points, name, value, **other) for name, value in values.items()),
    ]


def full_house_on_the_benchmark():
    return full_house(**benchmark_graphs()[0])


def save(folder, records):
    folder.mkdir(parents=True, exist_ok=True)
    for number, record in enumerate(records, start=len(list(folder.iterdir()))):
        (folder / f"{number:04}.json").write_text(record.to_json(), encoding="utf-8")
    return folder


def report_of(folder, records, shows_all=False):
    return build_report([save(folder / "sweep", records)], shows_all)


def table_of(section, key):
    return next(table for table in section.tables if table.key == key)


def values(table, row=0):
    return {key: cell.value for key, cell in table.rows[row].cells.items()}


def texts(table, row=0):
    return {column.key: column.text(table.rows[row].cells[column.key]) for column in table.columns}
