"""Choose a split: by its point's past gains, and then by trying the best few."""

import math
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from alphamst_cli.solvers.layered.first_order import Estimate, Problem
from alphamst_cli.solvers.layered.node import Node
from alphamst_cli.solvers.layered.relaxation import Relaxation
from alphamst_cli.solvers.layered.splits import Split, any_split, fractional_splits

_ENTRANTS = 14  # twice as many at the root, where nothing is known yet
_HEATS = ((1, 5), (2, 2), (2, 1))  # first-order restarts for each child, and the splits that go on
_REMEMBERED = 4
_OPTIMISM = 0.7  # an untried split counts as this quantile of the tried ones


@dataclass
class _Trial:
    split: Split
    problems: list[Problem]
    estimates: list[Estimate]
    score: float = 0.0


class Brancher:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._gains: dict[tuple[int, str], list[float]] = {}  # score for each unit of promise

    def choose(self, node: Node, cutoff: float) -> Split | None:
        """None if every point has one column."""
        splits = fractional_splits(self._relaxation.geometry, node)
        if len(splits) < 2:
            return splits[0] if splits else any_split(node)
        problem, start = self._relaxation.rough_problem(node)
        in_lp, improve = node.state["in_lp"], self._relaxation.first_order.improve
        trials = [
            _Trial(split, [problem.without(~side[in_lp]) for side in split.sides(node)], [start, start])
            for split in self._shortlist(splits)
        ]
        gap, parent = max(cutoff - node.bound, 1e-6), start
        for heat, (restarts, survivors) in enumerate(_HEATS):
            parent = improve(problem, parent, restarts, math.inf)  # or its own progress would count as gain
            for trial in trials:
                trial.estimates = [
                    improve(side, estimate, restarts, math.inf)
                    for side, estimate in zip(trial.problems, trial.estimates, strict=True)
                ]
                gains = np.clip(
                    [estimate.forecast - parent.forecast for estimate in trial.estimates], gap / 1000, gap
                )
                trial.score = math.sqrt(gains.prod())
                if heat == 0:
                    self._gains.setdefault(trial.split[:2], []).append(trial.score / trial.split.promise)
            trials = sorted(trials, key=lambda trial: trial.score, reverse=True)[:survivors]
        return trials[0].split

    def _shortlist(self, splits: list[Split]) -> list[Split]:
        means = {key: fmean(gains[-_REMEMBERED:]) for key, gains in self._gains.items()}
        untried = float(np.quantile(list(means.values()), _OPTIMISM)) if means else 1.0
        splits = sorted(splits, key=lambda split: split.promise * means.get(split[:2], untried), reverse=True)
        return splits[: _ENTRANTS * (1 if means else 2)]
