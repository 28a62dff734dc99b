"""The paper's figures and conclusions beside ours."""

import pytest

from alphamst_cli.readers.bundled import BENCHMARK_ANGLES
from alphamst_cli.reports.conclusions import CLAIMS, Verdict
from alphamst_cli.reports.formats.spreadsheet import table_csv
from alphamst_cli.reports.paper import PAPER_ANGLES, VARIANTS, published
from alphamst_cli.reports.report import build_report
from tests.support.records import (
    benchmark_graphs,
    bound,
    full_house,
    report_of,
    run,
    save,
    stopped,
    table_of,
    texts,
)


def shown(report, key):
    return table_of(report.parts[0], key)


def test_the_published_certificates_add_up_to_the_published_totals():
    totals = [
        sum(int(published("certificates", alpha)[f"solved:{name}"]) for alpha in PAPER_ANGLES)
        for name in VARIANTS
    ]
    assert totals == [120, 132, 137, 144] == list(map(int, published("certificates", None).values()))


def test_the_papers_tables_bear_out_its_conclusions_but_one():
    failures = []
    for claim in CLAIMS:
        for alpha in claim.angles:
            row = {key: float(figure) for key, figure in published(claim.table.key, alpha).items()}
            if not claim.test(row):
                failures.append(("100 times" in claim.text, alpha))
    assert failures == [(True, PAPER_ANGLES[1]), (True, PAPER_ANGLES[2])]  # 246.7 / 4.7 and 101.3 / 20.1


def test_the_whole_grid_shows_the_papers_totals(tmp_path):
    graphs = benchmark_graphs()
    records = [run(algorithm="layered", alpha=alpha, **g) for g in graphs for alpha in BENCHMARK_ANGLES]
    records += [stopped(algorithm="bcfx++", **graph) for graph in graphs[:5]]
    report = report_of(tmp_path, records)
    (section,) = report.sections
    certificates = table_of(section, "certificates")
    assert [certificates.rows[row].cells["solved:bcfx++"].paper for row in (0, 6)] == ["16", "144"]
    assert list(texts(shown(report, "certificates")).values()) == ["π/3", "0/5", "39"]
    assert section.headline.startswith(
        "layered solved 234 of 234 instances. The paper's best, BCFX++, solved 144 of 234 with 2h each."
    )
    assert "machines differ" in section.headline
    assert "had 1m for each instance here, against two hours in the paper" in section.description
    assert "reconstruction" in report.method[-1]


def test_a_sweep_of_layered_alone_shows_the_papers_best(tmp_path):
    records = [run(algorithm="layered", **graph) for graph in benchmark_graphs()]
    certificates = table_of(report_of(tmp_path, records).sections[0], "certificates")
    assert list(texts(certificates).values()) == ["π/3", "39", "– (16)", "39"]


def test_every_published_figure_of_an_angle_finds_its_cell(tmp_path):
    records = [record for graph in benchmark_graphs()[:20] for record in full_house(alpha="2pi/5", **graph)]
    (section,) = report_of(tmp_path, records).sections
    figures = {
        table.key: " ".join(cell.paper for cell in table.rows[1].cells.values() if cell.paper)
        for table in section.tables[1:5]
    }
    assert figures == {
        "certificates": "9 14 17 17",
        "x-variants": "9 246.7 4.7 0 9 22 3 19",
        "xy-variants": "17 342.9 200.3 0 17 15900 14207 21 12 9",
        "three-variants": "16 267.3 122.2 111.9 0 5 10 21 6 7 8 0 1 20",
    }
    assert section.cautions == [
        "The paper's figures rest on 39 graphs at each angle, and this sweep lacks some."
    ]
    gaps = texts(table_of(section, "lp-gaps"))
    assert (gaps["gap:fx"], gaps["time_ratio:fxy*"]) == ("15.00 (9.39)", "1.00 (0.87)")
    assert not any("paper's figure (" in table.caption for table in section.shown_tables)


def test_a_misprint_is_named_where_its_figure_is_shown(tmp_path):
    records = [run(algorithm="bcfxy", alpha="2pi/5", **graph) for graph in benchmark_graphs()]
    certificates = shown(report_of(tmp_path, records), "certificates")
    assert texts(certificates)["solved:bcfxy"] == "39 (14)"
    assert "misprint" in certificates.caption and "Our runs had only 1m each" in certificates.caption


@pytest.mark.parametrize(
    ("alpha", "limit", "stop", "solved", "seconds"),
    [
        ("4pi/5", 30, 1, "38", "3.00"),
        ("4pi/5", 30, 0, "39 (39)", "3.00 (178.9)"),
        ("4pi/5", 7200, 1, "38 (39)", "3.00"),
        ("pi/3", 7200, 0, "39 (6)", "3.00"),
    ],
)
def test_the_papers_mean_stands_only_beside_one_over_the_same_graphs(
    tmp_path, alpha, limit, stop, solved, seconds
):
    report = report_of(tmp_path, duel(alpha, 3, 2, limit, stop=stop))
    row = texts(shown(report, "x-variants"))
    assert (row["solved"], row["seconds:bcfx"]) == (solved, seconds)
    assert "seconds:bcfx:paper" in table_csv(table_of(report.sections[0], "x-variants"))


def test_the_papers_figures_stay_away_from_other_graphs_and_from_a_handful(tmp_path):
    graphs = benchmark_graphs()
    records = [run(algorithm="bcfx", **graph) for graph in graphs[:6]]
    records += [run(g["points"] + str(g["n"]), "bcfx", alpha="pi/2", instance=g["points"]) for g in graphs]
    certificates = table_of(report_of(tmp_path, records).sections[0], "certificates")
    assert [texts(certificates, row)["solved:bcfx"] for row in range(3)] == ["6", "39", "45"]


def verdicts(report):
    return {finding.claim: finding.label for finding in report.findings}


def duel(alpha, plain, strong, limit, graphs=39, stop=0):
    """BCFX and BCFX++ on the first graphs, with these times; BCFX is stopped on `stop` of them."""
    records = []
    for number, graph in enumerate(benchmark_graphs()[:graphs]):
        case = graph | {"alpha": alpha, "time_limit": limit}
        records.append(
            stopped(algorithm="bcfx", **case)
            if number < stop
            else run(algorithm="bcfx", seconds=plain, **case)
        )
        records.append(run(algorithm="bcfx++", seconds=strong, **case))
    return records


FASTER = "BCFX++ has a lower mean time than BCFX"
HUNDREDFOLD = "Up to π/2, BCFX needs at least 100 times the mean time of BCFX++"


def test_conclusions_follow_the_runs_that_had_the_papers_limit(tmp_path):
    report = report_of(tmp_path, duel("pi/3", 50, 0.1, 7200, stop=3) + duel("pi/2", 1, 2, 7200))
    assert verdicts(report) == {
        FASTER: Verdict.FAILS,
        HUNDREDFOLD: Verdict.FAILS,
        "At 4π/5, BCFX is fastest more often than BCFX++": Verdict.UNTESTED,
        "On open instances, BCFX++ has the lighter tree more often than BCFX": Verdict.UNTESTED,
    }
    assert report.findings[0].evidence == (
        "true at π/3 but not true at π/2 in sweep (limit 2h); no evidence at 2π/5, 3π/5, 2π/3, 4π/5; "
        "we use SCIP, and the paper XPRESS"
    )


@pytest.mark.parametrize(
    ("limit", "graphs", "stop", "verdict"),
    [
        (30, 39, 1, "Disagrees at 30s"),
        (7200, 38, 0, "Disagrees on some graphs"),
        (30, 39, 0, Verdict.FAILS),  # no run met the limit, so it made no difference
        (7200, 39, 1, Verdict.FAILS),
    ],
)
def test_a_short_limit_or_a_missing_graph_decides_nothing(tmp_path, limit, graphs, stop, verdict):
    assert verdicts(report_of(tmp_path, duel("pi/3", 1, 2, limit, graphs, stop)))[HUNDREDFOLD] == verdict


def test_one_deciding_row_outweighs_a_whole_grid_of_short_runs(tmp_path):
    save(tmp_path / "short", [r for alpha in BENCHMARK_ANGLES for r in duel(alpha, 20, 0.1, 30, stop=1)])
    save(tmp_path / "long", duel("4pi/5", 2, 3, 7200))
    found = verdicts(build_report([tmp_path]))
    assert (found[FASTER], found[HUNDREDFOLD]) == (Verdict.FAILS, "Agrees at 30s")


def test_only_the_papers_graphs_of_a_sweep_are_evidence(tmp_path):
    others = [run("a", "bcfx", seconds=1, time_limit=30), run("a", "bcfx++", seconds=25, time_limit=30)]
    faster = report_of(tmp_path, duel("pi/3", 3, 2, 30, graphs=2) + others).findings[0]
    assert (faster.claim, faster.label) == (FASTER, "Agrees on some graphs")
    assert faster.evidence.startswith("true at π/3 in sweep (limit 30s) on 2 of the 39 graphs; no evidence")


def test_conclusions_on_bounds_need_converged_bounds_on_all_graphs(tmp_path):
    records = []
    for place, alpha in enumerate(BENCHMARK_ANGLES):
        bounds = {"fx": (80 + place, 1), "fx+": (86 + (place == 2), 1), "fxy*": (86, 9), "fx++": (88, 5)}
        for graph in benchmark_graphs():
            records += [
                bound(formulation=f, value=v, seconds=s, alpha=alpha, **graph) for f, (v, s) in bounds.items()
            ]
    whole, cut = verdicts(report_of(tmp_path / "whole", records)), verdicts(report_of(tmp_path, records[4:]))
    assert whole.pop("Fx+ and Fxy* give the same bound") == Verdict.FAILS
    assert list(whole.values()) == [Verdict.HOLDS] * 4
    assert cut["Fx takes less time than Fx++"] == "Agrees on some graphs"
    assert cut["Above π/3, Fx++ takes less time than Fxy*"] == Verdict.HOLDS


def test_certificates_from_unequal_numbers_of_runs_decide_nothing(tmp_path):
    records = [run(algorithm=name, time_limit=7200, **g) for g in benchmark_graphs() for name in VARIANTS]
    claim = "No variant earns more certificates than BCFX++"
    assert verdicts(report_of(tmp_path / "whole", records))[claim] == Verdict.HOLDS_IN_PART
    assert verdicts(report_of(tmp_path, records[:-1]))[claim] == Verdict.UNTESTED


def test_a_users_own_points_test_no_conclusion(tmp_path):
    assert report_of(tmp_path, full_house()).findings == []


def test_each_misprint_follows_from_the_printed_tables():
    def figure(table, place, key):
        return float(published(table, PAPER_ANGLES[place])[key])

    def solved_by_one(place):
        alone = [figure("certificates", place, f"solved:{name}") for name in ("bcfxy", "bcfxy*")]
        return sum(alone) - figure("xy-variants", place, "solved")

    assert [39 - solved_by_one(p) - figure("xy-variants", p, "open") for p in range(5)] == [
        24 - 23,
        18 - 14,
        0,
        0,
        0,
    ]
    assert [figure(table, 3, "seconds:bcfxy*") for table in ("xy-variants", "three-variants")] == [
        536.5,
        538.5,
    ]
