"""The order and the printed names of the methods in a report."""

from typing import NamedTuple

import pandas as pd

from alphamst_cli.problem.outcome import Status
from alphamst_cli.problem.parameters import describe_entry
from alphamst_cli.records.record import Record
from alphamst_cli.solvers.catalogue import ALGORITHMS, FORMULATIONS, built_in

CODE_DIGITS = 6  # of a code hash, as in the names of records


class Naming(NamedTuple):
    """Ever longer ways to name a record's method."""

    name: str
    with_parameters: str
    with_code: str
    with_all: str

    @classmethod
    def of(cls, record: Record) -> "Naming":
        name = record.algorithm or record.formulation or ""
        if record.entry_hash is None:
            return cls(name, name, name, name)
        described = describe_entry(name, record.parameters or {}, record.separators or ())
        code = f"code {record.code_hash[:CODE_DIGITS]}" if record.code_hash else f"as {record.use or name}"
        longer = f"{described} [{code}]", f"{described} [{record.use or name} #{record.entry_hash[:12]}]"
        if built_in(
            name, ALGORITHMS if record.algorithm else FORMULATIONS
        ):  # only the original has that name
            name = described = longer[0] if described == name else described
        return cls(name, described, *longer)


def method_names(frame: pd.DataFrame) -> pd.Series:
    """Give each record the shortest name that tells its method from all others in the report."""
    names: dict[Naming, str] = {}
    namings = set(frame["naming"])
    for naming in namings:
        others = namings - {naming}
        unique = (text for place, text in enumerate(naming) if all(other[place] != text for other in others))
        names[naming] = next(unique, naming.name)
    return frame["naming"].map(names.__getitem__)


def exactness(frame: pd.DataFrame) -> pd.Series:
    """Tell for each record whether its method is exact.

    A user's algorithm counts as exact if it gives bounds, and never ends by itself with a gap.
    """
    method = [frame["is_bound"], frame["method"]]
    gives_bounds = (frame["lower_bound"].notna() | frame["solved"]).groupby(method).transform("any")
    leaves_gaps = (frame["status"] == Status.FEASIBLE).groupby(method).transform("any")
    known = {method.name: method.exact for method in ALGORITHMS}
    is_users = (frame["code_hash"] != "") & ~frame["base"].isin(known) & ~frame["is_bound"]
    as_built_in = frame["base"].map(lambda name: known.get(name, True))
    return (gives_bounds & ~leaves_gaps).where(is_users, as_built_in).astype(bool)


def methods_in(rows: pd.DataFrame) -> list[str]:
    """List the methods in the catalogue's order, each followed by its ablations. A user's own come last."""
    catalogue = FORMULATIONS if rows["is_bound"].any() else ALGORITHMS
    places = {method.name: place for place, method in enumerate(catalogue)}
    bases = dict(zip(rows["method"], rows["base"], strict=True))
    return sorted(bases, key=lambda name: (places.get(bases[name], len(places)), name != bases[name], name))


def exact_methods(rows: pd.DataFrame) -> list[str]:
    return methods_in(rows[rows["is_exact"]])


def label(name: str) -> str:
    return next((method.label for method in ALGORITHMS + FORMULATIONS if method.name == name), name)
