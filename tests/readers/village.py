"""Six invented sites, of whose 15 pairs seven are clear, and a way to hear what reading them says."""

import re
import shlex
import warnings
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from alphamst_cli import InputError, Rules, load_instance
from alphamst_cli.readers.links import read_rules
from alphamst_cli.readers.source.name import Reading

LINK_FILES = Path(__file__).parents[1] / "fixtures" / "link-files"
NAMES = ("Alder", "Birch", "Cedar", "Hazel", "Larch", "Rowan")
LATITUDES = (47.4120, 47.4215, 47.4090, 47.4180, 47.4025, 47.4290)
LONGITUDES = (11.9710, 11.9865, 11.9935, 12.0110, 12.0185, 12.0260)
PAIRS = list(combinations(range(6), 2))
CLEAR = [(0, 1), (0, 2), (0, 4), (1, 3), (1, 5), (2, 4), (3, 5)]
BLOCKED = [pair for pair in PAIRS if pair not in CLEAR]


class Heard(NamedTuple):
    value: object  # None after a refusal
    said: str  # the warnings, and any refusal

    @property
    def selectors(self):
        """As a shell would pass them on."""
        return [shlex.split(text)[0] for text in re.findall(r"(?:'#[^']*')+", self.said)]


def hear(action):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            value, refusal = action(), []
        except InputError as error:
            value, refusal = None, [f"refused: {error}"]
    return Heard(value, "\n".join([*(str(warning.message) for warning in caught), *refusal]))


def links(source, sites="sites.csv", rule="allow", columns=None, **reading):
    """The links of a file, as pairs of row numbers."""

    def read():
        instance = load_instance(sites, columns=columns, **reading)
        rules = read_rules(Rules(**{rule: source}), instance, Reading(**reading))
        found = {"allow": rules.allowed, "forbid": rules.forbidden, "require": rules.required}[rule]
        return list(map(tuple, found.tolist()))

    return hear(read)


def site_ids(source, **options):
    return hear(lambda: load_instance(source, **options).ids)


def write(text, name="file.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def survey(header, row, yes="", no="", names=NAMES):
    """All 15 pairs. `row` has {a} and {b} for the ends, {v} for the verdict and {k} for a count from 1."""
    rows = (
        row.format(a=names[i], b=names[j], v=(yes if (i, j) in CLEAR else no).format(k=k), k=k)
        for k, (i, j) in enumerate(PAIRS, start=1)
    )
    return write("\n".join([header, *rows]))
