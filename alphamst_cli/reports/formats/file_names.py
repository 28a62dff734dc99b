"""Names for the files of a report's folder. None leads out of the folder, or clashes with another."""

import re

from alphamst_cli.problem.duration import format_duration
from alphamst_cli.reports.sweep import Sweep


def stem_of(source: Sweep | str, key: str) -> str:
    """Name a table or a chart after its key, and after its sweep or its part of the report."""
    if isinstance(source, str):
        return "_".join(map(_safe_word, (source, key)))
    limit = "auto" if source.time_limit is None else format_duration(source.time_limit)
    limit += f" gap {100 * source.gap_limit:g}" if source.gap_limit else ""
    return "_".join(map(_safe_word, (source.name, limit, key)))


class FileNames:
    def __init__(self, *taken: str) -> None:
        self._taken = set(taken)

    def claim(self, stem: str, suffix: str) -> str:
        """Return a name that is not yet taken."""
        name = f"{stem}{suffix}"
        if name in self._taken:
            name = f"{stem}_{len(self._taken)}{suffix}"
        self._taken.add(name)
        return name


def _safe_word(text: str) -> str:
    return re.sub(r"[^a-z0-9]+", "-", text.lower())[:60].strip("-") or "sweep"
