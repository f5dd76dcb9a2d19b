import io
import re

import pandas as pd
import pytest
from report_tools import AWKWARD, experiment
from stores import halves, made_up, run_on_halves, write_store

import cutbench
from cutbench.bench.analysis.measures.metrics import RUN_METRICS
from cutbench.bench.run.identity import SolverInfo
from cutbench.model import Cut, InputError, Instance, Item, Plan, Stock
from cutbench.solvers.core.budget import Limits

# A stock above the optimum wastes 10.
OUTCOMES = {
    "a": [[0, 1, 1, 4] * 2, [2] * 8, [1] * 8],
    "b": [[5] * 8, [0] * 8, [1] * 8],
    "c": [[0] * 7 + ["error"], [2] * 8, [3] * 8],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    experiment(folder, OUTCOMES, sets={"i0": "s", "i1": "s", "i2": "t"}, optima={"i0": 100})
    return folder


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    folder = tmp_path_factory.mktemp("awkward")
    pairs = [(halves(name, 5 + n), solver) for n, name in enumerate(AWKWARD) for solver in AWKWARD]
    write_store(folder, [run_on_halves(*pair, seed, seed) for pair in pairs for seed in (0, 1)])
    return folder


def markdown(cli, *words):
    """The cells by row and column."""
    result = cli("table", *words, "--format", "md")
    assert result.exit_code == 0, result.output
    lines = [line for line in result.stdout.splitlines() if line.startswith("|")]
    titles, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    return {row[0]: dict(zip(titles[1:], row[1:], strict=True)) for row in rows}


def bold(row):
    return {title for title, text in row.items() if text.startswith("**")}


def test_the_statistics_are_those_of_the_runs_that_gave_a_plan(folder):
    row = cutbench.table(folder, stats="mean,sd,best,median").loc["i0"]
    assert row["a waste mean":"a waste median"].tolist() == pytest.approx(
        [15, (1800 / 7) ** 0.5, 0, 10]
    )
    assert (row["c waste mean"], row["c failed"]) == (0, 1)


def test_the_best_is_bold_with_its_ties_but_not_a_mean_that_a_failure_flatters(cli, folder):
    rows = markdown(cli, folder, "--stat", "mean,best")
    assert bold(rows["i0"]) == {"a waste mean", "a waste best", "c waste best"}
    assert bold(rows["i2"]) == {f"{s} waste {stat}" for s in "ab" for stat in ("mean", "best")}
    assert bold(markdown(cli, folder, "--metric", "fitness")["i1"]) == {"b fitness mean"}


def test_signs_say_who_is_better_than_the_control_and_are_totalled(folder):
    table = cutbench.table(folder, against="A", names={"a": "A"})
    assert table["b waste test"].tolist() == ["−", "+", "≈"]
    # On i0, 261 of the 12,870 splits of the ranks favour c as much, so p = 0.041.
    assert table.attrs["totals"] == {"b waste test": "1/1/1", "c waste test": "1/1/1"}
    assert "Mann–Whitney" in table.attrs["caption"]


def test_a_sets_row_has_the_mean_of_its_instances_means(folder):
    table = cutbench.table(
        folder, rows="set", solvers=["a", "b"], stats="mean,best", describe="pieces"
    )
    row = table.loc["s (2 instances)"]
    assert row["a gap % mean"] == pytest.approx((15 + 100 * 2 / 11) / 2)
    assert (row["b gap % best"], row["pieces"]) == (pytest.approx(25), 21)
    table = cutbench.table(folder, rows="set", against="a")
    assert table["b gap % test"]["s (2 instances)"] == "?"
    assert any("too few instances" in note for note in table.attrs["notes"])


@pytest.mark.parametrize("rows", ["instance", "set"])
def test_every_metric_has_a_column(folder, rows):
    table = cutbench.table(
        folder, rows=rows, metrics=list(RUN_METRICS), against="b", stats="median"
    )
    missing = {f"a {info.title} median" for info in RUN_METRICS.values()} - set(table.columns)
    assert missing == ({"a longest offcut median", "a scrap median"} if rows == "set" else set())


@pytest.mark.parametrize(("instances", "sign"), [(1, "?"), (5, "?"), (6, "≈")])
def test_a_tie_on_too_few_instances_shows_nothing(tmp_path, instances, sign):
    experiment(tmp_path, {solver: [[0, 0]] * instances for solver in "ab"})
    assert cutbench.table(tmp_path, rows="set", against="a")["b gap % test"].tolist() == [sign]


def test_a_sets_offcuts_are_averaged_as_shares_of_the_stock(tmp_path):
    metres = Instance([Stock(10)], [Item(6, 1)], name="metres")
    millimetres = Instance([Stock(500), Stock(10_000)], [Item(9000, 1)], name="millimetres")
    plans = {metres: Plan([Cut.of(0, [0])]), millimetres: Plan([Cut.of(1, [0])])}
    write_store(tmp_path, [made_up(each, "a", 0, plan) for each, plan in plans.items()])
    options = {"metrics": "longest_offcut", "stats": "mean"}
    by_set = cutbench.table(tmp_path, rows="set", **options)
    assert by_set.to_dict("list") == {"a offcut share % mean": [(40 + 10) / 2]}
    known = cutbench.table(tmp_path, rows="set", solvers="a", describe="best", **options)
    assert known["best known"].tolist() == [25]
    assert cutbench.table(tmp_path, **options)["a longest offcut mean"].tolist() == [4, 1000]


def test_stacks_that_are_saved_by_wasting_stock_win_nothing(cli, tmp_path):
    instance = Instance([Stock(10)], [Item(6, 2), Item(4, 2)], name="bars")
    plans = {"cheap": [Cut.of(0, [0, 1], 2)], "tidy": [Cut.of(0, [0], 2), Cut.of(0, [1, 1])]}
    runs = [made_up(instance, s, n, Plan(cuts)) for s, cuts in plans.items() for n in range(5)]
    write_store(tmp_path / "r", runs)
    row = markdown(cli, "r", "--metric", "max_stacks", "--against", "cheap")["bars"]
    assert (row["tidy max stacks mean"], row["tidy max stacks test at equal cost"]) == ("1.0", "≠")
    assert (row["tidy waste mean"], row["tidy waste test"]) == ("10.0", "−")
    assert bold(row) == {"cheap waste mean"}
    data = cutbench.table(tmp_path / "r", metrics="max_stacks", against="cheap")
    assert data["tidy max stacks test"].tolist() == ["−"]


def test_primal_integrals_over_unequal_times_are_neither_bold_nor_tested(cli, tmp_path):
    budgets = {"a": Limits(1), "b": Limits(9)}
    runs = [run_on_halves(halves("h"), s, 0, 1, budget=b, seconds=1) for s, b in budgets.items()]
    write_store(tmp_path, runs)
    row = markdown(cli, tmp_path, "--metric", "primal_integral", "--against", "a")["h"]
    assert list(row) == ["a primal integral mean", "b primal integral mean"]
    assert not bold(row)


@pytest.mark.parametrize(
    ("budget", "metric", "warns"),
    [
        (Limits(1), "waste", True),
        (Limits(evaluations=9), "waste", False),
        (Limits(evaluations=9), "seconds", True),
        (Limits(evaluations=9), "primal_integral", True),
    ],
)
def test_python_operators_compared_by_time_get_a_warning(
    tmp_path, monkeypatch, budget, metric, warns
):
    roles = property(lambda info: ["mutation"] if info.method == "own" else [])
    monkeypatch.setattr(SolverInfo, "own_operators", roles)
    runs = [run_on_halves(halves("h"), s, budget=budget, seconds=1) for s in ("own", "ours")]
    write_store(tmp_path, runs)
    notes = " ".join(cutbench.table(tmp_path, metrics=metric).attrs["notes"])
    assert ("compared by time. Those of own are in Python" in notes) == warns


@pytest.mark.parametrize("rows", ["instance", "set"])
@pytest.mark.parametrize("metric", ["primal_integral", "scrap", "scrap_share", "offcut_share"])
def test_a_metric_that_a_published_file_brings_is_measured_as_if_chosen(tmp_path, metric, rows):
    instances = [halves(f"i{n}", 10 + n) for n in range(6)]
    runs = [
        run_on_halves(instance, solver, 0, 1, budget=Limits(9), seconds=seconds)
        for instance in instances
        for solver, seconds in (("quick", 1), ("slow", 8))
    ]
    write_store(tmp_path / "runs", runs)
    published = tmp_path / "old.csv"
    published.write_text(f"instance,method,metric,mean\ni0,old,{metric},1\n")
    options = {"published": published, "rows": rows, "total": True, "against": "slow"}
    brought = cutbench.table(tmp_path / "runs", **options)
    chosen = cutbench.table(tmp_path / "runs", metrics=metric, **options)
    pd.testing.assert_frame_equal(brought, chosen)
    assert brought.attrs == chosen.attrs
    assert brought.filter(regex="^quick .* mean$").notna().all(axis=None)


def test_priced_instances_are_compared_by_cost(tmp_path):
    instance = Instance([Stock(10, cost=1), Stock(6, cost=5)], [Item(6, 1)], name="priced")
    write_store(tmp_path, [made_up(instance, "a", 0, Plan([Cut.of(0, [0])]))])
    assert cutbench.table(tmp_path, stats="mean").to_dict("list") == {"a cost mean": [1]}


def test_unequal_budgets_are_stated(tmp_path):
    budgets = {"a": Limits(1), "b": Limits(9)}
    write_store(tmp_path, [run_on_halves(halves("h"), s, budget=b) for s, b in budgets.items()])
    notes = " ".join(cutbench.table(tmp_path).attrs["notes"])
    assert "1 s for a; 9 s for b" in notes
    assert "unequal on 1 instance" in notes


def test_the_best_known_value_counts_hidden_solvers_and_a_known_optimum(folder, tmp_path):
    table = cutbench.table(folder, solvers="c", describe="pieces,lengths,best_known")
    assert table.loc["i2", :"best known"].tolist() == [24, 1, 10]
    assert cutbench.table(folder, solvers="c", describe="best")["best known"]["i1"] == 0
    experiment(tmp_path, {"a": [3]}, optima={"i0": 100})
    assert cutbench.table(tmp_path, metrics="stocks", describe="best")["best known"]["i0"] == 10


def test_a_quoted_mean_is_marked_and_is_tested_only_with_its_spread_and_runs(folder, tmp_path):
    path = tmp_path / "quotes.csv"
    path.write_text(
        "instance,method,metric,mean,sd,runs,source\n"
        "i0,a,waste,1.25,1,30,Roe 2001\ni1,a,waste,90,,,Roe 2001\ni2,a,waste,11,9,4,Roe 2001\n"
    )
    table = cutbench.table(folder, published=path, against="a", solvers="a")
    assert table["a (quoted) waste mean"].tolist() == [1.25, 90, 11]
    # On i0, t = 13.75 / 5.67 with 7 degrees of freedom, so p = 0.046.
    assert table["a (quoted) waste test"].tolist() == ["+", "", "≈"]
    assert set(table["a (quoted) source"]) == {"Roe 2001"}
    by_set = cutbench.table(folder, published=path, rows="set")
    assert by_set["a (quoted) waste mean"].tolist() == [45.625, 11]


def test_a_set_is_quoted_only_if_all_its_instances_are(folder, tmp_path, caplog):
    (tmp_path / "q.csv").write_text("instance,method,metric,mean\ni0,m,gap,1\nt,m,gap,2\n")
    table = cutbench.table(folder, published=tmp_path / "q.csv", rows="set")
    assert table["m (quoted) gap % mean"].fillna(-1).tolist() == [-1, 2]
    cutbench.table(folder, published=tmp_path / "q.csv", metrics="waste")
    assert "nothing is quoted" in caplog.text


def test_a_quoted_time_is_never_bold_and_nor_is_a_longer_one_beside_it(cli, tmp_path):
    times = {"a": 1, "b": 2}
    runs = [run_on_halves(halves(f"h{n}", n), s, seconds=times[s]) for n in (1, 2) for s in times]
    write_store(tmp_path / "r", runs)
    (tmp_path / "q.csv").write_text("instance,method,metric,mean\nh1,m,seconds,0\nh2,m,seconds,9")
    rows = markdown(cli, "r", "--published", "q.csv")
    assert (bold(rows["h1"]), bold(rows["h2"])) == (set(), {"a seconds mean"})


def test_a_column_has_the_same_decimals_throughout_and_hides_no_small_number(cli, tmp_path):
    write_store(tmp_path, [run_on_halves(halves(f"h{n}", n), "a", 0, 1) for n in (2, 50_000)])
    rows = markdown(cli, tmp_path, "--metric", "gap")
    assert [row["a gap % mean"] for row in rows.values()] == ["50.000", "0.002"]


def test_the_files_name_chooses_the_format_and_the_label(cli, folder, tmp_path):
    for name in ("main.tex", "t.csv"):
        assert cli("table", folder, "--out", name).exit_code == 0
    assert r"\label{tab:main}" in (tmp_path / "main.tex").read_text()
    assert pd.read_csv(tmp_path / "t.csv", index_col=0)["b waste mean"].tolist() == [50, 0, 10]
    bare = cli("table", folder, "--bare").stdout.strip()
    assert bare.startswith(r"\begin{tabular}")
    assert bare.endswith(r"\end{tabular}")


def test_a_wide_table_is_split_between_solvers_or_says_so(cli, awkward):
    words = ("table", awkward, "--stat", "mean,sd,best,median", "--format", "latex")
    floats = re.split(r"\\begin\{table\*?\}", cli(*words).stdout)[1:]
    assert len(floats) > 1
    assert sum(part.count("median &") + part.count(r"median \\") for part in floats) == len(AWKWARD)
    assert all("\ninstance &" in part for part in floats)
    assert "too wide" in cli(*words, "--bare").stderr
    assert max(map(len, cli(*words[:-2]).stdout.splitlines())) <= 100


def test_names_stay_text(cli, awkward):
    text = cli("table", awkward, "--format", "csv").stdout
    names = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)["instance"]
    assert names.tolist() == [name.replace("=1+1", "'=1+1") for name in AWKWARD]


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"stats": "mean,worst"}, "unknown statistic 'worst'"),
        ({"describe": "piece"}, "did you mean 'pieces'"),
        ({"against": "a", "solvers": "b"}, "not in the table"),
        ({"published": "nowhere"}, "none of hinterding-khan"),
        ({"format": "html"}, "unknown format"),
    ],
)
def test_a_bad_choice_is_named(folder, choice, message):
    with pytest.raises(InputError, match=message):
        cutbench.table(folder, **choice)


def test_the_runs_are_never_overwritten(folder):
    with pytest.raises(InputError, match="results folder"):
        cutbench.table(folder, out=folder / "runs.sqlite")
