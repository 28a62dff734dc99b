"""What `--columns` asks for."""

import shlex
from dataclasses import dataclass

from alphamst_cli.problem.errors import InputError
from alphamst_cli.readers.cells.headings import EARTH, PLANE, QUALIFIED, read_heading
from alphamst_cli.readers.source.origin import quoted


@dataclass(frozen=True)
class ColumnChoice:
    """Each column is a heading, or a number from 1. Whatever is left out, the table has to tell."""

    coordinates: tuple[str, ...] = ()  # two, in the order given
    axes: tuple[str, ...] = ()  # x, y, lon or lat for each of them
    id: str | None = None  # empty: number the points

    @classmethod
    def parse(cls, text: str | None) -> "ColumnChoice":
        """Read `X,Y`, `ID,X,Y` or entries with roles, as in `id=1,lat=2,lon=3`."""
        if text is None:
            return cls()
        entries = [entry.strip() for entry in text.split(",")] if isinstance(text, str) else []
        by_role = {_role(key): value.strip() for key, _, value in (e.partition("=") for e in entries)}
        if not any("=" in entry for entry in entries):
            if len(entries) in (2, 3) and all(entries[-2:]):
                return cls(tuple(entries[-2:]), id=entries[0] if len(entries) == 3 else None)
        elif len(by_role) == len(entries) and all("=" in entry for entry in entries):
            id_column = by_role.pop("id", None)
            if set(by_role) in (set(PLANE), set(EARTH), set()) and all(by_role.values()):
                return cls(tuple(by_role.values()), tuple(by_role), id_column)
        raise InputError(
            f"cannot read --columns {quoted(str(text))}: give headings or numbers, "
            "like east,north or 1,3,4 (id, x, y) or id=1,lat=2,lon=3"
        )


def id_option(heading: str) -> str:
    return f"--columns {shlex.quote(f'id={heading}')}"


def _role(key: str) -> str:
    heading = read_heading(key)
    roles = [role for role in (*PLANE, *EARTH, "id") if heading.rank(role) < QUALIFIED]
    return roles[0] if roles else "id" if heading.outer[-1:] == ("id",) else ""
