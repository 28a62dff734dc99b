"""An *entry* is what a run executes: a built-in method or a user's function, with its name and parameters."""

import hashlib
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from alphamst_cli.problem.duration import DEFAULT_TIME_LIMIT
from alphamst_cli.problem.errors import InputError, did_you_mean
from alphamst_cli.problem.parameters import Parameters, describe_entry, entry_hash, storable
from alphamst_cli.solvers.catalogue import ALGORITHMS, FORMULATIONS, Method, built_in, find_formulation
from alphamst_cli.text import listed, printable

if TYPE_CHECKING:
    from alphamst_cli.user_code.functions import UserFunction

Use = str | Callable[..., object]

_LONGEST_NAME = 60


@dataclass(frozen=True)
class Entry:
    name: str
    method: Method  # for a user's function, it says what such a one can do
    parameters: Parameters = field(default_factory=dict)
    function: "UserFunction | None" = None
    separators: tuple["UserFunction", ...] = ()

    @classmethod
    def of(cls, method: Method) -> "Entry":
        """Return the entry of a built-in method as it stands."""
        return cls(method.name, method)

    @property
    def is_bound(self) -> bool:
        return self.method in FORMULATIONS

    @property
    def user_code(self) -> tuple["UserFunction", ...]:
        return self.separators if self.function is None else (self.function,)

    @property
    def default_time_limit(self) -> float | None:
        return DEFAULT_TIME_LIMIT if self.method.exact else None

    @property
    def use(self) -> str | None:
        """What runs, unless the entry has the name of a built-in method."""
        return self.method.name if self.function is not None or self.name != self.method.name else None

    @property
    def code_hash(self) -> str | None:
        digests = " ".join(code.digest for code in self.user_code)
        return hashlib.sha256(digests.encode()).hexdigest() if digests else None

    @property
    def hash(self) -> str | None:
        """The part of a run's identity that the entry gives, beside its name."""
        return entry_hash(self.use, self.parameters, self._separator_names, self.code_hash)

    @property
    def settings(self) -> dict[str, Any]:
        """The fields in which an outcome describes the entry."""
        return {
            "formulation" if self.is_bound else "algorithm": self.name,
            "use": self.use,
            "parameters": self.parameters,
            "separators": self._separator_names,
            "code_hash": self.code_hash,
        }

    @property
    def label(self) -> str:
        """The name, with all else that the user chose."""
        return describe_entry(self.name, self.parameters, self._separator_names)

    @property
    def _separator_names(self) -> tuple[str, ...]:
        return tuple(separator.name for separator in self.separators)

    @contextmanager
    def loaded(self) -> Iterator[Callable[[Any], object]]:
        """Import the entry's code, and give it as a function of the run alone."""
        arguments = deepcopy(self.parameters)  # the record must not see what a function does to them
        with ExitStack() as stack:
            if self.separators:
                arguments["separators"] = [
                    (own.name, stack.enter_context(own.loaded())) for own in self.separators
                ]
            function = stack.enter_context(self.function.loaded()) if self.function else self.method.load()
            yield partial(function, **arguments)


def make_entry(
    use: Use,
    *,
    is_bound: bool = False,
    name: str | None = None,
    parameters: Mapping[str, object] | None = None,
    separators: Iterable[Use] | None = None,
    folder: Path = Path(),
) -> Entry:
    """Find what `use` names, and refuse what it would not take. Users' files start from `folder`."""
    values = storable(parameters)
    function = None
    method = find_formulation(str(use)) if is_bound else built_in(use, ALGORITHMS)
    if method is not None:
        _check_switches(method, values)
    else:
        function = _users_algorithm(use, folder)
        _check_call(function, "solve(run, **parameters)", 1, values)
        method = Method(function.name, "", function.name, "")

    if name is not None:
        _check_name(name, FORMULATIONS if is_bound else ALGORITHMS)
    elif function is not None and built_in(function.name, ALGORITHMS):
        name = f"own {function.name}"
    return Entry(name or method.name, method, values, function, _separators(method, separators, folder))


def _users_algorithm(use: Use, folder: Path) -> "UserFunction":
    from alphamst_cli.user_code.functions import entry_point_names, find_function  # most runs have none

    if isinstance(use, str) and use.strip().endswith(".py"):
        raise InputError(f"name the function in {use} too, as in {use.strip()}:solve")
    if isinstance(use, str) and ":" not in use and use not in entry_point_names():
        names = [*(method.name for method in ALGORITHMS), *entry_point_names()]
        raise InputError(f"unknown algorithm {use!r}: {did_you_mean(use.strip(), names)}")
    return find_function(use, folder)


def _separators(method: Method, given: Iterable[Use] | None, folder: Path) -> tuple["UserFunction", ...]:
    if given is None:
        return ()
    uses: list[Any] = [given] if isinstance(given, str) or not isinstance(given, Iterable) else list(given)
    if uses and not method.takes_separators:
        takers = [other.name for other in ALGORITHMS + FORMULATIONS if other.takes_separators]
        raise InputError(f"{method.name} takes no separators: only {listed(takers)} do")
    from alphamst_cli.user_code.functions import find_function

    separators = tuple(find_function(use, folder) for use in uses)
    for separator in separators:
        _check_call(separator, "separate(values, points, alpha)", 3, {})
    return separators


def _check_name(name: str, methods: tuple[Method, ...]) -> None:
    if not name.strip() or len(name) > _LONGEST_NAME or printable(name) != name:
        raise InputError(f"a name has 1 to {_LONGEST_NAME} characters that can be printed; got {name!r}")
    if built_in(name, methods):
        raise InputError(f"{name!r} is a built-in name: an entry with `use` needs another, or none")


def _check_switches(method: Method, parameters: Parameters) -> None:
    for key, value in parameters.items():
        if key not in method.switches:
            hint = did_you_mean(key, method.switches) if method.switches else "it takes none"
            raise InputError(f"{method.name} has no parameter {key!r}: {hint}")
        if not isinstance(value, bool):
            raise InputError(f"the parameter {key} of {method.name} is true or false; got {value!r}")


def _check_call(function: "UserFunction", form: str, arguments: int, parameters: Parameters) -> None:
    """Refuse a function that cannot be loaded, or not be called with so many arguments and the parameters."""
    with function.loaded() as loaded:
        try:
            signature = inspect.signature(loaded)
        except (TypeError, ValueError):
            return  # compiled code may hide it
        is_deferred = inspect.iscoroutinefunction(loaded) or inspect.isgeneratorfunction(loaded)
    if arguments == 1 and is_deferred:
        raise InputError(f"{function.name} must be a plain function, without `yield` or `async`")

    try:
        signature.bind(*[None] * arguments, **parameters)
    except TypeError as error:
        known = list(signature.parameters)[arguments:]
        if (unknown := [key for key in parameters if key not in signature.parameters]) and known:
            raise InputError(
                f"{function.name} has no parameter {unknown[0]!r}: {did_you_mean(unknown[0], known)}"
            ) from None
        raise InputError(f"{function.name} cannot be called as {form}: {error}") from None
