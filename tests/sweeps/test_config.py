import math

import pytest

from alphamst_cli import Equipment
from alphamst_cli.problem.errors import InputError
from alphamst_cli.problem.outcome import Status
from alphamst_cli.readers.bundled import BENCHMARK_SIZES
from alphamst_cli.records.identity import Identity
from alphamst_cli.records.record import Record
from alphamst_cli.sweeps.config import find_config, load_config
from alphamst_cli.sweeps.job import plan_jobs

LINES = {"graphs": "{berlin52: 5}", "alphas": "pi/2", "algorithms": "bcfx"}


@pytest.fixture
def load(tmp_path):
    def load(text=None, encoding="utf-8", **changes):
        path = tmp_path / "study.yaml"
        lines = "".join(f"{key}: {value}\n" for key, value in (LINES | changes).items())
        path.write_bytes((lines if text is None else text).encode(encoding))
        return load_config(path)

    return load


def sizes(config):
    return [(graph.instance.name, graph.instance.n) for graph in config.graphs]


def test_repeats_collapse_whatever_their_spelling(load):
    config = load(
        graphs="{berlin52: [5, 5, 52], BERLIN52: [all, 010], berlin52: 6}",
        alphas="[2pi/5, 72deg, 0.4π]",
        algorithms="[bcfx++, BCFX-PP]",
        bounds="[fxy*, fxy-star]",
    )
    assert [n for _, n in sizes(config)] == [5, 52, 10, 6]
    assert config.alphas == (2 * math.pi / 5,)
    assert [method.name for method in config.algorithms + config.bounds] == ["bcfx++", "fxy*"]


@pytest.mark.parametrize(
    "graphs", ["eil51", "[eil51]", "{eil51: }", "{eil51: all}", "[{eil51: {sizes: 51}}]"]
)
def test_ways_to_ask_for_a_whole_point_set(load, graphs):
    assert sizes(load(graphs=graphs)) == [("eil51", 51)]


def test_a_file_is_found_beside_the_config_and_read_with_its_options(load, tmp_path):
    (tmp_path / "sites.csv").write_text("height,p,q\n9,0,0\n9,3,4\n9,3,4\n9,5,1\n")
    with pytest.raises(InputError, match="merge_duplicates: true"):
        load(graphs="{sites.csv: {columns: 'p,q'}}")
    with pytest.warns():
        config = load(graphs="{sites.csv: {columns: [p, q], merge_duplicates: yes}}")
    assert config.graphs[0].instance.points.tolist() == [[0, 0], [3, 4], [5, 1]]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_config_saved_on_windows(load, encoding):
    config = load("graphs: eil51\r\nalphas:\xa090°\r\nbounds: fx\r\ntime_limit: 1e3\r\nseed: 7\r\n", encoding)
    assert (config.alphas, config.time_limit, config.seeds) == ((math.pi / 2,), 1000, (7,))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"algoritms": "bcfx"}, "line 4: unknown key 'algoritms': did you mean algorithms?"),
        ({"graphs": "{eil51: {size: 5}}"}, "did you mean sizes?"),
        ({"graphs": "{berlin52: [15, 53]}"}, "52"),
        ({"graphs": "{berlin25: 5}"}, "did you mean berlin52?"),
        ({"graphs": "{gone.csv: 5}"}, "neither a bundled point set nor a file"),
        ({"graphs": "{berlin52: 1.5}"}, "cannot read the size '1.5'"),
        ({"graphs": "{berlin52: 0}"}, "cannot read the size '0'"),
        ({"graphs": "{berlin52: []}"}, "has no sizes"),
        ({"graphs": "{berlin52: {merge_duplicates: maybe}}"}, "true or false"),
        ({"graphs": ""}, "no graphs"),
        ({"alphas": "[]"}, "no angles"),
        ({"alphas": "[72]"}, "did you mean 72deg?"),
        ({"alphas": "&loop [*loop]"}, "line 2: expected a single value"),
        ({"algorithms": "[]"}, "nothing to run"),
        ({"algorithms": "bcfx+++"}, "line 3: unknown algorithm"),
        ({"bounds": "bcfx"}, "unknown formulation"),
        ({"time_limit": "1:30"}, "cannot read the time limit"),
        ({"seed": "-1"}, "whole number"),
        ({"text": "alphas: pi\nalphas: pi/2"}, "line 2: the key 'alphas' is given twice"),
        ({"text": "graphs:\n\teil51: 5"}, "spaces, not tabs"),
        ({"text": "- eil51"}, "key: value"),
        ({"text": "# nothing"}, "empty"),
        ({"text": "a: \x07"}, "not valid YAML"),
    ],
)
def test_mistakes_are_named(load, changes, message):
    with pytest.raises(InputError, match=r"study\.yaml") as error:
        load(**changes)
    assert message in str(error.value)


def test_a_graph_too_large_for_a_method_is_refused(load, tmp_path):
    (tmp_path / "many.csv").write_text("x,y\n" + "".join(f"{i},{i * i}\n" for i in range(1000)))
    with pytest.raises(InputError, match="bcfx takes at most"):
        load(graphs="many.csv")


def test_small_instances_and_wide_angles_go_first(load):
    jobs = plan_jobs(load(graphs="{berlin52: [30, 5], eil51: 9}", alphas="[1, 2]"))
    assert [(job.instance.n, job.alpha) for job in jobs] == [(5, 2), (5, 1), (9, 2), (9, 1), (30, 2), (30, 1)]


def test_without_a_limit_each_method_has_its_default(load):
    assert [job.time_limit for job in plan_jobs(load(algorithms="[bcfx, heuristic]"))] == [7200, None]


def test_the_paper_config_is_the_whole_study():
    config = load_config(find_config("paper"))
    assert set(sizes(config)) == {(name, n) for name, ns in BENCHMARK_SIZES.items() for n in ns}
    assert [round(math.degrees(alpha)) for alpha in config.alphas] == [60, 72, 90, 108, 120, 144]
    assert len(plan_jobs(config)) == 234 * (4 + 5)


def test_the_quick_config_has_every_cell_of_the_papers_tables():
    quick, paper = (load_config(find_config(name)) for name in ("configs/quick.yaml", "paper"))
    assert quick.alphas == paper.alphas
    assert all(entry in quick.algorithms + quick.bounds for entry in paper.algorithms + paper.bounds)


def test_an_unknown_config_gets_a_suggestion():
    with pytest.raises(InputError, match="did you mean paper"):
        find_config("papre")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"graphs": "{eil51: {forbid: nowhere.csv}}"}, "line 1: .*nowhere.csv: cannot read it"),
        ({"graphs": "{eil51: {forbid: [[1, 2]]}}"}, "line 1: links are given in a file"),
        ({"graphs": "{eil51: {max_range: 5km}}"}, "line 1: the range 5km has a unit"),
        ({"forbid": "links.csv"}, "line 4: .* it belongs under one of the graphs"),
        ({"gap": "5"}, "line 4: .* did you mean 5%"),
    ],
)
def test_a_wrong_rule_or_gap_names_its_line(load, changes, cause):
    with pytest.raises(InputError, match=cause):
        load(**changes)


def test_a_job_is_solved_under_its_rules_and_has_the_identity_of_its_record(load, tmp_path):
    (tmp_path / "sites.csv").write_text("id,x,y\na,0,0\nb,4,0\nc,0,3\n")
    (tmp_path / "hill.csv").write_text("a,c\n")
    (job,) = plan_jobs(load(graphs="{sites.csv: {forbid: hill.csv}}", gap="1%"))
    record = Record.from_outcome(job.execute(lambda _: None))
    assert record.upper_bound == 9
    assert Identity.of(record) == Identity.of(job.stopped(Status.ERROR, "lost")) == job.identity


def test_lists_of_equipment_stand_for_their_combinations_and_a_graphs_own_keys_win(load):
    config = load(
        graphs="{berlin52: 5, eil51: {sizes: 5, antenna_cost: 7, max_links: [2, none], gateways: [1, 3]}}",
        algorithms="layered",
        antennas="[1, 3, 3]",
        antenna_cost="[0, 50]",
    )
    found = [(job.instance.name, job.request.equipment) for job in plan_jobs(config)]
    assert found == [
        *(
            ("berlin52", Equipment(antennas=k, antenna_cost=cost, gateways=[]))
            for k in (1, 3)
            for cost in (0, 50)
        ),
        *(
            ("eil51", Equipment(antennas=k, antenna_cost=7, max_links=links, gateways=[1, 3]))
            for k in (1, 3)
            for links in (2, None)
        ),
    ]


def test_a_job_has_the_identity_of_its_record_and_a_plain_one_that_of_older_sweeps(load):
    jobs = plan_jobs(load(algorithms="layered", alphas="[pi/2, pi/3]", antennas="[1, 2]", per_group="no"))
    assert [job.identity for job in jobs] == [Identity.of(Record.from_outcome(job.request)) for job in jobs]
    assert [job.identity for job in jobs[:2]] == [
        job.identity for job in plan_jobs(load(algorithms="layered", alphas="[pi/2, pi/3]"))
    ]
    assert jobs[3].label == "berlin52 n=5 (up to 2 antennas, 0 for each extra antenna) α=π/3 layered"


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"antennas": "[2, 0]"}, "line 4: antennas must be a whole number"),
        ({"antennas": "[]"}, "line 4: the list is empty"),
        ({"max_links": "2.5"}, "line 4: max_links must be a whole number"),
        ({"antenna_cost": "5km"}, "line 4: the antenna cost 5km has a unit"),
        ({"per_group": "[yes, no]"}, "line 4: expected a single value"),
        ({"gateway": "1"}, "did you mean gateways?"),
        ({"gateways": "[99]"}, "line 1: .*99"),
        ({"equipment": "{antennas: 2}"}, "line 4: `equipment` is the path of one table"),
        ({"antennas": "[1, 2]", "algorithms": "[layered, bcfx]"}, "bcfx takes no equipment"),
        ({"antennas": "2", "bounds": "layered"}, "the bound layered takes no equipment"),
    ],
)
def test_bad_equipment_is_refused_before_anything_runs(load, changes, message):
    with pytest.raises(InputError, match=message):
        load(**{"algorithms": "layered"} | changes)


def test_the_manuals_town_is_bundled_and_never_hides_a_file(load, tmp_path, caplog):
    town = {"graphs": "docs/town.csv", "equipment": "docs/town.csv", "algorithms": "heuristic"}
    config = load(**town)
    assert sizes(config) == [("town", 210)]
    assert config.graphs[0].equipment
    assert "the bundled example is read" in caplog.text

    (tmp_path / "docs").mkdir()
    (tmp_path / "docs/town.csv").write_text("id,x,y,antennas\na,0,0,2\nb,1,2,1\n")
    assert sizes(load(**town)) == [("town", 2)]
