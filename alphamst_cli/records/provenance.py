"""The versions and the machine that a record names."""

import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path

from alphamst_cli.version import __version__


@cache
def versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("pyscipopt", "highspy", "numba", "numpy")}
    return {"alphamst": __version__, "python": platform.python_version(), **libraries}


@cache
def cpu_model() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    for line in cpuinfo.read_text().splitlines() if cpuinfo.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
