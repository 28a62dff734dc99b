"""The point sets, configs and examples that ship with the package, and the benchmark's grid."""

import logging
import os
from pathlib import Path

# The paper names only berlin52 and pr76; the rest of its 39 graphs is a reconstruction.
BENCHMARK_SIZES = {
    "eil51": (15, 30, 51),
    "berlin52": (15, 30, 52),
    "st70": (25, 50, 70),
    "eil76": (25, 50, 76),
    "pr76": (25, 50, 76),
    "rat99": (35, 70, 99),
    "kroA100": (35, 70, 100),
    "kroB100": (35, 70, 100),
    "kroC100": (35, 70, 100),
    "rd100": (35, 70, 100),
    "eil101": (35, 70, 101),
    "lin105": (35, 70, 105),
    "ch130": (50, 100, 130),
}
BENCHMARK_ANGLES = ("pi/3", "2pi/5", "pi/2", "3pi/5", "2pi/3", "4pi/5")
_EXAMPLES = (Path("docs/village.csv"), Path("docs/town.csv"))  # as the manual names them


def bundled_folder(name: str) -> Path:
    """`instances`, `configs` or `docs`: inside an installed package, beside it in a checkout."""
    package = Path(__file__).parent.parent
    installed = package / "bundled" / name
    return installed if installed.is_dir() else package.parent / name


def or_example(name: str, folder: Path = Path()) -> str:
    """Keep a file's name, unless it is one of the manual's examples and the folder has no such file."""
    if Path(name) not in _EXAMPLES or os.path.lexists(folder / name):
        return name
    logging.getLogger("alphamst").warning(f"there is no {folder / name} here, so the bundled example is read")
    return str(bundled_folder("docs") / Path(name).name)


def bundled_instance_path(name: str) -> Path | None:
    """The file of a bundled point set, whatever the letter case of its name."""
    for known in BENCHMARK_SIZES:
        if known.lower() == name.lower():
            return bundled_folder("instances") / f"{known}.tsp"
    return None
