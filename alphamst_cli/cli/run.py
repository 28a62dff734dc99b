"""`alphamst run`."""

from pathlib import Path
from typing import Annotated

from alphamst_cli.cli import options
from alphamst_cli.cli.equipment_options import with_equipment_options
from alphamst_cli.cli.output import show_notes, stdout_to_stderr
from alphamst_cli.cli.signals import stopping_on_signals
from alphamst_cli.problem.attributes import Equipment
from alphamst_cli.solvers.catalogue import ALGORITHMS, DEFAULT_ALGORITHM

EXAMPLES = """
alphamst run --instance berlin52 --n 30 --alpha 2pi/5 --proof --out tree.json
alphamst run --instance sites.csv --alpha 120deg --gap 1% --export tree.xlsx
alphamst run --instance sites.csv --alpha 90deg --antennas 3 --gateway School
alphamst run --instance berlin52 --n 30 --alpha 2pi/5 --set bends=false
"""


@with_equipment_options
def run(
    instance: options.Source,
    alpha: options.Alpha,
    n: options.Size = None,
    algo: Annotated[
        str,
        options.solving(
            metavar="NAME",
            help=f"{options.one_of(ALGORITHMS)} Or yours: FILE.py:function, module:function or a plugin.",
            autocompletion=options.completing(ALGORITHMS),
        ),
    ] = DEFAULT_ALGORITHM,
    assignments: Annotated[
        list[str] | None,
        options.solving("--set", metavar="KEY=VALUE", help="A parameter of the algorithm. May be repeated."),
    ] = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    max_range: options.MaxRange = None,
    forbid: options.Forbid = None,
    require: options.Require = None,
    allow: options.Allow = None,
    gap: Annotated[str | None, options.solving(metavar="SHARE", help="Stop at this gap: 1% or 0.01.")] = None,
    start: Annotated[
        Path | None,
        options.solving(metavar="FILE", help="Begin from a record's tree, or from a file of links."),
    ] = None,
    out: options.Out = None,
    as_json: options.Json = False,
    quiet: options.Quiet = False,
    proof: Annotated[
        bool,
        options.output(
            "--proof",
            help="Write a proof beside the record, for `verify`: of layered's bound, or of a simple cause.",
        ),
    ] = False,
    plot: Annotated[Path | None, options.output_file(help="Draw the tree: svg, png or pdf.")] = None,
    export: Annotated[list[Path] | None, options.output_file(help=options.EXPORT_HELP)] = None,
    columns: options.Columns = None,
    merge_duplicates: options.MergeDuplicates = False,
    skip_missing: options.SkipMissing = False,
    crs: options.Crs = None,
    *,
    equipment: Equipment,
) -> None:
    """Solve one instance, print a summary and write its record."""
    from alphamst_cli.api.solving import read_problem, solve_problem
    from alphamst_cli.cli.delivery import Delivery
    from alphamst_cli.cli.live import showing_progress
    from alphamst_cli.problem.parameters import parse_assignments
    from alphamst_cli.problem.rules import Rules
    from alphamst_cli.readers.load import read_instance
    from alphamst_cli.readers.source.name import Reading
    from alphamst_cli.solvers.entry import make_entry

    show_notes(not quiet)
    reading = Reading(skip_missing=skip_missing, crs=crs, lacks_equipment_table=equipment.sites is None)
    points = read_instance(instance, n, reading, columns=columns, merge_duplicates=merge_duplicates)
    rules = Rules(max_range=max_range, forbid=forbid or None, require=require or None, allow=allow or None)
    delivery = Delivery(out, as_json, plot, export or (), proof, start)
    delivery.check(instance, points, rules, equipment)
    with stdout_to_stderr():
        entry = make_entry(algo, parameters=parse_assignments(assignments or ()))
    problem = read_problem(entry.method, points, alpha, rules=rules, equipment=equipment, reading=reading)

    # Up to here a signal ends the command at once, since there is nothing to save.
    with stopping_on_signals() as should_stop:
        with stdout_to_stderr(), showing_progress(quiet) as show_progress:
            result = solve_problem(
                entry,
                problem,
                time_limit,
                seed=seed,
                on_progress=show_progress,
                should_stop=should_stop,
                gap=gap,
                start=start,
                proof=proof,
                reading=reading,
            )
        delivery.deliver(result)
