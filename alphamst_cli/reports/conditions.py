"""Rules and equipment in words. Problems on the same points that differ get words that differ."""

import math
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from alphamst_cli.arrays import BoolArray, FloatArray, IntArray
from alphamst_cli.problem.attributes import ATTRIBUTES, Attribute
from alphamst_cli.problem.equipment import RowEquipment
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.problem import Problem
from alphamst_cli.text import counted

ANTENNAS, ANTENNA_COST = "antennas", "antenna_cost"

_MOST_NAMED = 2  # a longer list is counted
_WITHOUT = {
    "range": "any range",
    "forbidden": "no forbidden link",
    "required": "no required link",
    "allowed": "all links allowed",
    **{attribute.name: attribute.without for attribute in ATTRIBUTES},
}


@dataclass(frozen=True, eq=False)
class Conditions:
    """The rules and equipment of one problem, as a phrase for each of their aspects."""

    phrases: dict[str, str]
    order: tuple[tuple[float, ...], ...]  # sorts problems by their numbers
    varying: tuple[str, ...] = ()  # the aspects in which the problems beside it differ; see `side_by_side`

    @property
    def words(self) -> str:
        return ", ".join(self.phrases.values())

    @property
    def common_words(self) -> str:
        return ", ".join(text for aspect, text in self.phrases.items() if aspect not in self.varying)

    def own_words(self, but_for: Container[str] = ()) -> str:
        """What sets it apart from the problems beside it."""
        aspects = [aspect for aspect in self.varying if aspect not in but_for]
        present = [self.phrases[aspect] for aspect in aspects if aspect in self.phrases]
        return ", ".join(present or [_WITHOUT[aspect] for aspect in aspects])


class _Aspect(NamedTuple):
    summary: str
    entries: FloatArray | IntArray
    name: Callable[[int], str]  # of the entry in that place
    is_set: bool = False  # else the entries are compared place by place

    def not_in(self, other: "_Aspect") -> BoolArray:
        return ~np.isin(self.entries, other.entries) if self.is_set else self.entries != other.entries

    @property
    def size(self) -> float:
        return len(self.entries) if self.is_set else float(self.entries.sum())


def conditions_of(problems: Sequence[Problem | None]) -> list[Conditions]:
    """Describe how some problems on the same points differ.

    `None` stands for one without rules and equipment.
    """
    instance = next((problem.instance for problem in problems if problem), None)
    aspects = [_aspects(problem, instance) if problem and instance else {} for problem in problems]
    phrases = [
        {
            key: _phrase(aspect, [other[key] for other in aspects if key in other])
            for key, aspect in own.items()
        }
        for own in aspects
    ]
    return [Conditions(words, _order(own)) for own, words in zip(aspects, phrases, strict=True)]


def side_by_side(shown: Sequence[Conditions]) -> list[Conditions]:
    """The same, each knowing in which aspects they differ."""
    varying = tuple(key for key in _WITHOUT if len({each.phrases.get(key) for each in shown}) > 1)
    return [replace(each, varying=varying) for each in shown]


def _order(aspects: dict[str, _Aspect]) -> tuple[tuple[float, ...], ...]:
    """Problems that differ only in their antennas follow one another."""
    keys = sorted(_WITHOUT, key=lambda key: key in (ANTENNAS, ANTENNA_COST))
    return tuple(
        (aspects[key].size, float(aspects[key].entries.sum())) if key in aspects else () for key in keys
    )


def _phrase(aspect: _Aspect, others: list[_Aspect]) -> str:
    """The summary, and an entry that each other aspect with this summary lacks."""
    places: list[int] = []
    for other in others:
        if other is aspect or other.summary != aspect.summary:
            continue
        differs = aspect.not_in(other)
        if differs.any() and not differs[places].any():
            places.append(int(differs.argmax()))

    if not places:
        return aspect.summary
    named = ", ".join(map(aspect.name, sorted(places)))
    return f"{aspect.summary} ({'among them ' if aspect.is_set else ''}{named})"


def _aspects(problem: Problem, instance: Instance) -> dict[str, _Aspect]:
    """Describe each rule and attribute that the problem has. `instance` gives the ids and the unit."""
    rules = problem.rules
    aspects = {}
    if rules.max_range < math.inf:
        aspects["range"] = _length("range {}", rules.max_range, instance)
    if len(rules.forbidden):
        aspects["forbidden"] = _links("forbidden link", rules.forbidden, instance)
    if len(rules.required):
        aspects["required"] = _links("required link", rules.required, instance)
    if rules.allowed is not None:
        aspects["allowed"] = _links("allowed link", rules.allowed, instance)
    for attribute in ATTRIBUTES:
        if summary := problem.equipment.phrase(attribute, instance):
            aspects[attribute.name] = _of_attribute(attribute, summary, problem.equipment, instance)
    return aspects


def _of_attribute(attribute: Attribute, summary: str, equipment: RowEquipment, instance: Instance) -> _Aspect:
    values = np.atleast_1d(equipment.values[attribute.name])
    if attribute.is_listed:
        rows = np.flatnonzero(values)
        return _listed(attribute.name, rows, lambda place: str(instance.ids[rows[place]]))

    def name(row: int) -> str:
        if not attribute.is_per_site:
            return f"exactly {values[row].item()!r}"
        value = attribute.kind.spell(values[row].item(), equipment.unit_of_cost(instance))
        return f"{instance.ids[row]} has {value if is_unusual[row] else 'the default'}"

    # A default counts as 0, so that the words are the same at every α.
    is_unusual = equipment.is_unusual(attribute)
    return _Aspect(summary, np.where(is_unusual, values, 0), name)


def _length(pattern: str, length: float, instance: Instance) -> _Aspect:
    summary = pattern.format(f"{length:.10g}{' m' if instance.geography else ''}")
    return _Aspect(summary, np.array([length]), lambda _: f"exactly {float(length)!r}")


def _links(noun: str, links: IntArray, instance: Instance) -> _Aspect:
    def name(place: int) -> str:
        return "–".join(str(instance.ids[end]) for end in links[place])

    return _listed(noun, links[:, 0] * instance.n + links[:, 1], name)


def _listed(noun: str, entries: IntArray, name: Callable[[int], str]) -> _Aspect:
    summary = counted(len(entries), noun)
    if 0 < len(entries) <= _MOST_NAMED:
        summary += f" ({', '.join(map(name, range(len(entries))))})"
    return _Aspect(summary, entries, name, is_set=True)
