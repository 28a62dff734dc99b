"""Run jobs one after another, each in a process of its own, and make a record whatever happens."""

import logging
import os
import pickle
import selectors
import signal
import subprocess
import sys
from base64 import b64decode
from collections.abc import Callable, Iterator
from contextlib import suppress

from alphamst_cli.problem.outcome import Status
from alphamst_cli.records.record import Record
from alphamst_cli.sweeps.fork_server import Methods
from alphamst_cli.sweeps.job import Job
from alphamst_cli.sweeps.limits import Limits, Verdict, Watch
from alphamst_cli.threads import ONE_THREAD

_SECONDS_BETWEEN_LOOKS = 0.1
_INTERRUPTED = Verdict(Status.INTERRUPTED, "the sweep was stopped")
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)  # a batch system sends them to every process
_LOG_LEVELS = {"info": logging.INFO, "warning": logging.WARNING}


# Its stdin closes when we die, even by `kill -9`; it then kills its process group. A thread in the
# run's own process could not do this while a solver holds the GIL.
_GUARD = ("/bin/sh", "-c", "read line; kill -s KILL 0")


class Worker:
    """A fork server and its guard, in a process group that Ctrl-C does not reach."""

    def __init__(self) -> None:
        self._guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0)
        self._server = subprocess.Popen(
            [sys.executable, "-P", "-m", "alphamst_cli.sweeps.fork_server"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            process_group=self._guard.pid,
        )
        assert self._guard.stdin and self._server.stdin and self._server.stdout
        self._lifeline, self._orders, self._replies = (
            self._guard.stdin,
            self._server.stdin,
            self._server.stdout,
        )

    @property
    def is_alive(self) -> bool:
        return self._server.poll() is None and self._guard.poll() is None

    def run(self, job: Job, methods: Methods, limits: Limits, should_stop: Callable[[], bool]) -> Record:
        with suppress(BrokenPipeError):  # a dead server shows below
            pickle.dump((job, methods), self._orders)
            self._orders.flush()
        heard: dict[str, str] = {}
        watch, verdict = None, None
        for replies in self._listen():
            heard |= replies
            for word in replies.keys() & _LOG_LEVELS:
                logging.getLogger("alphamst.kernels").log(_LOG_LEVELS[word], replies[word])
            if "exited" in heard:
                break
            if watch is None and "started" in heard:
                watch = Watch(int(heard["started"]), job.time_limit, limits, bool(job.entry.user_code))
            verdict = verdict or (_INTERRUPTED if should_stop() else watch.look() if watch else None)
            if verdict is not None:
                if watch is None:
                    break
                watch.kill()
        # A user's code that crashed may have left processes behind, which end with the group.
        if "exited" not in heard or (job.entry.user_code and "finished" not in heard):
            self.close()
        return self._record(job, limits, heard, verdict)

    def close(self) -> None:
        if self._lifeline.closed:
            return
        self._kill_group()
        self._server.wait()
        self._guard.wait()
        for pipe in (self._lifeline, self._orders, self._replies):
            with suppress(BrokenPipeError):
                pipe.close()

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):  # macOS says the latter of a dead group
            os.killpg(self._guard.pid, signal.SIGKILL)

    def _listen(self) -> Iterator[dict[str, str]]:
        """The new replies by their word, several times a second, until the server is dead and all is read."""
        unfinished = bytearray()
        with selectors.DefaultSelector() as selector:
            selector.register(self._replies, selectors.EVENT_READ)
            is_alive, received = True, b""
            while is_alive or received:
                is_alive = self._server.poll() is None
                if not is_alive:
                    self._kill_group()  # so that the pipe comes to its end
                ready = selector.select(_SECONDS_BETWEEN_LOOKS)
                received = os.read(self._replies.fileno(), 1 << 20) if ready else b""
                unfinished += received
                *lines, unfinished = unfinished.split(b"\n") if b"\n" in received else [unfinished]
                parts = (line[:-1].decode().partition(" ") for line in lines if line.endswith(b"\t"))
                yield {word: content for word, _, content in parts}

    def _record(self, job: Job, limits: Limits, heard: dict[str, str], verdict: Verdict | None) -> Record:
        exit_code, peak = map(int, heard.get("exited", f"{self._server.returncode} 0").split())
        latest = heard.get("finished") or heard.get("progress")
        record = Record.model_validate_json(latest) if latest else None
        too_large = limits.judge_memory(peak)  # the watch misses a short peak
        if record is not None and "finished" in heard and not too_large:
            proof = b64decode(heard["proof"]) if "proof" in heard else None
            message = "it was refused memory" if record.status == Status.MEMORY_LIMIT else record.message
            return record.model_copy(update={"proof": proof, "message": message})
        return job.stopped(*(too_large or verdict or _cause_of_failure(heard, exit_code)), record)


def _cause_of_failure(heard: dict[str, str], exit_code: int) -> Verdict:
    if "out-of-memory" in heard:
        return Verdict(Status.MEMORY_LIMIT, heard["out-of-memory"])
    if "failed" in heard:
        return Verdict(Status.ERROR, heard["failed"])
    if exit_code >= 0:
        return Verdict(Status.ERROR, f"its process ended without a result, with exit code {exit_code}")
    if -exit_code in _STOP_SIGNALS:
        return Verdict(Status.INTERRUPTED, f"its process was stopped by {signal.Signals(-exit_code).name}")
    hint = "; the system may have run out of memory" if -exit_code == signal.SIGKILL else ""
    return Verdict(
        Status.ERROR, f"its process died of signal {-exit_code} ({signal.strsignal(-exit_code)}){hint}"
    )
