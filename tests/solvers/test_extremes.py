"""Runs at the limits of the machine: of its memory, and of its numbers."""

import errno
import math
import sys

import numpy as np
import pytest

from alphamst_cli import InputError, Rules, load_instance, solve, verify
from alphamst_cli.solvers.run import RunState
from tests.support.runs import VARIANTS, fail_after_first_tree


@pytest.mark.parametrize(
    ("algorithm", "error"),
    [
        ("layered", MemoryError()),
        ("bcfx", MemoryError("SCIP: insufficient memory error!")),
        ("heuristic", OSError(errno.ENOMEM, "no room")),
        ("layered", ImportError("libhighs.so: failed to map segment from shared object")),
    ],
)
def test_a_run_that_is_refused_memory_keeps_its_tree(algorithm, error, monkeypatch, tmp_path):
    fail_after_first_tree(monkeypatch, error)
    result = solve(load_instance("berlin52", 20), "pi/2", algorithm, proof=algorithm == "layered")
    assert (result.status, len(result.tree), result.proof) == ("memory_limit", 19, None)
    result.save(tmp_path / "run.json")
    assert verify(tmp_path).ok


def test_other_errors_are_not_taken_for_a_lack_of_memory(monkeypatch):
    fail_after_first_tree(monkeypatch, ImportError("no module named highspy"))
    with pytest.raises(ImportError):
        solve(load_instance("berlin52", 20), "pi/2")


def test_an_answer_outlives_a_proof_that_finds_no_memory(monkeypatch, caplog):
    monkeypatch.setattr(RunState, "proof", lambda _: bytearray(sys.maxsize))
    result = solve(load_instance("berlin52", 8), "pi/2", proof=True)
    assert (result.status, result.proof) == ("optimal", None)
    assert "there is no proof" in caplog.text


@pytest.mark.parametrize(
    ("points", "rules"),
    [
        ([(0, 0), (2e-310, 0), (1e-310, 2e-310)], None),
        ([(0, 0), (2e-320, 0), (1e-320, 2e-320)], None),
        ([(0, 0), (1e-320, 1e-320)], Rules(max_range=1.414e-320)),
        ([(1, 0), (1, 1e-300), (5, 5)], None),
    ],
)
def test_coordinates_too_small_for_exact_work_are_refused(points, rules):
    with pytest.raises(InputError, match="too small for exact work"):
        solve(points, "72deg", "bcfx++", rules=rules)


@pytest.mark.parametrize("algorithm", [*VARIANTS, "layered"])
@pytest.mark.parametrize(("origin", "unit"), [(0, 1e-280), (1e-280, math.ulp(1e-280))])
def test_the_smallest_that_are_accepted_are_solved(algorithm, origin, unit, tmp_path):
    """The triangle's angles are all below 72°, so its two shortest sides are the optimum."""
    points = origin + unit * np.array([(0, 0), (2, 0), (1, 2)])
    result = solve(points, "72deg", algorithm, proof=algorithm == "layered")
    assert (result.status, result.upper_bound / unit) == ("optimal", pytest.approx(2 + math.sqrt(5)))
    result.save(tmp_path / "run.json")
    assert verify(tmp_path).ok
