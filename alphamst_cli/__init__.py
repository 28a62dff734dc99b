"""Lightest spanning trees in which each point's edges fit in one sector of angle α.

The names in `__all__` are the public API. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from alphamst_cli.version import __version__ as __version__

if TYPE_CHECKING:
    from alphamst_cli.api.result import Result, load_result
    from alphamst_cli.api.solving import bound, solve, write_model
    from alphamst_cli.problem.attributes import Equipment
    from alphamst_cli.problem.errors import InputError
    from alphamst_cli.problem.instance import Instance
    from alphamst_cli.problem.outcome import Status
    from alphamst_cli.problem.rules import Rules
    from alphamst_cli.readers.load import load_instance
    from alphamst_cli.records.verification import verify
    from alphamst_cli.solvers.interface import Run

__all__ = [
    "Equipment",
    "InputError",
    "Instance",
    "Result",
    "Rules",
    "Run",
    "Status",
    "bound",
    "load_instance",
    "load_result",
    "solve",
    "verify",
    "write_model",
]

# Imported on first use, so that `alphamst --help` does not wait for numpy.
_HOMES = {
    "Equipment": "problem.attributes",
    "InputError": "problem.errors",
    "Instance": "problem.instance",
    "Result": "api.result",
    "Rules": "problem.rules",
    "Run": "solvers.interface",
    "Status": "problem.outcome",
    "bound": "api.solving",
    "load_instance": "readers.load",
    "load_result": "api.result",
    "solve": "api.solving",
    "verify": "records.verification",
    "write_model": "api.solving",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
