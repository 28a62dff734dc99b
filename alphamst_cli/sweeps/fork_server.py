"""A process that loads the solvers once and then forks a fresh copy of itself for each run.

Importing the libraries and loading the kernels takes seconds; a fork takes milliseconds. The server
of `multiprocessing` would not do, because Dask's workers may not have `multiprocessing` children.

Orders come pickled on stdin. Replies are lines on stdout, each a word and its content:
`started PID`, any number of `progress RECORD`, one of `finished RECORD`, `failed MESSAGE` and
`out-of-memory MESSAGE` unless the run crashes, and last `exited CODE PEAK_BYTES`. News of compiling
comes as `info MESSAGE` and `warning MESSAGE`, and `proof BASE64` may come before `finished`.
"""

import gc
import logging
import os
import pickle
import signal
import sys
from base64 import b64encode
from contextlib import suppress
from typing import BinaryIO, NamedTuple, NoReturn

import psutil

from alphamst_cli.problem.errors import is_lack_of_memory
from alphamst_cli.problem.outcome import Status
from alphamst_cli.records.record import Record
from alphamst_cli.solvers.warm_up import warm_up
from alphamst_cli.sweeps.job import Job
from alphamst_cli.sweeps.limits import kill_descendants
from alphamst_cli.user_code.failure import describe_failure

_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Methods(NamedTuple):
    """The methods of a whole sweep, to load before its first clock starts."""

    algorithms: tuple[str, ...] = ()
    formulations: tuple[str, ...] = ()


def serve(orders: BinaryIO, replies: BinaryIO) -> None:
    loaded = Methods()
    while True:
        try:
            job, methods = pickle.load(orders)
        except EOFError:
            return
        if methods != loaded:
            _load(methods)
            loaded = methods
            gc.freeze()  # else a collection in a run would copy every page that it shares with us
        job.stopped(Status.INTERRUPTED, "")  # a first record is slow to make: keep that off the run's clock
        pid = os.fork()
        if pid == 0:
            _run(job, replies)
        _, status, usage = os.wait4(pid, 0)
        _reply(
            replies, "exited", f"{os.waitstatus_to_exitcode(status)} {usage.ru_maxrss * _BYTES_PER_RSS_UNIT}"
        )


def _load(methods: Methods) -> None:
    # A method that is broken fails again in its own runs, whose records then say why.
    for algorithm in methods.algorithms:
        with suppress(Exception):
            warm_up([algorithm], [])
    for formulation in methods.formulations:
        with suppress(Exception):
            warm_up([], [formulation])


def _run(job: Job, replies: BinaryIO) -> NoReturn:
    try:
        _reply(replies, "started", str(os.getpid()))
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)  # a user's code must not read our orders
        job.rehearse()
        result = job.execute(
            lambda so_far: _reply(replies, "progress", Record.from_outcome(so_far).to_json())
        )
        if result.proof is not None:
            _reply(replies, "proof", b64encode(result.proof).decode())
        _reply(replies, "finished", Record.from_outcome(result).to_json())
    except Exception as error:
        _reply(replies, "out-of-memory" if is_lack_of_memory(error) else "failed", describe_failure(error))
    finally:
        with suppress(BaseException):
            sys.stdout.flush()
            if job.entry.user_code:
                kill_descendants(psutil.Process())  # they would slow the next run down
        os._exit(0)  # never back into the server's loop


def _reply(replies: BinaryIO, word: str, content: str) -> None:
    """The first line break ends whatever a killed run left half written; the tab marks a whole line."""
    replies.write(f"\n{word} {content}\t\n".encode(errors="backslashreplace"))
    replies.flush()


class _LogReplies(logging.Handler):
    def __init__(self, replies: BinaryIO) -> None:
        super().__init__()
        self._replies = replies

    def emit(self, record: logging.LogRecord) -> None:
        _reply(self._replies, record.levelname.lower(), record.getMessage())


def main() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not pass for a reply
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # end quietly, as on SIGTERM
    log = logging.getLogger("alphamst.kernels")
    log.setLevel(logging.INFO)
    log.addHandler(_LogReplies(replies))
    serve(sys.stdin.buffer, replies)


if __name__ == "__main__":
    main()
