"""Jobs that report a tree and then misbehave. A worker's process imports them from here."""

import math
import os
import signal
import time
from dataclasses import replace

from alphamst_cli.problem.outcome import Status
from alphamst_cli.solvers.entry import make_entry
from alphamst_cli.sweeps.job import Job
from tests.support.records import RECTANGLE, rectangle_result


class Unruly(Job):
    @classmethod
    def make(cls, time_limit=60.0):
        return cls(RECTANGLE, math.pi / 2, make_entry("bcfx"), time_limit, 0)

    def rehearse(self):
        pass

    def execute(self, on_progress):
        on_progress(replace(rectangle_result(), status=Status.INTERRUPTED, lower_bound=9.0))
        self.misbehave()
        return rectangle_result()


class Chatters(Unruly):
    def misbehave(self):
        os.write(1, b"exited 3 0\t\n")


class Spins(Unruly):
    def misbehave(self):
        while True:
            pass


class Hangs(Unruly):
    def misbehave(self):
        time.sleep(3600)


class Grows(Unruly):
    def misbehave(self):
        hoard = b"x" * 400_000_000
        time.sleep(len(hoard))


class IsRefusedMemory(Unruly):
    def misbehave(self):
        raise MemoryError("SCIP: insufficient memory")


class Raises(Unruly):
    def misbehave(self):
        raise RuntimeError("no π/3 in\n/home/someone/secret/kernel.py")


class Exits(Unruly):
    def misbehave(self):
        os._exit(7)


class Dies(Unruly):
    def misbehave(self):
        os.kill(os.getpid(), signal.SIGUSR1)


class IsTerminated(Unruly):
    def misbehave(self):
        os.kill(os.getpid(), signal.SIGTERM)


class KillsItsServer(Unruly):
    def misbehave(self):
        os.kill(os.getppid(), signal.SIGKILL)
        time.sleep(3600)
