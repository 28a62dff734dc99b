"""The order and the printed names of algorithms and formulations, from the catalogue."""

import pandas as pd

from alphamst_cli.solvers.catalogue import ALGORITHMS, FORMULATIONS


def methods_in(rows: pd.DataFrame) -> list[str]:
    """In the catalogue's order; those of another release come last."""
    present = set(rows["method"])
    catalogue = FORMULATIONS if rows["is_bound"].any() else ALGORITHMS
    known = [method.name for method in catalogue if method.name in present]
    return known + sorted(present - set(known))


def label(name: str) -> str:
    return next((method.label for method in ALGORITHMS + FORMULATIONS if method.name == name), name)


def is_exact(name: str) -> bool:
    return all(method.exact for method in ALGORITHMS if method.name == name)
