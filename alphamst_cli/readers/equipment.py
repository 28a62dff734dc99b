"""From `Equipment`, with sites by id, to the same by row number."""

from collections import ChainMap, Counter
from collections.abc import Iterable, Iterator, Mapping
from numbers import Real
from os import PathLike
from typing import Any, NamedTuple

import numpy as np

from alphamst_cli.problem.attributes import BY_NAME, WITH_OPTIONS, Equipment
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.errors import InputError, did_you_mean
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.kinds import NO_LIMIT, PriceAsLength
from alphamst_cli.problem.plan import check_features
from alphamst_cli.readers.cells.attributes import NO_COLUMN, Notation, is_candidate, parse_value
from alphamst_cli.readers.cells.numbers import Quantities
from alphamst_cli.readers.census import Census
from alphamst_cli.readers.formats.frame import is_frame
from alphamst_cli.readers.grid import Row
from alphamst_cli.readers.guess.equipment_columns import (
    NAMES,
    EquipmentColumns,
    find_equipment_columns,
    parse_choice,
)
from alphamst_cli.readers.guess.header import search_for_equipment
from alphamst_cli.readers.opening import Readable, open_table, tell
from alphamst_cli.readers.site_ids import UNKNOWN, SiteIds
from alphamst_cli.readers.source.name import PLAIN_READING, Reading
from alphamst_cli.readers.source.origin import Origin, Skipped, listed, quoted
from alphamst_cli.readers.table import Table
from alphamst_cli.text import counted

Values = dict[str, Any]  # by attribute, without the empty ones


class _Entry(NamedTuple):
    """What a row or an item says about one site."""

    line: int | None
    id: str
    values: Values


class _Context(NamedTuple):
    """What it takes to read a site's values."""

    ids: SiteIds
    reading: Reading
    length_cost: float

    def parse(self, name: str, value: object, notation: Notation = NO_COLUMN) -> Values:
        """Read one value. The word `candidate` in place of a gateway's yes or no gives another attribute."""
        if name == "gateway" and is_candidate(value):
            return {"gateway": False, "candidate": True}
        parsed = parse_value(name, value, self.ids.instance.geography is not None, notation)
        return _in_money({name: parsed}, self.length_cost)


def read_equipment(
    equipment: Equipment, instance: Instance, alpha: float, reading: Reading = PLAIN_READING
) -> RowEquipment:
    if not isinstance(equipment, Equipment):
        raise InputError(
            f"equipment must be an Equipment, as in Equipment(antennas=3); got a {type(equipment).__name__}"
        )
    on_earth = instance.geography is not None
    given = {each: getattr(equipment, each.key) for each in WITH_OPTIONS}
    for_all = {
        each.name: each.kind.parse(value, each.name, on_earth)
        for each, value in given.items()
        if not each.is_listed and (value is not None or not each.is_of_plans)
    }
    length_cost = for_all.get("length_cost", 1.0)
    read = RowEquipment.uniform(instance.n, alpha, _in_money(for_all, length_cost))

    marks = {each.name: _listed_ids(value, each.key) for each, value in given.items() if each.is_listed}
    by_row: dict[int, Values] = {}
    if equipment.sites is not None or equipment.columns is not None or any(marks.values()):
        ids = SiteIds(instance)
        by_row = _read_sites(equipment, _Context(ids, reading, length_cost))
        for name, marked in marks.items():
            for point_id in marked:
                by_row.setdefault(_row_of(point_id, name, ids), {})[name] = True

    read = _with_own_values(read, by_row)
    if read.is_plan:
        check_features(read)
    return read


def _with_own_values(usual: RowEquipment, by_row: dict[int, Values]) -> RowEquipment:
    own: dict[str, np.ndarray] = {}
    for row, values in by_row.items():
        # A word on the gateway settles whether the site is a candidate.
        settled = {"candidate": False} | values if "gateway" in values else values
        for name, value in settled.items():
            if name not in own:
                own[name] = usual.values[name].copy()
            own[name][row] = value

    if "candidate" in own:
        own["candidate"] &= ~own.get("gateway", usual.is_gateway)
    if "sectors" in own:  # like antennas, they are 1 where nothing is said
        own["sectors"][own["sectors"] == NO_LIMIT] = 1
    return usual.with_values(**own)


def _in_money(values: Values, length_cost: float) -> Values:
    """Multiply the prices that were written as lengths by the length cost, and drop the empty values."""
    in_money = {name: value for name, value in values.items() if value is not None}
    for name, value in values.items():
        if isinstance(value, PriceAsLength) and not length_cost:
            what = f"the {name.replace('_', ' ')} is written as a length, but the length cost is 0"
            raise InputError(f"{what}; give it as a plain price")
        if isinstance(value, PriceAsLength):
            in_money[name] = BY_NAME[name].kind.parse(value * length_cost, name, False)
    return in_money


def _listed_ids(given: object, key: str) -> list[str]:
    """A bare id is a list of one."""
    if given is None:
        return []
    items = list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]
    for item in items:
        if isinstance(item, bool) or not isinstance(item, str | Real):
            raise InputError(f'{key} takes ids of sites, as in {key}=["Mill", 7]; got {item!r}')
    return list(map(str, items))


def _row_of(point_id: str, name: str, ids: SiteIds) -> int:
    index = ids.index(point_id)
    if index == UNKNOWN:
        is_list = "," in point_id and all(map(ids.is_id, point_id.split(",")))
        cause = f"{quoted(point_id)} is a list; give {BY_NAME[name].option} once for each" if is_list else ""
        raise InputError(f"unknown {name}: {cause or ids.why_unknown(point_id)}")
    if ids.rows[index] < 0:
        raise InputError(
            f"the {name} {quoted(point_id)} is not among the {ids.instance.n:,} points that are read"
        )
    return int(ids.rows[index])


def _read_sites(equipment: Equipment, context: _Context) -> dict[int, Values]:
    """Read the values of single sites, by row number."""
    sites, chosen = equipment.sites, parse_choice(equipment.columns)
    if is_frame(sites) or isinstance(sites, str | PathLike):
        return _read_table(sites, chosen, context, equipment.has_option_of_plans)
    if chosen:
        raise InputError("--equipment-columns names the columns of a table: give that to --equipment")
    if sites is None:
        return {}
    if not isinstance(sites, Mapping):
        raise InputError(
            "sites must be the path of a table, a data frame, or a mapping from ids to values, "
            f'as in {{"Mill": {{"antennas": 3}}}}; got a {type(sites).__name__}'
        )
    origin = Origin("the equipment's sites")
    return _by_row(_mapping_entries(sites, origin, context), origin, context.ids, context.reading)


def _read_table(
    source: Readable, chosen: Mapping[str, str], context: _Context, is_plan: bool
) -> dict[int, Values]:
    ids = context.ids
    with open_table(source, search_for_equipment(ids, chosen), "the data frame of equipment") as table:
        if table.header is None and not table.sample:
            raise table.origin.error("it is empty")
        table.refuse_ends()
        plan = find_equipment_columns(table, ids, chosen, is_plan)
        used = {*plan.columns.values(), *(() if plan.id is None else [plan.id])}
        # The other columns of a site list were looked at with the sites.
        is_site_list = plan.of_sites - used or (table.grid.is_file and table.grid.header)
        census = Census(table, used | plan.of_sites, excused=table.columns if is_site_list else ())
        values = _by_row(_table_entries(table, plan, context, census), table.origin, ids, context.reading)

    origin = table.origin
    origin.warn_of(plan.doubts)
    if not census.count:
        origin.warn("it holds no site")
    if table.second_header:
        origin.warn("the header is repeated here, and the rows below it count too", table.second_header)
    if ids.instance.n > 1 and sum(bool(own.get("gateway")) for own in values.values()) == ids.instance.n:
        origin.warn(
            "it makes every site a gateway; if it does not mean that, add --equipment-columns gateway="
        )
    origin.warn_of(census.doubts())

    sources = [f"{name} from {table.name(column)}" for name, column in plan.columns.items()]
    count = counted(sum(map(bool, values.values())), "site")
    if table.grid.is_file:
        tell(origin, f"the equipment of {count}{'; ' * bool(sources)}{listed(sources)}{census.unused()}")
    return values


def _table_entries(
    table: Table, plan: EquipmentColumns, context: _Context, census: Census
) -> Iterator[_Entry]:
    notations = {name: _notation(table, column) for name, column in plan.columns.items()}
    numbers = iter(sorted(context.ids.names, key=int) if plan.id is None and table.sample else ())
    for block, is_chosen in table.marked_blocks():
        table.check_width(block)
        census.add(block.where(is_chosen))
        for row, chosen in zip(block, is_chosen, strict=True):
            if plan.id is not None:
                names = [row.cell(plan.id)]
            elif row.feature is not None:
                names = [str(row.feature.number + part) for part in range(len(row.feature.places))]
            else:
                names = [next(numbers, "")]
            if chosen:
                values = _row_values(row, table, plan, context, notations)
                yield from (_Entry(row.line, name, values) for name in names)


def _notation(table: Table, column: int) -> Notation:
    numbers = Quantities(table.values(column), table.grid.separator == ";", unit="")
    return Notation(table.heading(column).has("radians"), numbers)


def _row_values(
    row: Row, table: Table, plan: EquipmentColumns, context: _Context, notations: dict[str, Notation]
) -> Values:
    values: Values = {}
    for name, column in plan.columns.items():
        try:
            values |= context.parse(name, row.cell(column), notations[name])
        except InputError as error:
            advice = f"if {table.name(column)} means something else, add --equipment-columns {name}="
            raise table.origin.error(f"{error}; {advice}", row.line) from None
    return values


def _mapping_entries(sites: Mapping[Any, Any], origin: Origin, context: _Context) -> Iterator[_Entry]:
    for point_id, given in sites.items():
        where = f"for {quoted(str(point_id))}"
        if not isinstance(given, Mapping):
            raise origin.error(f'{where}, expected a mapping such as {{"antennas": 3}}; got {given!r}')
        for key in given:
            if key not in NAMES:
                raise origin.error(f"{where}, there is no key {key!r}: {did_you_mean(str(key), NAMES)}")
        try:
            parsed = [context.parse(key, value) for key, value in given.items()]
        except InputError as error:
            raise origin.error(f"{where}, {error}") from None
        yield _Entry(None, str(point_id), dict(ChainMap(*parsed)))


def _by_row(entries: Iterable[_Entry], origin: Origin, ids: SiteIds, reading: Reading) -> dict[int, Values]:
    """The rows of one site, and of the points that were merged into it, fill each other's empty cells."""
    skipped = Skipped(origin, "row", "with an unknown id")
    by_index: dict[int, _Entry] = {}
    row_counts: Counter[int] = Counter()
    for entry in entries:
        index = ids.index(entry.id)
        if index != UNKNOWN:
            by_index[index] = _joined(by_index.get(index, entry), entry, origin)
            row_counts[int(ids.rows[index])] += 1
        elif not entry.id and not entry.values:
            continue
        elif reading.skip_missing:
            skipped.add(quoted(entry.id), entry.line)
        elif ids.other_column(entry.id):
            raise origin.error(ids.why_unknown(entry.id), entry.line)
        else:
            cause = ids.why_unknown(entry.id) if entry.id else "the id is missing"
            raise origin.error(f"{cause}; --skip-missing skips such rows", entry.line)
    skipped.warn()

    by_row: dict[int, Values] = {}
    lost_gateways, overruled = [], []
    for index, entry in sorted(by_index.items()):  # a point comes before those that were merged into it
        if (row := int(ids.rows[index])) < 0:
            lost_gateways += [quoted(entry.id)] if entry.values.get("gateway") else []
            continue
        marks = {name: True for name, value in entry.values.items() if value is True}
        by_row[row] = entry.values | by_row.get(row, {}) | marks
        if any(by_row[row][name] != value for name, value in entry.values.items() if value is not False):
            overruled.append(quoted(entry.id))

    several = [
        quoted(ids.names[row])
        for row in by_row
        if row_counts[row] > 1 and not {"antennas", "sectors"} & set(by_row[row])
    ]
    for names, cause in (
        (lost_gateways, "these gateways are not among the points that are read: {}"),
        (overruled, "merged points take the values of the point that was kept, not those of {}"),
        (several, "rows are not counted as antennas; give their number in a column `antennas` for {}"),
    ):
        if names:
            origin.warn(cause.format(listed(names)))
    return by_row


def _joined(first: _Entry, entry: _Entry, origin: Origin) -> _Entry:
    for name, value in entry.values.items():
        if first.values.get(name, value) != value:
            where = "" if first.line is None else f" in {origin.unit} {first.line}"
            raise origin.error(
                f"{quoted(entry.id)} is already given{where}, with another value for {name}", entry.line
            )
    return first._replace(values=entry.values | first.values)
