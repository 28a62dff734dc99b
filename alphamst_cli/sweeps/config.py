"""A sweep's config, checked whole before anything runs; docs/sweeps.md describes it."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from alphamst_cli.files import as_path
from alphamst_cli.problem.angle import common_format, parse_angle
from alphamst_cli.problem.duration import parse_duration
from alphamst_cli.problem.errors import InputError, did_you_mean
from alphamst_cli.problem.instance import Instance
from alphamst_cli.problem.kinds import NO_LIMIT_WORDS
from alphamst_cli.problem.limits import MAX_SEED, parse_gap, parse_range
from alphamst_cli.problem.rules import RowRules, Rules
from alphamst_cli.readers.bundled import BENCHMARK_SIZES, bundled_folder, bundled_instance_path, or_example
from alphamst_cli.readers.links import read_rules
from alphamst_cli.readers.load import load_instance
from alphamst_cli.readers.source.name import Reading, Source
from alphamst_cli.solvers.catalogue import Method
from alphamst_cli.solvers.entry import Entry
from alphamst_cli.sweeps.entries import read_entries
from alphamst_cli.sweeps.equipment import (
    EQUIPMENT_KEYS,
    ByAngle,
    choices,
    equipment_by_angle,
    equipment_choices,
)
from alphamst_cli.sweeps.yaml_values import Parsed, Value, parse_switch, read_yaml

_KEYS = ("graphs", "alphas", "algorithms", "bounds", "time_limit", "seed", "proofs", "gap")
_GRAPH_KEYS = (
    "sizes",
    "columns",
    "merge_duplicates",
    "skip_missing",
    "crs",
    "forbid",
    "require",
    "allow",
)
_KEYS_OF_BOTH = ("max_range", *EQUIPMENT_KEYS)  # at the top, or under one graph
_KEYS_FOR_FLAGS = {
    "--columns": "`FILE: {columns: [x, y]}`",
    "--merge-duplicates": "`FILE: {merge_duplicates: true}`",
    "--skip-missing": "`FILE: {skip_missing: true}`",
    "--crs": "`FILE: {crs: EPSG:32632}`",
    "--algo": "`algorithms: heuristic`",
    "--equipment-columns": "`equipment_columns: {angle: HPBW}`",
    "--gateway": "`gateways: [A, B]`",
}
_WHOLE_NUMBER = re.compile(r"[0-9]{1,12}")


class Graph(NamedTuple):
    instance: Instance
    rules: RowRules
    equipment: ByAngle

    @property
    def key(self) -> tuple[str | None, ...]:
        """Equal for graphs that give the same problems."""
        digests = (f"{alpha} {equipment.digest}" for alpha, equipment in self.equipment.items())
        return self.instance.coordinates_hash, self.rules.digest, *digests


@dataclass(frozen=True)
class Config:
    name: str
    graphs: tuple[Graph, ...]
    alphas: tuple[float, ...]
    algorithms: tuple[Entry, ...]
    bounds: tuple[Entry, ...]
    time_limit: float | None  # None: each method's default
    seeds: tuple[int, ...]
    proofs: bool = False
    gap: float | None = None

    @property
    def angle_names(self) -> dict[float, str]:
        name = common_format(self.alphas, any(graph.instance.geography for graph in self.graphs))
        return {alpha: name(alpha) for alpha in self.alphas}


def find_config(name: str) -> Path:
    """A file, or else a bundled config: `quick`, `quick.yaml` or `configs/quick.yaml`."""
    if os.path.exists(name) and not Path(name).is_dir():  # noqa: PTH110 (Path.exists raises for a long name)
        return Path(name)
    bundled = {path.stem: path for path in sorted(bundled_folder("configs").glob("*.yaml"))}
    stem = name.removeprefix("configs/").removesuffix(".yaml")
    if stem not in bundled:
        raise InputError(
            f"{name!r} is neither a config file nor a bundled config: {did_you_mean(stem, bundled)}"
        )
    return bundled[stem]


def load_config(path: Path) -> Config:
    hints = dict.fromkeys(_GRAPH_KEYS, "it belongs under one of the graphs")
    hints |= dict.fromkeys(("parameters", "separators"), "it belongs under one of the algorithms")
    fields = read_yaml(path).fields(_KEYS + _KEYS_OF_BOTH, hints)
    alphas = _distinct(fields.get("alphas"), parse_angle)
    algorithms = read_entries(fields.get("algorithms"), is_bound=False)
    bounds = read_entries(fields.get("bounds"), is_bound=True)
    time_limit = fields["time_limit"].parse(parse_duration) if "time_limit" in fields else None
    seeds = _distinct(fields.get("seed"), parse_seed) if "seed" in fields else (0,)
    proofs = "proofs" in fields and fields["proofs"].parse(parse_switch)
    gap = fields["gap"].parse(parse_gap) if "gap" in fields else None
    if not seeds:
        raise fields["seed"].error("the list is empty: give a seed, or leave the key out")
    if not alphas:
        raise InputError(f"{path}: no angles: add a line like `alphas: [pi/3, 72deg]`")
    if not algorithms and not bounds:
        raise InputError(f"{path}: nothing to run: add a line like `algorithms: [bcfx++]` or `bounds: [fx]`")

    for_all_graphs = {key: fields[key] for key in _KEYS_OF_BOTH if key in fields}
    methods = tuple(entry.method for entry in algorithms + bounds)
    graphs: dict[tuple[str | None, ...], Graph] = {}
    for source, options in _graph_entries(fields.get("graphs")):
        for graph in _load_graphs(source, for_all_graphs | options, alphas, methods):
            graphs.setdefault(graph.key, graph)
    if not graphs:
        raise InputError(f"{path}: no graphs: add a line like `graphs: {{berlin52: [15, 30]}}`")
    return Config(
        path.stem, tuple(graphs.values()), alphas, algorithms, bounds, time_limit, seeds, proofs, gap
    )


def parse_seed(text: str) -> int:
    if not _WHOLE_NUMBER.fullmatch(text) or int(text) > MAX_SEED:
        raise InputError(f"the seed must be a whole number from 0 to {MAX_SEED}; got {text!r}")
    return int(text)


def _distinct(values: Value | None, parser: Callable[[str], Parsed]) -> tuple[Parsed, ...]:
    return tuple(dict.fromkeys(value.parse(parser) for value in values.as_list())) if values else ()


def _graph_entries(graphs: Value | None) -> Iterator[tuple[Value, dict[str, Value]]]:
    """Each point set with its options, from `name`, `name: sizes` or `name: {options}`."""
    for entry in graphs.as_list() if graphs else []:
        if not entry.is_mapping:
            yield entry, {}
            continue
        for source, value in entry.pairs():
            if value.is_mapping:
                yield source, value.fields(_GRAPH_KEYS + _KEYS_OF_BOTH)
            else:
                yield source, {} if value.is_empty else {"sizes": value}


def _load_graphs(
    source: Value, options: dict[str, Value], alphas: tuple[float, ...], methods: tuple[Method, ...]
) -> Iterator[Graph]:
    location = source.parse(lambda name: _locate(name, source.path.parent))
    sizes = _distinct(options["sizes"], _parse_size) if "sizes" in options else (None,)
    if not sizes:
        raise source.error(f"{source.text()} has no sizes: give some, or `all`")
    columns = ",".join(part.text() for part in options["columns"].as_list()) if "columns" in options else None
    merge = "merge_duplicates" in options and options["merge_duplicates"].parse(parse_switch)
    reading = Reading(
        skip_missing="skip_missing" in options and options["skip_missing"].parse(parse_switch),
        crs=options["crs"].text() if "crs" in options else None,
    )
    keys = ("forbid", "require", "allow")
    forbid, require, allow = (_link_files(options[key]) if key in options else None for key in keys)
    for n in sizes:
        with _located(source):
            instance = load_instance(
                location,
                n,
                columns=columns,
                merge_duplicates=merge,
                skip_missing=reading.skip_missing,
                crs=reading.crs,
            )
            for method in methods:
                method.check_size(instance.n)
            links = read_rules(Rules(forbid=forbid, require=require, allow=allow), instance, reading)

        on_earth = instance.geography is not None
        ranges = (
            choices(options["max_range"], partial(_parse_range, on_earth)) if "max_range" in options else []
        )
        rules = [replace(links, max_range=max_range) for max_range in ranges] or [links]
        graphs = []
        for choice in equipment_choices(options, on_earth):
            with _located(source):
                equipment = equipment_by_angle(choice, instance, alphas, methods, reading)
            graphs += [Graph(instance, each, equipment) for each in rules]

        instance.left_out.clear()  # the files are read, and each job would carry these ids along
        instance.other_ids.clear()
        yield from graphs


@contextmanager
def _located(source: Value) -> Iterator[None]:
    """An error names the graph's line, and the keys for the options that it speaks of."""
    try:
        yield
    except InputError as error:
        hints = (f" (in a config: {keys})" for flag, keys in _KEYS_FOR_FLAGS.items() if flag in str(error))
        raise source.error(f"{error}{''.join(hints)}") from None


def _link_files(files: Value) -> list[Path]:
    if any(not file.is_single for file in files.as_list()):
        raise files.error("links are given in a file: write its path here, as in `forbid: blocked.csv`")
    return [files.path.parent / as_path(file.text()) for file in files.as_list()]


def _locate(name: str, folder: Path) -> str | Path:
    if bundled_instance_path(name):
        return name
    name = or_example(name, folder)
    path = (folder / os.path.expanduser(name)).absolute()  # noqa: PTH111 (Path raises for an unknown ~user)
    if not os.path.exists(Source.parse(path).path):  # noqa: PTH110
        hint = "" if Path(name).suffix else f": {did_you_mean(name, BENCHMARK_SIZES)}"
        raise InputError(f"{name!r} is neither a bundled point set nor a file in {folder.absolute()}{hint}")
    return path


def _parse_range(on_earth: bool, text: str) -> float:
    return parse_range(None if text.lower() in NO_LIMIT_WORDS else text, on_earth)


def _parse_size(text: str) -> int | None:
    if text.lower() == "all":
        return None
    if not _WHOLE_NUMBER.fullmatch(text) or int(text) == 0:
        raise InputError(f"cannot read the size {text!r}: write it like 15, all or [15, 30, all]")
    return int(text)
