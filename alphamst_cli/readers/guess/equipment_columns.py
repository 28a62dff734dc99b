"""Which column of an equipment table holds the ids, and which one each attribute."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import NamedTuple

from alphamst_cli.problem.attributes import BY_NAME, OF_SITES
from alphamst_cli.problem.errors import InputError, did_you_mean
from alphamst_cli.readers.cells.attributes import is_candidate
from alphamst_cli.readers.cells.headings import attribute_of, names_coordinates
from alphamst_cli.readers.grid import MOST_COLUMNS
from alphamst_cli.readers.guess.candidates import find_candidates
from alphamst_cli.readers.guess.ids import find_id_column
from alphamst_cli.readers.site_ids import SiteIds
from alphamst_cli.readers.source.origin import Doubt, listed, quoted
from alphamst_cli.readers.source.selectors import fold
from alphamst_cli.readers.table import Table

NAMES = [attribute.name for attribute in OF_SITES]
_SOME_NAMES = "angle, antennas, max_links or gateway, or as an option of plans is"


class EquipmentColumns(NamedTuple):
    id: int | None  # None: the rows are the numbered sites, in their order
    columns: dict[str, int]  # by attribute
    of_sites: set[int]  # the columns that give the sites' ids and places, if it is a site list too
    doubts: list[Doubt]


def parse_choice(given: object) -> dict[str, str]:
    """Read `--equipment-columns`, or the same as a mapping."""
    if given is None:
        return {}
    if isinstance(given, Mapping):
        entries = [(str(key), "=", "" if value is None else str(value)) for key, value in given.items()]
    else:
        entries = [entry.partition("=") for entry in str(given).split(",")]
    chosen: dict[str, str] = {}
    for key, sign, column in entries:
        name = fold(key).replace("-", "_")
        if not sign or name in chosen:
            advice = "name each column once, as in angle=HPBW,antennas=Radios,gateway="
            raise InputError(f"cannot read --equipment-columns {quoted(str(given))}: {advice}")
        if name not in ("id", *NAMES):
            raise InputError(
                f"--equipment-columns has no key {quoted(key)}: {did_you_mean(name, ['id', *NAMES])}"
            )
        chosen[name] = column.strip()
    return chosen


def find_equipment_columns(
    table: Table, ids: SiteIds, chosen: Mapping[str, str], is_plan: bool
) -> EquipmentColumns:
    """A column gives an attribute only if the user names it, or if its heading is a known name.

    The columns that came with plans count by their headings only in a run that shows itself to be a plan.
    """
    columns = {name: table.locate(column) for name, column in chosen.items() if column}
    if len(set(columns.values())) < len(columns):
        raise table.origin.error("--equipment-columns names one column twice")
    if table.is_export and not columns:
        cause = "it is the export of a plan, and says what that plan uses, not what the sites may have"
        raise table.origin.error(f"{cause}; give the plan's own equipment table, or use --equipment-columns")
    names = [] if table.is_export else [name for name in NAMES if name not in chosen]
    later = [name for name in names if BY_NAME[name].has_later_column]
    columns |= _by_headings(table, [name for name in names if name not in later], set(columns.values()))
    waiting = [
        i for i in table.columns if i not in columns.values() and attribute_of(table.headed(i)) in later
    ]
    if waiting and (is_plan or _has_candidate(table, columns.get("gateway"))):
        columns |= _by_headings(table, later, set(columns.values()))
        waiting = []

    id_column = columns.pop("id", None)
    if not columns and not any(name in chosen for name in NAMES):
        raise table.error(_not_yet(table, waiting) if waiting else _why_nothing(table))
    if "id" not in chosen:
        id_column = _id_column(table, {*columns.values(), *waiting}, ids)

    places = (
        {column for each in find_candidates(table)[:1] for column in (each.x, each.y)}
        if table.sample
        else set()
    )
    of_sites = places | {column for column in table.columns if table.headed(column) in ids.instance.headings}
    idle = [
        column
        for column in table.columns[:MOST_COLUMNS]
        if table.values(column)
        and column not in {id_column, *columns.values(), *of_sites, *waiting, *table.tested_columns}
    ]
    doubts = [] if chosen else _doubts(table, idle, columns)
    doubts += [Doubt(_not_yet(table, waiting), table.line)] if waiting else []
    return EquipmentColumns(id_column, columns, of_sites, doubts)


def _has_candidate(table: Table, column: int | None) -> bool:
    blocks = table.chosen_blocks()
    return column is not None and any(any(map(is_candidate, set(each.column(column)))) for each in blocks)


def _not_yet(table: Table, waiting: list[int]) -> str:
    names = listed(map(table.name, waiting))
    option = ",".join(f"{attribute_of(table.headed(i))}={table.reference(i)}" for i in waiting)
    cause = f"{names} {'is' if len(waiting) == 1 else 'are'} not used, since the run has no option of a plan"
    return f"{cause}; add one, such as --length-cost 1, or --equipment-columns {option}"


def _by_headings(table: Table, names: list[str], taken: set[int]) -> dict[str, int]:
    """Find these attributes' columns. An attribute's own name wins over its other headings."""
    columns = {}
    for name in names:
        headed = [i for i in table.columns if i not in taken and attribute_of(table.headed(i)) == name]
        headed = [i for i in headed if attribute_of(table.headed(i), own_name_only=True)] or headed
        if len(headed) > 1:
            raise table.error(
                f"two columns are headed {quoted(name)}; pick one with --equipment-columns {name}=NUMBER"
            )
        if headed:
            columns[name] = headed[0]
    return columns


def _why_nothing(table: Table) -> str:
    if table.header is None:
        return "it needs a header with `id`, and with a heading such as angle, antennas or gateway"
    cause = f"no column is headed {_SOME_NAMES}"
    hints = _misspellings(table, list(table.columns[:MOST_COLUMNS]), NAMES)
    hint = hints[0] if hints else f"{table.describe_columns()};"
    return f"{cause}; {hint} --equipment-columns names others"


def _doubts(table: Table, idle: list[int], columns: Mapping[str, int]) -> list[Doubt]:
    if not idle:
        return []
    names = listed(map(table.name, idle))
    cause = f"{names} {'is' if len(idle) == 1 else 'are'} not used for the equipment"
    hints = _misspellings(table, idle, [name for name in NAMES if name not in columns])
    option = ",".join(f"{name}={table.reference(column)}" for name, column in columns.items())
    advice = f"--equipment-columns {option} confirms this reading, and takes other columns too"
    return [Doubt(" ".join([f"{cause};", *hints, advice]), table.line)]


def _misspellings(table: Table, columns: list[int], missing: list[str]) -> list[str]:
    """A heading that is an everyday word, as `range` is, is not taken for a slip of the pen."""
    hints = []
    for column in columns:
        word = fold(table.headed(column))[:40]
        for name in get_close_matches(word, [name for name in missing if name[:1] == word[:1]], 1, 0.8):
            hints.append(f"for {table.name(column)}, did you mean {name}?")
    return hints


def _id_column(table: Table, taken: set[int], ids: SiteIds) -> int | None:
    """Take the column headed `id`, unless the sites have their ids from another, as a site list may."""
    free = [i for i in table.columns[:MOST_COLUMNS] if i not in taken]

    def hits(column: int) -> int:
        return len(set(filter(ids.is_id, table.values(column))))

    plain = next((i for i in free if fold(table.headed(i)) == "id"), None)
    usual, _ = find_id_column(table, taken)
    named = [i for i in free if hits(i) and not table.is_numeric(i)]
    same = [i for i in free if table.headed(i) and (table.headed(i),) == ids.instance.headings[:1]]
    candidates = [i for i in (*same, plain, usual, *named) if i is not None]

    best = max(map(hits, candidates), default=0)
    if best:
        return next(i for i in candidates if 2 * hits(i) > best)

    is_site_list = table.grid.map or (table.header and names_coordinates(table.header.cells))
    if not table.sample or (is_site_list and plain is None and _has_the_numbered_sites(table, ids)):
        return None
    if not candidates:
        raise table.error("no column is headed `id`, or holds the ids of the sites")
    return candidates[0]


def _has_the_numbered_sites(table: Table, ids: SiteIds) -> bool:
    if table.grid.map:
        count = sum(len(feature.places) for feature in table.grid.map.features)
    else:
        count = sum(len(block.rows) for block in table.blocks())
    return count == len(ids.names) and all(map(str.isdecimal, ids.names))
