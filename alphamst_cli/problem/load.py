"""From a bundled name or a path to an `Instance`."""

from pathlib import Path

from alphamst_cli.problem.bundled import bundled_instance_path
from alphamst_cli.problem.instance import Instance


def load_instance(
    source: str | Path, n: int | None = None, *, columns: str | None = None, merge_duplicates: bool = False
) -> Instance:
    """Read a bundled point set or a file, and keep its first n points."""
    import tsplib95

    path = bundled_instance_path(str(source)) or Path(source)
    coordinates = tsplib95.parse(path.read_text() + "\n").node_coords
    instance = Instance(list(coordinates.values()), name=path.stem, ids=list(coordinates))
    return instance if n is None else instance.first(n)
