"""Which rows meet a condition such as `status=active` or `margin>=3`."""

import math
import operator
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from alphamst_cli.readers.cells.numbers import Quantities
from alphamst_cli.readers.grid import Block
from alphamst_cli.readers.source.origin import MOST_LISTED, Doubt, Origin, listed, quoted
from alphamst_cli.readers.source.selectors import Condition, fold
from alphamst_cli.text import counted

_COMPARISONS: dict[str, Callable[[Any, float], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_MOST_COUNTED = 10_000  # distinct values, for a message


class RowTest:
    """A condition on one column. Text is equal in any letter case, and numbers in any spelling."""

    def __init__(self, condition: Condition, column: int, quantities: Quantities, origin: Origin) -> None:
        self.condition = condition
        self.column = column
        self._quantities = quantities
        self._origin = origin
        self._text = fold(condition.value)
        self._comparison = _COMPARISONS.get(condition.operator)

        numbers = Quantities([condition.value], unit=quantities.unit).readings(condition.value)
        if self._comparison and len(numbers) != 1:
            raise origin.error(
                f"{condition} needs a plain number after {condition.operator}, like 3 or -0.25"
            )
        self._number = numbers[0] if len(numbers) == 1 else math.nan

        self._has_met_value = False
        self._first_without_number: tuple[str, int] | None = None

    def passes(self, block: Block) -> list[bool]:
        cells = block.column(self.column)
        if self._comparison is None:
            equal = set(filter(self._is_equal, set(cells)))
            self._has_met_value |= bool(equal)
            is_equal = map(equal.__contains__, cells)
            return list(is_equal if self.condition.operator == "=" else map(operator.not_, is_equal))

        if (numbers := self._quantities.plain_readings(cells)) is not None:
            return list(self._comparison(numbers, self._number).tolist())

        passing: set[str] = set()
        unreadable: set[str] = set()
        for cell in set(cells):
            answers = [self._comparison(number, self._number) for number in self._quantities.readings(cell)]
            if not answers:
                unreadable.add(cell)
            elif answers[0] != answers[-1]:
                cause = f"{quoted(cell)} may be a decimal fraction or thousands, for {self.condition}"
                advice = "write thousands without a mark, and fractions with one more digit"
                raise self._origin.error(f"{cause}; {advice}", block.lines[cells.index(cell)])
            elif answers[0]:
                passing.add(cell)

        if unreadable and self._first_without_number is None:
            pairs = zip(cells, block.lines, strict=True)
            self._first_without_number = next(pair for pair in pairs if pair[0] in unreadable)
        return list(map(passing.__contains__, cells))

    def doubts(self, blocks: Iterable[Block]) -> Iterator[Doubt]:
        """Yield the doubts about the condition, once all rows are tested."""
        if self._first_without_number is not None:
            cell, line = self._first_without_number
            what = f"such as {quoted(cell)}" if cell else "such as this empty one"
            yield Doubt(f"{self.condition} leaves out the cells that hold no number, {what}", line)
        if self.condition.operator == "!=" and not self._has_met_value:
            yield Doubt(f"{self.condition} leaves out nothing; {self.describe_values(blocks)}")
        if self._quantities.unit == "%" and 0 < self._number <= 1 and "%" not in self.condition.value:
            meant = self.condition._replace(value=f"{100 * self._number:g}%")
            yield Doubt(
                f"{self.condition} compares percentages with {self._number:g}%; did you mean {meant}?"
            )

    def describe_values(self, blocks: Iterable[Block]) -> str:
        """Say what the column holds."""
        counts: Counter[str] = Counter()
        least, most = math.inf, -math.inf
        for block in blocks:
            cells = block.column(self.column)
            counts.update(cells if len(counts) < _MOST_COUNTED else filter(counts.__contains__, cells))
            if self._comparison:
                numbers = [number for cell in set(cells) for number in self._quantities.readings(cell)]
                least = min([least, *numbers])
                most = max([most, *numbers])

        name = quoted(self.condition.column)
        if least <= most:
            return f"the numbers in {name} go from {least:g} to {most:g}"
        values = [f"{quoted(value)} ({counted(n, 'row')})" for value, n in counts.most_common(MOST_LISTED)]
        return f"{name} holds {listed(values, total=len(counts))}"

    def _is_equal(self, cell: str) -> bool:
        if fold(cell) == self._text:
            return True
        return not math.isnan(self._number) and self._number in self._quantities.readings(cell)[:1]


def pass_all(tests: Sequence[RowTest], block: Block) -> list[bool]:
    answers = [test.passes(block) for test in tests]
    if len(answers) == 1:
        return answers[0]
    return list(map(all, zip(*answers, strict=True))) if answers else [True] * len(block.rows)
