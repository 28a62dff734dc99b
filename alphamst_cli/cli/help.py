"""Help pages: options in groups, and examples that are never wrapped."""

from typing import Any

from typer.core import TyperCommand

# Typer takes a group's name as `rich_help_panel`, but shows it only in its boxed style, which loads slowly.
PROBLEM, SOLVING, RULES, OUTPUT, EQUIPMENT, PLANS, GRID, MACHINES = _GROUPS = (
    "Problem",
    "Solving",
    "Rules for links",
    "Output",
    "Equipment",
    "Plans in money",
    "In place of the config's values",
    "Where to run",
)


class Command(TyperCommand):
    """A command whose epilog holds its examples, one on each line. Each argument needs a `metavar`."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [
            "[OPTIONS]",
            *(str(parameter.metavar) for parameter in self.params if _is_argument(parameter)),
        ]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        groups: dict[str, list[tuple[str, str]]] = {name: [] for name in ("Arguments", *_GROUPS, "Options")}
        for parameter in self.get_params(ctx):
            if not (entry := parameter.get_help_record(ctx)):
                continue
            if _is_argument(parameter):  # by its name alone: typer would add its Python type
                groups["Arguments"].append((str(parameter.metavar), entry[1]))
            else:
                groups[getattr(parameter, "rich_help_panel", None) or "Options"].append(entry)
        for name, entries in groups.items():
            if entries:
                with formatter.section(name):
                    formatter.write_dl(entries)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        examples = (self.epilog or "").strip().splitlines()
        with formatter.section("Examples" if len(examples) > 1 else "Example"):
            formatter.write("".join(f"  {line}\n" for line in examples))


def _is_argument(parameter: Any) -> bool:
    return parameter.param_type_name == "argument"
