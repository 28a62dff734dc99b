"""A user's algorithm gets the same run as ours, and nothing that it says is taken on trust."""

import json
import math
import subprocess
import sys
import threading
import time
from functools import partial
from pathlib import Path

import numpy as np
import pytest

from alphamst_cli import Equipment, InputError, Rules, load_result, solve, verify
from alphamst_cli.exports.summary import summary
from alphamst_cli.records.identity import Identity
from alphamst_cli.records.record import Record
from alphamst_cli.solvers import catalogue, entry
from alphamst_cli.solvers.catalogue import Method
from tests.support.brute_force import optimum
from tests.support.commands import command

EXAMPLES = Path(__file__).parents[2] / "examples"
RECTANGLE = [(0, 0), (4, 0), (4, 3), (0, 3)]
LIGHTEST, HEAVIER, CYCLE = [(0, 3), (0, 1), (1, 2)], [(0, 1), (1, 2), (2, 3)], [(0, 1), (1, 2), (2, 0)]
SOURCE = f"def solve(run, tries=1):\n    run.offer_tree({LIGHTEST})\n"
BURN = "import time\nwhile time.process_time() < 0.5: pass"

on_rectangle = partial(solve, RECTANGLE, "pi/2")


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(SOURCE)
    Path("four.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in RECTANGLE))


def identity(result):
    return Identity.of(Record.from_outcome(result))


def test_it_gets_the_problem_and_its_parameters():
    seen = {}

    def mine(run, **parameters):
        seen.update(points=run.points.tolist(), alpha=run.alpha, seed=run.seed, parameters=dict(parameters))
        seen["rules"] = run.required, run.permits(0, 2), run.permits(1, 0), run.permits(1, 1)
        seen["fits"] = run.fits(0, [1, 2, 3]), run.fits(0, []), run.should_stop(), 0 < run.seconds_left <= 9
        seen["kept"] = [run.offer_tree(tree) for tree in (iter(HEAVIER), np.array(LIGHTEST), set(HEAVIER))]
        parameters["sizes"].append(3)
        run.points[:] = 0
        run.nodes = np.int64(7)

    rules = Rules(forbid=[(0, 2)], require=[(1, 0)])
    result = on_rectangle(mine, 9, seed=5, parameters={"sizes": (1, np.int64(2))}, rules=rules)
    assert seen == {
        "points": [list(point) for point in RECTANGLE],
        "alpha": math.pi / 2,
        "seed": 5,
        "parameters": {"sizes": [1, 2, 3]},
        "rules": ([(0, 1)], False, True, False),
        "fits": (True, True, False, True),
        "kept": [True, True, False],
    }
    assert (result.algorithm, result.status, result.upper_bound, result.nodes) == ("mine", "feasible", 10, 7)
    assert result.parameters == {"sizes": [1, 2]}


def swallowing(run):
    try:
        run.offer_tree(CYCLE)
    except Exception:
        run.offer_tree(LIGHTEST)


FAULTS = {
    "ZeroDivisionError": lambda run: 1 / 0,
    "SystemExit: 3": lambda run: sys.exit(3),
    "invalid: the edges hold a cycle": lambda run: run.offer_tree(CYCLE),  # heavier than the tree before it
    "invalid: 2 edges": lambda run: run.offer_tree(LIGHTEST[:2]),
    "does not exist": lambda run: run.offer_tree([(0, 1), (1, 2), (2, -1)]),
    "pairs of row numbers": lambda run: run.offer_tree([(0.5, 1), (1, 2), (2, 3)]),
    "got None": lambda run: run.offer_tree(None),
    "above a tree": lambda run: run.raise_bound(10.1),
    "the bound inf": lambda run: run.raise_bound(math.inf),
    "a bound is a number": lambda run: run.raise_bound(math.nan),
    "nodes is a whole number": lambda run: setattr(run, "nodes", "many"),
    "cycle.*offer_tree": swallowing,
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_the_runs_error_with_the_users_line(cause, caplog):
    def mine(run):
        run.offer_tree(LIGHTEST)
        run.raise_bound(10)
        FAULTS[cause](run)

    result = on_rectangle(mine)
    assert (result.status, result.upper_bound, result.lower_bound) == ("error", 10, None)
    line = FAULTS[cause].__code__.co_firstlineno + 2 * (FAULTS[cause] is swallowing)
    assert f"(test_user_algorithms.py, line {line}: " in result.message
    with pytest.raises(ValueError, match=cause):
        raise ValueError(caplog.text)
    result.save("run.json")
    assert verify("run.json").ok and load_result("run.json").message == result.message


def test_its_bounds_are_never_called_proven():
    def bold(run):
        run.offer_tree(HEAVIER)
        run.raise_bound(11)

    result = on_rectangle(bold)
    assert result.status == "optimal" and "claim" in summary(result) and "proven" not in summary(result)
    assert "claim" in summary(on_rectangle(lambda run: run.raise_bound(math.inf)))
    result.save("bold.json")
    assert verify("bold.json").not_refuted and not verify("bold.json", require_proof=True).ok
    on_rectangle().save("ours.json")
    assert list(verify(".").wrong) == [Path("bold.json")]


def in_a_thread(_):
    thread = threading.Thread(target=exec, args=("import time\nwhile time.thread_time() < 0.5: pass",))
    thread.start()
    thread.join()


def in_a_child(_):
    subprocess.run([sys.executable, "-c", BURN], check=True)


def in_a_grandchild(_):
    inner = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {BURN!r}])"
    subprocess.run([sys.executable, "-c", inner], check=True)


@pytest.mark.parametrize("algorithm", [in_a_thread, in_a_child, in_a_grandchild])
def test_the_time_of_threads_and_children_counts(algorithm):
    assert on_rectangle(algorithm).cpu_seconds > 0.45


def test_a_living_child_uses_up_the_limit():
    def waiting(run):
        with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as child:
            deadline = time.monotonic() + 600
            while not run.should_stop() and time.monotonic() < deadline:
                time.sleep(0.05)
            child.kill()
        run.offer_tree(LIGHTEST)

    before = time.process_time()
    result = on_rectangle(waiting, time_limit=0.5)
    assert result.status == "time_limit" and result.cpu_seconds >= 0.5 > time.process_time() - before


def test_name_parameters_and_code_make_the_identity():
    Path("helper.py").write_text("LIMIT = 1\n")
    Path("mine.py").write_text(f"import helper\n{SOURCE}")
    first = identity(on_rectangle("mine.py:solve"))
    assert identity(on_rectangle(f"{Path.cwd()}/mine.py:solve")) == first

    others = [identity(on_rectangle("mine.py:solve", parameters={"tries": tries})) for tries in (1, 2)]
    for file in ("helper.py", "mine.py"):
        Path(file).write_text(Path(file).read_text().replace("1\n", "2\n").replace("=1", "=2"))
        others.append(identity(on_rectangle("mine.py:solve")))
    assert len({each.digest for each in (first, *others)}) == 5


def test_functions_of_one_name_differ_by_their_code_and_values():
    def offering(tree):
        return lambda run: run.offer_tree(tree)

    functions = [offering(tuple(LIGHTEST)), offering(tuple(HEAVIER)), lambda run: None]
    assert len({identity(on_rectangle(function)) for function in functions}) == 3


def test_an_edit_within_one_second_is_seen():
    Path("trees").mkdir()
    Path("mine.py").write_text("from trees.best import TREE\ndef solve(run):\n    run.offer_tree(TREE)\n")
    weights = []
    for tree in (LIGHTEST, HEAVIER):
        Path("trees/best.py").write_text(f"TREE = {tree}")
        weights.append(on_rectangle("mine.py:solve").upper_bound)
    assert weights == [10, 11] and not {"mine", "trees"} & sys.modules.keys()


@pytest.mark.parametrize("name", ["random.py", "my best.v2.py", "numpy.py"])
def test_a_file_may_have_any_name(name):
    Path(name).write_text(f"import random\nrandom.seed\n{SOURCE}")
    assert on_rectangle(f"{name}:solve").upper_bound == 10


def test_a_module_and_an_entry_point(tmp_path, monkeypatch):
    assert on_rectangle("mine:solve").algorithm == "mine:solve"

    site = tmp_path / "site"
    (site / "plugged-1.dist-info").mkdir(parents=True)
    (site / "plugged-1.dist-info" / "METADATA").write_text("Name: plugged\nVersion: 1\n")
    (site / "plugged-1.dist-info" / "entry_points.txt").write_text(
        "[alphamst.algorithms]\nplug = plugged:solve\n"
    )
    (site / "plugged.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(site)
    result = on_rectangle("plug", parameters={"tries": 2})
    assert (result.algorithm, result.upper_bound) == ("plug", 10)
    with pytest.raises(InputError, match="did you mean plug"):
        on_rectangle("plog")


def test_a_function_cannot_pass_for_a_built_in_one():
    def layered(run):
        run.offer_tree(HEAVIER)

    assert on_rectangle(layered).algorithm == "own layered"


@pytest.mark.parametrize(
    ("source", "arguments", "cause"),
    [
        (SOURCE, {"algorithm": "other.py:solve"}, "other.py: no such file"),
        (SOURCE, {"algorithm": "mine.py"}, "as in mine.py:solve"),
        (SOURCE, {"algorithm": "mine.py:slove"}, "did you mean solve"),
        (SOURCE, {"algorithm": "nowhere.inner:solve"}, "No module named 'nowhere'"),
        (SOURCE, {"algorithm": 7}, "a name or a function"),
        (SOURCE, {"parameters": {"trys": 1}}, "did you mean tries"),
        (SOURCE, {"parameters": {"tries": math.inf}}, "finite number"),
        (SOURCE, {"parameters": {"tries": object()}}, "record stores it"),
        (SOURCE, {"proof": True}, "cannot write a proof"),
        (SOURCE, {"equipment": Equipment(antennas=2)}, "takes no equipment"),
        ("def solve(run, tries): pass", {}, "missing a required argument: 'tries'"),
        ("def solve(run):\n    yield", {}, "plain function"),
        ("solve = 3", {}, "no function"),
        ("\ndef solve(run:", {}, r"SyntaxError: .*\(mine.py, line 2"),
        ("\nimport nowhere", {}, r"'nowhere' \(mine.py, line 2: import nowhere"),
        ("raise SystemExit", {}, "SystemExit"),
    ],
)
def test_what_cannot_run_is_refused(source, arguments, cause):
    Path("mine.py").write_text(source)
    with pytest.raises(InputError, match=cause):
        on_rectangle(**{"algorithm": "mine.py:solve"} | arguments)


def test_no_record_loads_code(monkeypatch, capsys):
    on_rectangle("mine.py:solve").save("study/run.json")
    Path("mine.py").write_text("open('loaded', 'w')")
    for arguments in (
        ["verify", "study"],
        ["report", "study", "--all", "--out", "page.html"],
        ["export", "study/run.json", "--out", "tree.csv"],
        ["run", "--instance", "four.csv", "--alpha", "pi/2", "--start", "study/run.json"],
    ):
        assert command(monkeypatch, capsys, *arguments)[0] == 0
    assert load_result("study/run.json").use == "mine.py:solve" and not Path("loaded").exists()


def test_the_command_keeps_stdout_for_the_record_and_exits_with_1_on_an_error():
    noise = (
        "import os\nprint('a')\ndef solve(run, by):\n    print('b')\n    os.system('echo c')\n    1 / by\n"
    )
    Path("mine.py").write_text(noise)
    arguments = [
        "run",
        "--instance",
        "four.csv",
        "--alpha",
        "pi/2",
        "--algo",
        "mine.py:solve",
        "--set",
        "by=0",
    ]
    done = subprocess.run([sys.executable, "-m", "alphamst_cli", *arguments, "--json"], capture_output=True)
    record = json.loads(done.stdout)
    assert (done.returncode, record["status"], record["format"], record["parameters"]) == (
        1,
        "error",
        4,
        {"by": 0},
    )
    assert record["message"] == "ZeroDivisionError: division by zero (mine.py, line 6: 1 / by)"
    assert str(Path.cwd()).encode() not in done.stdout and b"Traceback" not in done.stderr


def test_our_own_algorithms_enter_by_the_same_door():
    points = np.random.default_rng(1).random((7, 2))
    result = solve(points, "pi/3", "alphamst_cli.solvers.layered.algorithm:solve")
    assert (result.status, result.upper_bound) == ("optimal", pytest.approx(optimum(points, math.pi / 3)))


def test_a_method_added_to_the_catalogue_needs_no_other_change(tmp_path, monkeypatch):
    (tmp_path / "newcomer.py").write_text(SOURCE)
    monkeypatch.setattr(
        "alphamst_cli.solvers.__path__", [str(tmp_path), str(Path(catalogue.__file__).parent)]
    )
    newcomer = Method("new", "new", "New", "newcomer:solve", exact=False)
    monkeypatch.setattr(entry, "ALGORITHMS", (*catalogue.ALGORITHMS, newcomer))
    result = on_rectangle("new")
    assert (result.status, result.upper_bound, result.code_hash) == ("feasible", 10, None)


@pytest.mark.parametrize("seed", range(4))
def test_the_greedy_example_obeys_the_rules(seed):
    points = np.random.default_rng(seed).random((7, 2))
    rules = Rules(forbid=[(0, 1), (2, 3)], require=[(4, 5)])
    result = solve(points, "2pi/3", f"{EXAMPLES}/greedy.py:solve", rules=rules, parameters={"noise": 2})
    assert result.status == "feasible"
    assert 1 - 1e-9 <= result.upper_bound / optimum(points, 2 * math.pi / 3, rules) < 1.3
