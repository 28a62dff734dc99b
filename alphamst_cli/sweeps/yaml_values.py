"""Read a YAML file as text with line numbers.

`yaml.safe_load` would drop all but the last of repeated keys, and read `010` as 8 and `no` as False.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import yaml

from alphamst_cli.problem.errors import InputError, did_you_mean
from alphamst_cli.problem.parameters import SWITCH_WORDS
from alphamst_cli.readers.source.content import read_content
from alphamst_cli.readers.source.origin import Origin
from alphamst_cli.readers.source.text import Text

Parsed = TypeVar("Parsed")


@dataclass(frozen=True)
class Value:
    """A value in a YAML file, whose errors say where it stands."""

    node: yaml.Node
    path: Path

    @property
    def is_mapping(self) -> bool:
        return isinstance(self.node, yaml.MappingNode)

    @property
    def is_single(self) -> bool:
        return isinstance(self.node, yaml.ScalarNode)

    @property
    def is_quoted(self) -> bool:
        return isinstance(self.node, yaml.ScalarNode) and self.node.style is not None

    @property
    def is_empty(self) -> bool:
        return self.node.tag == "tag:yaml.org,2002:null"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.path}, line {self.node.start_mark.line + 1}: {message}")

    def text(self) -> str:
        if not isinstance(self.node, yaml.ScalarNode):
            raise self.error(f"expected a single value, not a {'mapping' if self.is_mapping else 'list'}")
        return self.node.value.strip()

    def parse(self, parser: Callable[[str], Parsed]) -> Parsed:
        text = self.text()
        try:
            return parser(text)
        except InputError as error:
            raise self.error(str(error)) from None

    def as_list(self) -> list["Value"]:
        """A single value stands for a list of one."""
        if isinstance(self.node, yaml.SequenceNode):
            return [Value(item, self.path) for item in self.node.value]
        return [] if self.is_empty else [self]

    def pairs(self) -> list[tuple["Value", "Value"]]:
        if not self.is_mapping:
            raise self.error("expected lines of the form `key: value`")
        return [(Value(key, self.path), Value(value, self.path)) for key, value in self.node.value]

    def fields(self, known: Sequence[str], hints: dict[str, str] | None = None) -> dict[str, "Value"]:
        """The values by key. One that is left empty counts as not given."""
        fields: dict[str, Value] = {}
        for key, value in self.pairs():
            name = key.text()
            if name not in known:
                raise key.error(
                    f"unknown key {name!r}: {(hints or {}).get(name) or did_you_mean(name, known)}"
                )
            if name in fields:
                raise key.error(f"the key {name!r} is given twice")
            fields[name] = value
        return {name: value for name, value in fields.items() if not value.is_empty}


def parse_switch(text: str) -> bool:
    if text.lower() not in SWITCH_WORDS:
        raise InputError(f"expected true or false; got {text!r}")
    return SWITCH_WORDS[text.lower()]


def read_yaml(path: Path) -> Value:
    origin = Origin(str(path))
    text = "\n".join(Text(read_content(path, origin), origin).lines())
    text = text.replace("\N{NO-BREAK SPACE}", " ")  # as pasted from a web page
    try:
        node = yaml.compose(text, Loader=yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        hint = "; indent with spaces, not tabs" if "'\\t'" in str(error.problem) else ""
        cause = ", ".join(filter(None, (error.context, error.problem)))
        raise InputError(f"{path}, line {line}: not valid YAML: {cause}{hint}") from None
    except yaml.YAMLError as error:
        raise InputError(f"{path}: not valid YAML: {str(error).splitlines()[0]}") from None
    except RecursionError:
        raise InputError(f"{path}: not valid YAML: it is nested too deeply") from None
    if node is None:
        raise InputError(f"{path}: the file is empty")
    return Value(node, path)
