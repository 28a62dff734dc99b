"""What makes two runs the same run."""

import hashlib
import math
import re
from pathlib import Path
from typing import NamedTuple, Self

from alphamst_cli.problem.duration import format_duration
from alphamst_cli.records.record import Record

_LONGEST_WORD = 40


class Identity(NamedTuple):
    """Neither the point set's name nor a place in a config is part of it."""

    coordinates_hash: str
    alpha: float
    algorithm: str | None
    formulation: str | None
    time_limit: float | None
    seed: int
    rules_hash: str | None = None
    gap_limit: float | None = None
    equipment_hash: str | None = None
    entry_hash: str | None = None  # of its parameters and a user's code

    @classmethod
    def of(cls, record: Record) -> Self:
        return cls(*(getattr(record, field) for field in cls._fields))

    @property
    def without_limits(self) -> Self:
        """Runs that differ only in when they must stop are equal in this."""
        return self._replace(time_limit=None, gap_limit=None)

    @property
    def digest(self) -> str:
        """Hash the identity.

        Only the parts that the record's format knows count, so an older run keeps its hash.
        """
        if self.entry_hash:
            last = "entry_hash"
        elif self.equipment_hash:
            last = "equipment_hash"
        else:
            last = "gap_limit" if self.rules_hash or self.gap_limit else "seed"
        parts = self[: self._fields.index(last) + 1]
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]

    def file_name(self, instance: str, n: int, code_hash: str | None = None) -> str:
        """The digest tells runs apart; the words before it are for people."""
        from alphamst_cli.solvers.catalogue import ALGORITHMS, FORMULATIONS  # `verify` must not load it

        aliases = {method.name: method.file_name for method in ALGORITHMS + FORMULATIONS}
        method = self.algorithm or self.formulation or ""
        words = [
            instance,
            f"n{n}",
            f"{math.degrees(self.alpha):.6g}deg",
            ("" if self.algorithm else "bound-") + aliases.get(method, method),
            *([f"code-{code_hash[:6]}"] if code_hash else []),
            "auto" if self.time_limit is None else format_duration(self.time_limit),
            *["rules"] * bool(self.rules_hash),
            *["equipment"] * bool(self.equipment_hash),
            *([f"gap{100 * self.gap_limit:.6g}"] if self.gap_limit else []),
            self.digest,
        ]
        return "_".join(map(_safe_word, words)) + ".json"


def digest_in(path: Path) -> str:
    """Which run a file was meant for, even when it cannot be read."""
    return path.stem.rpartition("_")[2]


def _safe_word(text: str) -> str:
    """Nothing that a shell or a file system would read as more than a name."""
    return re.sub(r"[^A-Za-z0-9.]+", "-", text)[:_LONGEST_WORD].strip(".-") or "points"
