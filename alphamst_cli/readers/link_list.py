"""From the ends of links, as ids, to row numbers."""

from collections.abc import Callable, Sequence

import numpy as np

from alphamst_cli.arrays import BoolArray, IntArray
from alphamst_cli.problem.rules import RowRules, is_among, no_links
from alphamst_cli.readers.site_ids import UNKNOWN, SiteIds
from alphamst_cli.readers.source.origin import Origin, Skipped, quoted


class LinkList:
    """Collects the links of one file, many at a time."""

    def __init__(self, ids: SiteIds, origin: Origin, rule: str, skip_missing: bool) -> None:
        self._ids = ids
        self._origin = origin
        self._rule = rule
        self._skip_missing = skip_missing
        self._skipped = Skipped(origin, "link", "with an unknown id")
        self._has_known_id = False
        self._first_unknown: tuple[str, int] | None = None  # the cause and its line
        self._links = [no_links()]
        self._rejected = [no_links()]
        self._notes: dict[str, tuple[str, int, int]] = {}  # the first link, its line, and how many there are

    def add(
        self,
        lines: Sequence[int],
        sides: Sequence[Sequence[str]],
        explain: Callable[[int], str] = lambda _: "",
    ) -> None:
        """`sides` has the first ends and the second ends.

        `explain` gets the position of a link with an unknown id. It may raise, or give advice.
        """
        ends = np.column_stack([self._ids.indices(side) for side in sides])
        is_known = (ends != UNKNOWN).all(axis=1)
        self._has_known_id |= bool((ends != UNKNOWN).any())
        self._skip_unknown(np.flatnonzero(~is_known), lines, sides, explain)

        if self._rule == "require":
            for at in np.flatnonzero(is_known & (ends[:, 0] == ends[:, 1]))[:1]:
                cause = f"a link from {quoted(sides[0][at])} to itself cannot be required"
                raise self._origin.error(cause, lines[at])

        n = self._ids.instance.n
        rows = self._ids.rows[ends]
        is_inside = is_known & (rows >= 0).all(axis=1)
        is_link = is_inside & (rows[:, 0] != rows[:, 1])
        self._links.append(rows[is_link])

        outside = f"to a point that is not among the {n:,} that are read"
        notes: dict[str, BoolArray] = {
            f"is skipped, since it leads {outside}": is_known & ~is_inside,
            "is skipped, since its ends are one point": is_inside & ~is_link,
            "now ends at the point that its end was merged into": is_link & (ends >= n).any(axis=1),
        }
        for note, applies in notes.items():
            for at in np.flatnonzero(applies)[:1]:
                name = f"{quoted(sides[0][at])} – {quoted(sides[1][at])}"
                first, line, count = self._notes.get(note, (name, lines[at], 0))
                self._notes[note] = first, line, count + int(applies.sum())

    def reject(self, sides: Sequence[Sequence[str]]) -> None:
        """Note the rows that a selector leaves out: one may be the way back of a link that counts."""
        if self._rule != "forbid":
            ends = np.column_stack([self._ids.indices(side) for side in sides])
            rows = self._ids.rows[ends[(ends != UNKNOWN).all(axis=1)]]
            self._rejected.append(rows[(rows >= 0).all(axis=1)])

    def finish(self) -> IntArray:
        """Give the warnings about the links, and return these without repeats."""
        if self._first_unknown and not self._has_known_id:
            cause, line = self._first_unknown
            raise self._origin.error(f"{cause}; nor is any other id of these links known", line)

        self._skipped.warn()
        for note, (name, line, count) in self._notes.items():
            others = f" (one of {count:,} such links)" if count > 1 else ""
            self._origin.warn(f"the link {name} {note}{others}", line)

        links = np.concatenate(self._links)
        self._links.clear()
        self._warn_of_one_way_links(links)
        return RowRules(forbidden=links).forbidden

    def _skip_unknown(
        self,
        positions: IntArray,
        lines: Sequence[int],
        sides: Sequence[Sequence[str]],
        explain: Callable[[int], str],
    ) -> None:
        for done, at in enumerate(positions.tolist()):
            if not self._skipped.has_room:
                self._skipped.count += len(positions) - done
                return

            advice = explain(at)
            cell = next(side[at] for side in sides if not self._ids.is_id(side[at]))
            self._skipped.add(f"{quoted(sides[0][at])} – {quoted(sides[1][at])}", lines[at])
            if self._first_unknown is not None:
                continue

            cause = "a link needs two ids, each in a cell of its own, and one is missing"
            cause = self._ids.why_unknown(cell) if cell else cause
            self._first_unknown = cause + advice, lines[at]
            if not self._skip_missing:
                would_help = self._has_known_id and not advice and not self._ids.other_column(cell)
                advice = "; --skip-missing skips such links" if would_help else advice
                raise self._origin.error(cause + advice, lines[at])

    def _warn_of_one_way_links(self, links: IntArray) -> None:
        """A survey may give the two directions of a pair different verdicts."""
        rejected = np.concatenate(self._rejected)
        if not len(rejected):
            return

        disputed = []
        for way in (np.less, np.greater):
            there = RowRules(forbidden=links[way(links[:, 0], links[:, 1])]).forbidden
            back = RowRules(forbidden=links[way(links[:, 1], links[:, 0])]).forbidden
            refused = rejected[way(rejected[:, 1], rejected[:, 0])]
            refused = refused[is_among(there, *refused.T) & ~is_among(back, *refused.T)]
            disputed.append(refused)

        pairs = RowRules(forbidden=np.concatenate(disputed)).forbidden
        if len(pairs):
            first, second = (quoted(self._ids.names[row]) for row in pairs[0])
            others = f" (one of {len(pairs):,} such links)" if len(pairs) > 1 else ""
            cause = f"the link {first} – {second} counts, although only one of its two directions is selected"
            self._origin.warn(f"{cause}{others}; to be safe, also give the other rows to --forbid")
