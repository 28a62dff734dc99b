"""The tables of a sweep. To add one, write a function of a `Sweep` and list it here."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from alphamst_cli.reports.sweep import Sweep
from alphamst_cli.reports.table import Table
from alphamst_cli.reports.tables.against_variants import against_variants
from alphamst_cli.reports.tables.certificates import certificates
from alphamst_cli.reports.tables.each_instance import each_instance
from alphamst_cli.reports.tables.head_to_head import head_to_heads
from alphamst_cli.reports.tables.heuristics import heuristics
from alphamst_cli.reports.tables.lp_gaps import lp_gaps
from alphamst_cli.reports.tables.open_instances import open_instances
from alphamst_cli.reports.tables.over_seeds import over_seeds
from alphamst_cli.reports.tables.root_gaps import root_gaps
from alphamst_cli.reports.tables.shifted_means import shifted_means

# Each yields nothing when the sweep has no records for it.
TABLES: tuple[Callable[[Sweep], Iterable[Table]], ...] = (
    lp_gaps,
    certificates,
    head_to_heads,
    against_variants,
    shifted_means,
    over_seeds,
    heuristics,
    root_gaps,
    each_instance,
    open_instances,
)


def tables_of(sweep: Sweep) -> list[Table]:
    return [
        replace(table, source=sweep.title, place=place)
        for place, build in enumerate(TABLES)
        for table in build(sweep)
    ]
