import pytest
from pytest import approx

from alphamst_cli.reports import methods
from alphamst_cli.solvers.catalogue import ALGORITHMS, Method
from tests.support.records import bound, report_of, run, stopped, table_of, texts, values


@pytest.fixture
def table(tmp_path):
    return lambda key, records: table_of(report_of(tmp_path, records).sections[0], key)


def test_gaps_are_means_of_ratios_and_times_are_ratios_of_means(table):
    records = [
        *(bound("a", "fx", 100, 1), bound("a", "fxy*", 110, 2), bound("a", "fx++", 121, 10)),
        *(bound("b", "fx", 1000, 3), bound("b", "fxy*", 1050, 58), bound("b", "fx++", 1050, 20)),
        *(bound("a", "layered", 181.5, 2), bound("b", "layered", 1155, 1)),
    ]
    assert values(table("lp-gaps", records)) == {
        "angle": "π/3",
        "instances": 2,
        "gap:fx": approx((21 + 5) / 2),
        "gap:fxy*": approx((10 + 0) / 2),
        "gap:layered": approx((50 + 10) / 2),
        "time_ratio:fx": approx(30 / 4),
        "time_ratio:fxy*": approx(30 / 60),
        "time_ratio:layered": approx(3 / 30),
    }


@pytest.mark.parametrize("other", [{"cpu_model": "Slide rule"}, {"versions": {"alphamst": "0.1"}}])
def test_a_time_ratio_is_rough_if_the_machines_or_versions_may_differ(table, other):
    gaps = table("lp-gaps", [bound("a", "fx", 100, 2, **other), bound("a", "fx++", 110, 10)])
    assert (texts(gaps)["gap:fx"], texts(gaps)["time_ratio:fx"]) == ("10.00", "≈5.00")
    assert "may differ in their machines or versions" in gaps.caption


def test_a_bound_that_did_not_converge_is_in_no_gap(tmp_path):
    records = [bound("a", "fx", 50), bound("a", "fx++", 75), run("a", "bcfx"), run("b", "bcfx")]
    records += [bound("b", "fx", 10), bound("b", "fx++", 11, status="time_limit")]
    (section,) = report_of(tmp_path, records).sections
    assert texts(table_of(section, "lp-gaps"))["gap:fx"] == "50.00 [1]"
    gaps = texts(table_of(section, "root-gaps"))
    assert (gaps["gap:fx"], gaps["gap:fx++"]) == ("70.00", "25.00 [1]")
    assert section.cautions == ["Not converged, and so in no gap: 1 bound."]


def test_certificates_show_the_runs_behind_a_partial_cell(table):
    records = [run("a", "bcfx"), stopped("b", "bcfx"), run("c", "bcfx", "infeasible", upper=None)]
    records += [run("a", "layered"), run("b", "layered"), run("a", "layered", alpha="pi/2")]
    certificates = table("certificates", records)
    assert [list(texts(certificates, row).values()) for row in range(3)] == [
        ["π/3", "3", "2", "2/2"],
        ["π/2", "1", "–", "1"],
        ["total", "4", "2/3", "3/3"],
    ]


def test_an_algorithm_added_to_the_catalogue_gets_its_column_and_comparison(tmp_path, monkeypatch):
    monkeypatch.setattr(methods, "ALGORITHMS", (*ALGORITHMS, Method("oracle", "oracle", "The Oracle", "")))
    records = [run("a", name) for name in ("from-elsewhere", "oracle", "bcfx")]
    (section,) = report_of(tmp_path, records).sections
    titles = [column.title for column in table_of(section, "certificates").columns[2:]]
    assert titles == ["BCFX", "The Oracle", "from-elsewhere"]
    assert values(table_of(section, "oracle-against-variants"))["solved"] == 1


def test_two_variants_are_compared_where_both_or_neither_finished(table):
    records = [
        *(run("a", "bcfx", seconds=10), run("a", "bcfx++", seconds=2)),
        *(run("b", "bcfx", seconds=1), run("b", "bcfx++", seconds=3)),
        *(run("tie", "bcfx", seconds=4), run("tie", "bcfx++", seconds=4)),
        *(stopped("one finished", "bcfx"), run("one finished", "bcfx++", seconds=50)),
        *(stopped("d", "bcfx", upper=120), stopped("d", "bcfx++", upper=110)),
        *(stopped("no tree", "bcfx", upper=None), stopped("no tree", "bcfx++")),
        *(stopped("no trees", "bcfx", upper=None), stopped("no trees", "bcfx++", upper=None)),
        *(stopped("rounding", "bcfx", upper=110), stopped("rounding", "bcfx++", upper=110 + 1e-11)),
        *(run("cut short", "bcfx", "interrupted", upper=105), stopped("cut short", "bcfx++")),
        run("alone", "bcfx"),
    ]
    assert values(table("x-variants", records)) == {
        **{"angle": "π/3", "instances": 8, "solved": 3, "open": 4},
        **{"seconds:bcfx": 5, "seconds:bcfx++": 3, "fastest:bcfx": 1, "fastest:bcfx++": 1},
        **{"best_tree:bcfx": 0, "best_tree:bcfx++": 2},
    }


def test_nodes_are_averaged_over_the_instances_solved_by_both(table):
    records = [run("a", "bcfxy", nodes=10), run("a", "bcfxy*", nodes=4)]
    records += [run("b", "bcfxy", nodes=30), run("b", "bcfxy*", nodes=2)]
    records += [stopped("c", "bcfxy", nodes=9000), run("c", "bcfxy*", nodes=500)]
    row = values(table("xy-variants", records))
    assert (row["nodes:bcfxy"], row["nodes:bcfxy*"]) == (20, 3)
    assert (row["open"], row["best_tree:bcfxy"]) == (0, None)


def test_three_variants_compete_for_the_highest_bound(table):
    names = ("bcfxy", "bcfxy*", "bcfx++")
    records = [run("a", name, seconds=seconds) for name, seconds in zip(names, (3, 1, 2), strict=True)]
    for points, uppers, lowers in (
        ("b", (105, 106, 107), (90, 91, 92)),
        ("c", (105, 105, 107), (None, 80, 95)),
        ("d", (109, 108, 107), (97, 91, 92)),
    ):
        records += [stopped(points, *result) for result in zip(names, uppers, lowers, strict=True)]
    row = values(table("three-variants", records))
    assert [row[f"fastest:{name}"] for name in names] == [0, 1, 0]
    assert [row[f"best_tree:{name}"] for name in names] == [1, 0, 1]
    assert [row[f"best_bound:{name}"] for name in names] == [1, 0, 2]


def test_the_speed_up_is_against_each_instances_fastest_variant(table):
    records = [
        *(run("a", "bcfx", seconds=8), run("a", "bcfx++", seconds=40), run("a", "layered", seconds=2)),
        *(stopped("b", "bcfx"), run("b", "bcfx++", seconds=20), run("b", "layered", seconds=2)),
        *(stopped("c", "bcfx"), stopped("c", "bcfx++"), run("c", "layered", seconds=0.3)),
    ]
    assert values(table("layered-against-variants", records)) == {
        **{"angle": "π/3", "instances": 3, "solved": 3, "solved_by_a_variant": 2, "hard": 2},
        "speed_up": approx(20),  # the cube root of 4 × 10 × 200
        "hard_speed_up": approx(2000**0.5),
    }


def test_shifted_means_charge_the_limit_to_an_exact_run_only(table):
    limit = {"time_limit": 99}
    records = [run("a", "bcfx", seconds=3, nodes=0, **limit)]
    records += [run("b", "bcfx", "memory_limit", 5, upper=110, nodes=300, **limit)]
    records += [run("a", "heuristic", "feasible", 1, upper=102, **limit)]
    records += [run("b", "heuristic", "feasible", 7, upper=100, **limit)]
    means = table("shifted-means", records)
    figures = ("seconds", "nodes", "mean_excess", "worst_excess")
    assert [values(means, 0)[key] for key in figures] == approx([19, 100, 5, 10])  # √(4 × 100) − 1, ...
    assert [values(means, 1)[key] for key in figures] == approx([3, 1, 1, 2])


def test_open_instances_give_the_time_that_they_really_got(table):
    records = [run("done", "layered"), stopped("wide", "layered", 200, 100), stopped("wide", "bcfx", 160, 80)]
    records += [run("late", "layered", "interrupted", 12, upper=100, lower=99)]
    records += [stopped("met", "layered", 120, 100), stopped("met", "bcfx", 100, 50)]
    left = table("open-instances", records)
    assert [[row.cells[column.key].value for column in left.columns] for row in left.rows] == [
        ["wide", 10, "π/3", 160, 100, 37.5, 60.5],
        ["late", 10, "π/3", 100, 99, 1, 12],
    ]


def test_weights_and_times_of_zero_divide_nothing(tmp_path):
    records = [bound("dot", name, 0, 0) for name in ("fx", "fx++")] + [bound("dot", "fxy", -1e-12)]
    records += [run("dot", name, seconds=0, upper=0) for name in ("bcfx", "layered")]
    (section,) = report_of(tmp_path, records).sections
    gaps = values(table_of(section, "lp-gaps"))
    assert (gaps["gap:fx"], gaps["time_ratio:fx"]) == (0, None)
    to_tree = values(table_of(section, "root-gaps"))
    assert (to_tree["gap:fx"], to_tree["gap:fxy"]) == (0, None)
    assert values(table_of(section, "layered-against-variants"))["speed_up"] == 1
