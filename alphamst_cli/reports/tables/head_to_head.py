"""The paper's Tables 6 to 8: variants against each other."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from alphamst_cli.problem.check import OPTIMALITY_GAP
from alphamst_cli.reports.averages import mean, outright_wins
from alphamst_cli.reports.lineup import Lineup, line_up
from alphamst_cli.reports.methods import label, methods_in
from alphamst_cli.reports.paper import GRAPHS, THREE_VARIANTS, X_VARIANTS, XY_VARIANTS, PaperTable, published
from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Cell, Column, Shown, Table
from alphamst_cli.reports.tables.by_angle import ANGLE, INSTANCES, rows_by_angle, with_number


class Statistic(NamedTuple):
    key: str
    title: str
    decimals: int
    of: Callable[[Lineup], Sequence[float | None]]  # a figure for each algorithm


SECONDS = Statistic("seconds", "mean CPU s", 2, lambda runs: list(map(mean, runs.seconds.T)))
FASTEST = Statistic("fastest", "fastest", 0, lambda runs: outright_wins(runs.seconds))
NODES = Statistic("nodes", "mean nodes", 0, lambda runs: list(map(mean, runs.nodes.T)))
TREE = Statistic("best_tree", "best tree", 0, lambda runs: outright_wins(runs.upper_bound, OPTIMALITY_GAP))
BOUND = Statistic(
    "best_bound", "best bound", 0, lambda runs: outright_wins(-runs.lower_bound, OPTIMALITY_GAP)
)


class HeadToHead(NamedTuple):
    original: PaperTable
    when_solved: tuple[Statistic, ...]
    when_open: tuple[Statistic, ...]


HEAD_TO_HEADS = (
    HeadToHead(X_VARIANTS, (SECONDS, FASTEST), (TREE,)),
    HeadToHead(XY_VARIANTS, (SECONDS, FASTEST, NODES), (TREE,)),
    HeadToHead(THREE_VARIANTS, (SECONDS, FASTEST), (TREE, BOUND)),
)


def head_to_heads(sweep: Sweep) -> Iterator[Table]:
    present = set(methods_in(sweep.runs))
    return (_table(sweep, match) for match in HEAD_TO_HEADS if present.issuperset(match.original.methods))


def _table(sweep: Sweep, match: HeadToHead) -> Table:
    key, algorithms = match.original.key, match.original.methods
    lineup = line_up(sweep.runs, algorithms)
    blocks = {"solved": match.when_solved, "open": match.when_open}

    def measure(alpha: float | None) -> dict[str, Cell]:
        runs = lineup.at(alpha)
        is_as_in_paper = sweep.is_as_in_paper(runs, alpha)
        # Two means are over the same instances only if all were solved, here and in the paper.
        is_whole = bool(runs.solved.all()) and published(key, alpha).get("solved") == str(GRAPHS)

        cells = {INSTANCES.key: Cell(runs.size)}
        for block, belongs in (("solved", runs.solved.all(axis=1)), ("open", ~runs.solved.any(axis=1))):
            cases = runs.where(belongs)
            cells[block] = Cell(cases.size, is_comparable=is_as_in_paper)
            for statistic in blocks[block]:
                is_comparable = is_as_in_paper and (is_whole or statistic not in (SECONDS, NODES))
                for name, figure in zip(algorithms, statistic.of(cases), strict=True):
                    cell = Cell(figure if cases.size else None, is_comparable=is_comparable)
                    cells[f"{statistic.key}:{name}"] = cell
        return cells

    everyone, nobody = ("both", "neither") if len(algorithms) == 2 else ("all", "none")
    columns = [ANGLE, INSTANCES]
    for block, who in (("solved", everyone), ("open", nobody)):
        columns.append(Column(block, who, "solved by"))
        columns += [
            Column(f"{statistic.key}:{name}", label(name), statistic.title, statistic.decimals)
            for statistic in blocks[block]
            for name in algorithms
        ]
    title = f"{', '.join(map(label, algorithms))} head-to-head"
    rows = rows_by_angle(sweep, key, sweep.runs, measure, total=False)
    best = "the lightest tree or the highest bound" if BOUND in match.when_open else "the lighter tree"
    note = (
        f"On the instances that {everyone} solved: the means, and how often each was fastest. "
        f"On those that {nobody} solved: how often each had {best}."
    )
    if any(cell.paper and not cell.is_comparable for row in rows for cell in row.cells.values()):
        note += " The paper's figures are left out where they rest on another limit or on other instances."
    return with_number(Table(key, title, columns, rows, note, shown=Shown.ALWAYS), sweep, match.original)
