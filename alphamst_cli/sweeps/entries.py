"""The algorithms and bounds that a config lists, each as a name or with its parameters."""

from typing import Any

from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.parameters import parse_value
from alphamst_cli.solvers.catalogue import ALGORITHMS, FORMULATIONS, built_in
from alphamst_cli.solvers.entry import Entry, make_entry
from alphamst_cli.sweeps.yaml_values import Value

_KEYS = ("name", "use", "parameters", "separators")
_DEEPEST = 10  # an alias may make a list hold itself


def read_entries(values: Value | None, is_bound: bool) -> tuple[Entry, ...]:
    """Read the list of `algorithms` or of `bounds`, which loads users' code. Repeats count once."""
    entries = {}
    for value in values.as_list() if values else ():
        entry = _read_entry(value, is_bound)
        entries[entry.name, entry.hash] = entry
    return tuple(entries.values())


def _read_entry(value: Value, is_bound: bool) -> Entry:
    fields = _fields(value) if value.is_mapping else {"use": value}
    name = fields["name"].text() if "name" in fields else None
    if "use" in fields:
        use = fields["use"].text()
    elif name is not None and (":" in name or built_in(name, FORMULATIONS if is_bound else ALGORITHMS)):
        use, name = name, None
    else:
        raise value.error("this entry needs `use`, as in {name: greedy, use: mine.py:solve}")

    parameters = _mapping(fields["parameters"]) if "parameters" in fields else None
    separators = [each.text() for each in fields["separators"].as_list()] if "separators" in fields else None
    try:
        return make_entry(
            use,
            is_bound=is_bound,
            name=name,
            parameters=parameters,
            separators=separators,
            folder=value.path.parent,
        )
    except InputError as error:
        raise value.error(str(error)) from None


def _fields(value: Value) -> dict[str, Value]:
    switches = (switch for method in ALGORITHMS for switch in method.switches)
    return value.fields(_KEYS, dict.fromkeys(switches, "it belongs under `parameters`"))


def _mapping(value: Value, depth: int = 0) -> dict[str, Any]:
    mapping = {}
    for key, item in value.pairs():
        if key.text() in mapping:
            raise key.error(f"the parameter {key.text()!r} is given twice")
        mapping[key.text()] = _plain(item, depth + 1)
    return mapping


def _plain(value: Value, depth: int) -> Any:
    if depth > _DEEPEST:
        raise value.error("this parameter is nested too deeply")
    if value.is_mapping:
        return _mapping(value, depth)
    if not value.is_single:
        return [_plain(item, depth + 1) for item in value.as_list()]
    if value.is_empty:
        return None
    return value.node.value if value.is_quoted else value.parse(parse_value)
