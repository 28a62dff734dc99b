"""Python imports this at start-up in the processes that tests put this folder on the path of.

While the file named by ALPHAMST_TEST_GATE exists, the last run of `support.CONFIG` reports its tree and
then waits. So a test can disturb a run in progress without a race against the solver.
"""

import os
import sys
import time
from pathlib import Path


def hold_the_last_run():
    module = sys.modules.get("alphamst_cli.sweeps.job")
    if module is None:
        return
    execute, gate = module.Job.execute, Path(os.environ["ALPHAMST_TEST_GATE"])

    def execute_and_wait(job, on_progress):
        result = execute(job, on_progress)
        if job.instance.name == "eil51" and job.alpha < 2.2 and gate.exists():
            on_progress(result)
            gate.with_name(f"held-{os.getpid()}").touch()
            while gate.exists():
                time.sleep(0.02)
        return result

    module.Job.execute = execute_and_wait


os.register_at_fork(after_in_child=hold_the_last_run)
