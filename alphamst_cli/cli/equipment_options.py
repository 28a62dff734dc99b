"""The options for equipment, one for each attribute."""

import inspect
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from alphamst_cli.cli import options
from alphamst_cli.problem.attributes import WITH_OPTIONS, Attribute, Equipment
from alphamst_cli.readers.bundled import or_example

_TABLE = options.equipment(
    "--equipment",
    metavar="FILE",
    parser=lambda name: Path(or_example(name)),
    help="Values for single sites: id, angle, gateway, and columns named as these options are.",
)
_COLUMNS = options.equipment(
    "--equipment-columns",
    metavar="KEY=COLUMN,...",
    help="That file's columns, as in angle=HPBW,gateway= for no gateways from it.",
)


def with_equipment_options(command: Callable[..., None]) -> Callable[..., None]:
    """Put the options in place of the command's parameter `equipment`, and hand it their values as one."""
    added = [
        *map(_parameter, WITH_OPTIONS),
        _keyword("equipment_table", Annotated[Path | None, _TABLE], None),
        _keyword("equipment_columns", Annotated[str | None, _COLUMNS], None),
    ]

    @wraps(command)
    def with_options(equipment_table: Path | None, equipment_columns: str | None, **arguments: Any) -> None:
        given = {each.key: arguments.pop(each.key) for each in WITH_OPTIONS}
        values = {key: value for key, value in given.items() if value is not None}
        command(**arguments, equipment=Equipment(**values, sites=equipment_table, columns=equipment_columns))

    own = [each for name, each in inspect.signature(command).parameters.items() if name != "equipment"]
    with_options.__signature__ = inspect.Signature(own + added)  # type: ignore[attr-defined]
    with_options.__annotations__ = {each.name: each.annotation for each in own + added}
    return with_options


def _parameter(attribute: Attribute) -> inspect.Parameter:
    in_group = options.plans if attribute.is_of_plans else options.equipment
    option = in_group(attribute.option, metavar=attribute.metavar, help=attribute.help)
    default = None if attribute.is_listed or attribute.is_of_plans else attribute.default
    return _keyword(attribute.key, Annotated[attribute.kind.option_type, option], default)


def _keyword(name: str, annotation: Any, default: Any) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
