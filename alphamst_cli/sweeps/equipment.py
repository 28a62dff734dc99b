"""The equipment that a config asks for. Lists of numbers stand for all their combinations."""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from alphamst_cli.files import as_path
from alphamst_cli.problem.attributes import WITH_OPTIONS, Attribute, Equipment
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.kinds import Label
from alphamst_cli.readers.bundled import or_example
from alphamst_cli.readers.equipment import read_equipment
from alphamst_cli.readers.source.name import Reading
from alphamst_cli.solvers.catalogue import Method
from alphamst_cli.sweeps.yaml_values import Parsed, Value, parse_switch

ByAngle = dict[float, RowEquipment]  # without the angles at which it is plain

EQUIPMENT_KEYS = (*(attribute.key for attribute in WITH_OPTIONS), "equipment", "equipment_columns")


def equipment_choices(options: dict[str, Value], on_earth: bool) -> list[Equipment]:
    """List the combinations. Without any of the keys there is one, which is plain."""
    given = {
        each.key: _values(each, options[each.key], on_earth) for each in WITH_OPTIONS if each.key in options
    }
    table = _table_path(options["equipment"]) if "equipment" in options else None
    columns = _columns(options["equipment_columns"]) if "equipment_columns" in options else None
    return [
        Equipment(**dict(zip(given, values, strict=True)), sites=table, columns=columns)
        for values in product(*given.values())
    ]


def equipment_by_angle(
    equipment: Equipment,
    instance: Instance,
    alphas: tuple[float, ...],
    methods: tuple[Method, ...],
    reading: Reading,
) -> ByAngle:
    """A site without an angle of its own takes the run's, so each angle has its own equipment."""
    read = {alpha: read_equipment(equipment, instance, alpha, reading) for alpha in alphas}
    for rows, method in product(read.values(), methods):
        method.check_supports(rows.in_use)
    return {alpha: rows for alpha, rows in read.items() if rows.in_use}


def choices(values: Value, parser: Callable[[str], Parsed]) -> list[Parsed]:
    """Read a number, or a list of them without its repeats."""
    if not values.as_list():
        raise values.error("the list is empty: give a value, or leave the key out")
    return list(dict.fromkeys(value.parse(parser) for value in values.as_list()))


def _values(attribute: Attribute, values: Value, on_earth: bool) -> list[Any]:
    if attribute.is_listed:
        return [[point_id.text() for point_id in values.as_list()]]
    if isinstance(attribute.kind, Label):
        return [values.parse(partial(_value, attribute, on_earth))]
    if not attribute.kind.is_number:
        return [values.parse(parse_switch)]
    return choices(values, partial(_value, attribute, on_earth))


def _value(attribute: Attribute, on_earth: bool, text: str) -> Any:
    kind = attribute.kind
    return kind.plain(kind.parse(kind.from_text(text), attribute.name, on_earth))


def _table_path(file: Value) -> str:
    if not file.is_single:
        raise file.error("`equipment` is the path of one table; keys such as `antennas` stand beside it")
    folder = file.path.parent
    return str(folder / file.parse(lambda name: as_path(or_example(name, folder))))


def _columns(columns: Value) -> str | dict[str, str]:
    if columns.is_mapping:
        return {key.text(): "" if value.is_empty else value.text() for key, value in columns.pairs()}
    return ",".join(entry.text() for entry in columns.as_list())
