"""`alphamst model`."""

from pathlib import Path
from typing import Annotated

from alphamst_cli.cli import options
from alphamst_cli.cli.output import note

EXAMPLES = "alphamst model --instance berlin52 --n 15 --alpha pi/3 --out berlin.mps"


def model(
    instance: options.Source,
    alpha: options.Alpha,
    out: Annotated[Path, options.output_file(help="A .mps or .lp file.")],
    n: options.Size = None,
    max_range: options.MaxRange = None,
    forbid: options.Forbid = None,
    require: options.Require = None,
    allow: options.Allow = None,
    columns: options.Columns = None,
    merge_duplicates: options.MergeDuplicates = False,
    skip_missing: options.SkipMissing = False,
    crs: options.Crs = None,
) -> None:
    """Write an integer program for any MIP solver. x_i_j is the edge between rows i and j, from 0."""
    from alphamst_cli.api.solving import write_model
    from alphamst_cli.cli.delivery import check_targets
    from alphamst_cli.problem.rules import Rules
    from alphamst_cli.readers.load import read_instance
    from alphamst_cli.readers.source.name import Reading

    reading = Reading(skip_missing=skip_missing, crs=crs)
    points = read_instance(instance, n, reading, columns=columns, merge_duplicates=merge_duplicates)
    check_targets([Path(instance), *(forbid or ()), *(require or ()), *(allow or ())], [("--out", out)])
    rules = Rules(max_range=max_range, forbid=forbid or None, require=require or None, allow=allow or None)
    write_model(points, alpha, out, rules=rules, skip_missing=skip_missing, crs=crs)
    note(f"wrote {out}")
