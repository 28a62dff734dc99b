"""All that a reading leaves aside or might: unused columns and features, hidden rows, and several folders.

An unused column may hold a verdict or a status. It is suspect if it has few distinct values, or numbers of
both signs. That needs no vocabulary, so it works in any language; a known heading can only clear numbers.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import NamedTuple

from alphamst_cli.readers.cells.headings import EARTH, PLANE, USUAL, read_heading
from alphamst_cli.readers.cells.numbers import split_unit
from alphamst_cli.readers.grid import MOST_COLUMNS, SAMPLE_ROWS, VISIBILITY, Block
from alphamst_cli.readers.source.origin import Doubt, listed, quoted, tallied
from alphamst_cli.readers.source.selectors import fold, spelled
from alphamst_cli.readers.table import Table
from alphamst_cli.text import counted, shortened

_MOST_NAMED = 30
_FEW = 10  # distinct values
_MOST_SPELLINGS = 4 * _FEW
_MOST_COLUMNS_SHOWN = 3
_MOST_VALUES_SHOWN = 4
_LONGEST_VALUE = 80
_NEGATIVE = re.compile(r"\n[-−][0.,]*[1-9]")
_POSITIVE = re.compile(r"\n\+?[0.,]*[1-9]")
_FLAG = re.compile(r"[-+−]?[0-2](?:[.,]0+)?")
_MARKS = ("x", "X", "*", "1", "✓", "✔")
_WHOLE = re.compile(r"[-+−]?[0-9]+(?:[.,]0+)?")


class _Suspect(NamedTuple):
    is_measure: bool  # numbers that are more than a flag, and so the less likely verdict
    column: int
    choices: str  # the selectors, with their counts


class _Tally:
    """Counts the values of one column."""

    def __init__(self) -> None:
        self.counts: Counter[str] | None = Counter()  # None: too many values
        self.is_numeric: bool | None = None  # None: nothing seen yet
        self.commonest = ""  # of the first values
        self.commonest_count = 0
        self.negatives = 0
        self.has_positive = False

    def add(self, cells: list[str]) -> None:
        if self.counts is not None:
            self.counts.update(cells)
            filled = (pair for pair in self.counts.most_common(2) if pair[0])
            self.commonest, self.commonest_count = next(filled, ("", 0))
            if len(self.counts) > _MOST_SPELLINGS:
                self.counts = None
        elif not self.is_numeric:
            self.commonest_count += cells.count(self.commonest)

        if self.is_numeric is None and any(cells):
            first = list(dict.fromkeys(filter(None, cells)))[:SAMPLE_ROWS]
            self.is_numeric = 2 * sum(split_unit(cell) is not None for cell in first) > len(first)

        if self.is_numeric:
            text = "\n" + "\n".join(cells)
            self.negatives += len(_NEGATIVE.findall(text)) if "-" in text or "−" in text else 0
            self.has_positive = self.has_positive or bool(_POSITIVE.search(text))

    def values(self) -> Counter[str]:
        """Count each value in its commonest spelling. There are none if there were too many."""
        spellings: dict[str, str] = {}
        values: Counter[str] = Counter()
        for cell, count in (self.counts or Counter()).most_common():
            values[spellings.setdefault(fold(cell), cell)] += count
        return values


class Census:
    """Takes the rows that count, and then says what was not used, and what is doubtful."""

    def __init__(
        self,
        table: Table,
        used: set[int],
        excused: Collection[int] = (),
        noun: str = "row",
        wary: bool = False,
    ) -> None:
        """`excused` columns hold no verdict. If `wary`, one may be a lone word, or one among many others."""
        self.used = used  # it may grow until the first rows are added
        self.count = 0
        self._table = table
        self._excused = excused
        self._noun = noun
        self._is_wary = wary
        self._hidden: list[str] = []
        self._folders: Counter[tuple[str, ...]] = Counter()

    @cached_property
    def _tallies(self) -> dict[int, _Tally]:
        ignored = set(self._table.columns[:MOST_COLUMNS]) - self.used - self._table.tested_columns
        return {column: _Tally() for column in sorted(ignored - set(self._excused))}

    def add(self, block: Block) -> None:
        self._table.check_calculated(block, self.used)
        self.count += len(block.rows)
        if hidden := self._table.grid.hidden_rows:
            self._hidden += [str(line) for line in block.lines if line in hidden]
        for feature in block.features:
            self._folders[tuple(folder.name for folder in feature.folders)] += 1
            if feature.is_hidden:
                self._hidden.append(quoted(feature.properties.get("name") or f"in line {feature.line}"))
        for column, tally in self._tallies.items():
            tally.add(block.column(column))

    def unused(self) -> str:
        """End the line on what was read with the columns, features and parts that were not."""
        table = self._table
        idle = (i for i in table.columns if i not in self.used and i not in table.tested_columns)
        parts = [table.name(column) for column in idle if table.headed(column) or table.values(column)]
        others = table.grid.map.others if table.grid.map else ()
        features = tallied(part for row in others if row.feature for part in row.feature.contents)
        parts = [*filter(None, [listed(parts, most=_MOST_NAMED), features]), *table.grid.unused]
        return f"; not used here: {', '.join(parts)}" if parts else ""

    def doubts(self) -> Iterator[Doubt]:
        table = self._table
        yield from table.doubts_of_conditions()
        yield from self._doubts_of_hiding()
        if len(self._folders) > 1:
            choices = list(filter(None, map(self._folder_choice, self._folders)))
            advice = f"; to pick one, add to the file's name {listed(choices, 'or')}" if choices else ""
            yield Doubt(f"the {self._noun}s of {len(self._folders):,} folders count together{advice}")

        columns = (
            column for column in self._tallies if table.headed(column) != VISIBILITY or not table.grid.map
        )
        if suspects := sorted(filter(None, map(self._suspect, columns))):
            names = listed((table.name(suspect.column) for suspect in suspects), "or")
            choices = [suspect.choices for suspect in suspects[:_MOST_COLUMNS_SHOWN]]
            how = "add to the file's name" if table.grid.is_file else "filter it first, by"
            advice = f"to pick some, {how} {'; or '.join(choices)}"
            yield Doubt(f"every {self._noun} counts, whatever {names} says; {advice}")

    def _doubts_of_hiding(self) -> Iterator[Doubt]:
        table = self._table
        if self._hidden and not (
            table.grid.map and len(self._hidden) == self.count
        ):  # a whole map may be off
            which = f"s {listed(self._hidden)} are" if len(self._hidden) > 1 else f" {self._hidden[0]} is"
            advice = "delete what should not count, or use a selector"
            if table.grid.map:
                advice = f"for the others alone, add {spelled(f'{VISIBILITY}=1')} to the file's name"
            yield Doubt(f"the hidden {self._noun}{which} read too; {advice}")
        for column in sorted(self.used & table.grid.hidden_columns):
            yield Doubt(f"{table.name(column)} is a hidden column, and is read")

    def _folder_choice(self, path: tuple[str, ...]) -> str:
        """Spell the selectors of just this folder. There are none if it has no name, or holds another."""
        count = f" ({counted(self._folders[path], self._noun)})"
        if len(self._folders) > MOST_COLUMNS:
            return spelled(path[-1]) + count if path and path[-1] else ""
        for length in range(1, len(path) + 1):
            names = path[-length:]
            if all(names) and sum(set(names) <= set(other) for other in self._folders) == 1:
                return "".join(map(spelled, names)) + count
        return ""

    def _suspect(self, column: int) -> _Suspect | None:
        tally = self._tallies[column]
        values = tally.values()
        heading = read_heading(self._table.headed(column))
        numbers = [value for value in values if split_unit(value)]
        is_flag = bool(values) and all(_FLAG.fullmatch(number) for number in numbers)
        is_measure = bool(tally.is_numeric) and not is_flag
        names_axis = heading.has(*EARTH) or heading.has(*PLANE, rank=USUAL)
        if is_measure and names_axis and not heading.is_glued:
            return None  # a coordinate, which has both signs near Greenwich

        reference = self._table.in_selector(column)
        if tally.negatives and tally.has_positive and not is_flag:
            selectors = f"{spelled(f'{reference}>0')} or {spelled(f'{reference}<=0')}"
            return _Suspect(
                False, column, f"{selectors} ({tally.negatives:,} of {self.count:,} are negative)"
            )

        if is_measure and (heading.has("measure") or not heading.text):
            return None  # masts come in a few heights
        if not self._are_few(values, is_measure):
            return self._common_word(column)
        choices = [
            f"{spelled(f'{reference}={shortened(value, _LONGEST_VALUE)}')} ({counted(count, self._noun)})"
            for value, count in values.most_common()
        ]
        return _Suspect(is_measure, column, listed(choices, "or", most=_MOST_VALUES_SHOWN))

    def _common_word(self, column: int) -> _Suspect | None:
        """Suspect one common word among many, as `clear` is where each blocked path has its own reason."""
        tally = self._tallies[column]
        is_common = max(3, self.count / 5) <= tally.commonest_count < self.count
        if not self._is_wary or tally.is_numeric or not is_common or len(tally.values()) == 1:
            return None
        selector = spelled(f"{self._table.in_selector(column)}={shortened(tally.commonest, _LONGEST_VALUE)}")
        return _Suspect(False, column, f"{selector} ({counted(tally.commonest_count, self._noun)})")

    def _are_few(self, values: Counter[str], is_numeric: bool) -> bool:
        """Tell whether the values repeat as those of a status do, and not by chance as notes may."""
        filled = [value for value in values if value]
        cells = values.total() - values[""]
        if len(values) < 2 or len(filled) > _FEW:
            return False
        if len(filled) == 1:
            is_mark = filled[0] in _MARKS or (self._is_wary and " " not in filled[0])
            return cells > 1 or is_mark
        if len(filled) == 2:
            are_words = all(map(str.isalpha, filled))
            return cells > 2 or (self._is_wary and are_words)
        if is_numeric and not all(_WHOLE.fullmatch(value) or not split_unit(value) for value in filled):
            return cells >= 5 * len(filled)
        if len(filled) > 5:
            return cells >= 3 * len(filled)
        return cells >= (2 if is_numeric else 1.3) * len(filled)
