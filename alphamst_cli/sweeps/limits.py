"""Watch a run's process from outside, for the limits that it does not keep by itself."""

import re
import time
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import psutil
from pydantic import ByteSize, TypeAdapter

from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Status

_MEMORY_FORM = re.compile(r"[0-9]{1,15}(\.[0-9]+)? ?[kmgt](i?b)?", re.IGNORECASE | re.ASCII)
_OVERRUN_FACTOR = 1.05
_LONGEST_STEP = 1.0  # a longer pause between two looks means that the watcher was suspended too


class Verdict(NamedTuple):
    status: Status
    message: str


@dataclass(frozen=True)
class Limits:
    memory: int | None = None  # resident bytes
    grace_seconds: float = 30.0  # CPU time past the limit; it leaves room to compile a rarely used kernel
    stall_seconds: float = 120.0  # wall time without any CPU time: a loaded machine is slow, but not stalled

    def judge_memory(self, resident: int) -> Verdict | None:
        if self.memory is None or resident <= self.memory:
            return None
        used, limit = (ByteSize(size).human_readable(decimal=True) for size in (resident, self.memory))
        return Verdict(Status.MEMORY_LIMIT, f"it used {used} of memory, and the limit is {limit}")


def parse_memory(text: str) -> int:
    """Bytes, from text such as `500M`, `4GB` or `2GiB`. A bare number is ambiguous."""
    if _MEMORY_FORM.fullmatch(text.strip()) and (size := TypeAdapter(ByteSize).validate_python(text.strip())):
        return int(size)
    raise InputError(f"cannot read the memory limit {text!r}: write it like 500MB or 4GB")


def kill_descendants(process: psutil.Process) -> None:
    for child in process.children(recursive=True):
        with suppress(psutil.Error):
            child.kill()


class Watch:
    def __init__(self, pid: int, time_limit: float | None, limits: Limits, has_children: bool) -> None:
        """Looking for a process's children is slow, so it is done only where a user's code may start some."""
        self._has_children = has_children
        self._time_limit = time_limit
        self._limits = limits
        self._cpu_seconds = 0.0
        self._idle_seconds = 0.0
        self._last_look = time.monotonic()
        self._process: psutil.Process | None = None
        with suppress(psutil.NoSuchProcess):  # a tiny run is over by now
            self._process = psutil.Process(pid)

    def look(self) -> Verdict | None:
        """Why the process must be killed, if it must."""
        if self._process is None:
            return None
        try:
            cpu_seconds, resident = self._usage(self._process)
        except psutil.NoSuchProcess:
            return None
        now = time.monotonic()
        step = min(now - self._last_look, _LONGEST_STEP)
        self._idle_seconds = 0.0 if cpu_seconds > self._cpu_seconds else self._idle_seconds + step
        self._cpu_seconds, self._last_look = cpu_seconds, now
        limits = self._limits
        if self._time_limit and cpu_seconds > self._time_limit * _OVERRUN_FACTOR + limits.grace_seconds:
            return Verdict(
                Status.TIME_LIMIT, f"it overran its limit, and was killed after {cpu_seconds:.1f} s"
            )
        if self._idle_seconds > limits.stall_seconds:
            return Verdict(
                Status.ERROR, f"it used no CPU time for {limits.stall_seconds:g} s, and was killed"
            )
        return limits.judge_memory(resident)

    def _usage(self, process: psutil.Process) -> tuple[float, int]:
        """Return the CPU seconds and the resident bytes."""
        times = process.cpu_times()
        resident = process.memory_info().rss
        if not self._has_children:
            return times.user + times.system, resident
        seconds = sum(times[:4])  # with those of its ended children
        for child in process.children(recursive=True):
            with suppress(psutil.Error):
                seconds += sum(child.cpu_times()[:4])
                resident += child.memory_info().rss
        return seconds, resident

    def kill(self) -> None:
        if self._process is not None:
            with suppress(psutil.NoSuchProcess):
                if self._has_children:
                    self._process.suspend()  # or it might start more
                    kill_descendants(self._process)
                self._process.kill()
