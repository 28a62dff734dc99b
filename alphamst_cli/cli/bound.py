"""`alphamst bound`."""

from typing import Annotated

from alphamst_cli.cli import options
from alphamst_cli.cli.equipment_options import with_equipment_options
from alphamst_cli.cli.output import show_notes
from alphamst_cli.cli.signals import stopping_on_signals
from alphamst_cli.problem.attributes import Equipment
from alphamst_cli.solvers.catalogue import FORMULATIONS

EXAMPLES = "alphamst bound --instance berlin52 --n 30 --alpha 2pi/5 --formulation fx++"


@with_equipment_options
def bound(
    instance: options.Source,
    alpha: options.Alpha,
    n: options.Size = None,
    formulation: Annotated[
        str,
        options.solving(
            metavar="NAME", help=options.one_of(FORMULATIONS), autocompletion=options.completing(FORMULATIONS)
        ),
    ] = "layered",
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    max_range: options.MaxRange = None,
    forbid: options.Forbid = None,
    require: options.Require = None,
    allow: options.Allow = None,
    out: options.Out = None,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
    columns: options.Columns = None,
    merge_duplicates: options.MergeDuplicates = False,
    skip_missing: options.SkipMissing = False,
    crs: options.Crs = None,
    *,
    equipment: Equipment,
) -> None:
    """Compute the lower bound of one formulation's LP. It refuses equipment, which `run` takes."""
    from alphamst_cli.api.solving import bound_problem, read_problem
    from alphamst_cli.cli.delivery import Delivery
    from alphamst_cli.cli.live import showing_progress
    from alphamst_cli.problem.rules import Rules
    from alphamst_cli.readers.load import read_instance
    from alphamst_cli.readers.source.name import Reading
    from alphamst_cli.solvers.entry import make_entry

    show_notes(not quiet)
    reading = Reading(skip_missing=skip_missing, crs=crs)
    points = read_instance(instance, n, reading, columns=columns, merge_duplicates=merge_duplicates)
    rules = Rules(max_range=max_range, forbid=forbid or None, require=require or None, allow=allow or None)
    delivery = Delivery(out, as_json)
    delivery.check(instance, points, rules, equipment)
    entry = make_entry(formulation, is_bound=True)
    problem = read_problem(entry.method, points, alpha, rules=rules, equipment=equipment, reading=reading)

    # Up to here a signal ends the command at once, since there is nothing to save.
    with stopping_on_signals() as should_stop:
        with showing_progress(quiet) as show_progress:
            result = bound_problem(
                entry,
                problem,
                time_limit,
                seed=seed,
                on_progress=show_progress,
                should_stop=should_stop,
            )
        delivery.deliver(result)
