import json
from pathlib import Path

import numpy as np
import pytest

import cutbench
from cutbench import Instance, Item, Stock

# Two stocks hold these only as 6 + 4 twice, which needs two stacks. One stack takes three.
BARS = Instance([Stock(10)], [Item(6, 2), Item(4, 2)])
CUTS = [{"stock": 10, "pieces": [6, 4], "repeat": 2}]


def test_solve_takes_a_file_with_flags_and_its_result_verifies(tmp_path):
    (tmp_path / "job.csv").write_text("length,quantity\n5,2\n")
    flags = {"stocks": [10], "kerf": 0.1}
    result = cutbench.solve(tmp_path / "job.csv", "ffd", **flags)
    assert (result.metrics.stocks, result.metrics.waste) == (2, 10)
    assert cutbench.verify(tmp_path / "job.csv", result, **flags) == result.metrics


def test_verify_takes_a_plan_in_every_form(tmp_path):
    (tmp_path / "plan.json").write_text(json.dumps({"cuts": CUTS}))
    for plan in (CUTS, {"cuts": CUTS}, tmp_path / "plan.json", cutbench.sequence(BARS, CUTS)):
        assert cutbench.verify(BARS, plan).stocks == 2
    with pytest.raises(cutbench.InvalidPlan, match="needs 2 open stacks"):
        cutbench.verify(BARS, CUTS, max_stacks=1)


def test_the_material_picks_its_plan_from_a_file_of_several(cli):
    Path("job.csv").write_text("length,quantity,material\n6,2,oak\n4,2,ash\n")
    cli("solve", "job.csv", "--stock", 10, "--material", "each", "-s", "ffd", "--out", "plan.json")
    flags = {"stocks": [10], "material": "ash"}
    assert cutbench.verify("job.csv", "plan.json", **flags).waste == 2
    assert cutbench.sequence("job.csv", "plan.json", **flags).metrics.waste == 2


def test_sequence_brings_the_cuts_of_an_order_together():
    cuts = [{"stock": 10, "pieces": [length]} for length in (6, 4, 6, 4)]
    result = cutbench.sequence(BARS, cuts)
    assert (result.before.max_stacks, result.metrics.max_stacks, result.proved) == (2, 1, True)


def test_the_front_has_a_proved_point_for_each_limit():
    points = cutbench.front(BARS).points
    assert [(p.limit, p.result.metrics.waste, p.proved) for p in points] == [
        (1, 10, True),
        (2, 0, True),
    ]


def test_run_gives_a_frame_and_keeps_it_only_when_asked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runs = cutbench.run(instances=BARS, solvers="group-ga", seeds=np.arange(2), evaluations=100)
    assert runs[["seed", "waste"]].to_numpy().tolist() == [[0, 0], [1, 0]]
    assert not list(tmp_path.iterdir())
    cutbench.run(instances=["hk1a"], solvers=["ffd"], out="kept")
    (tmp_path / "kept/report.md").unlink()
    assert Path("kept/report.md") in cutbench.report("kept", formats="md")
    assert "hk1a" in Path("kept/report.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cutbench.solve("hk1", 5), "a name or a function"),
        (lambda: cutbench.load("hk1", kref=1), "did you mean 'kerf'"),
        (lambda: cutbench.run(solver="ffd"), "did you mean 'solvers'"),
        (lambda: cutbench.run(instances=[]), "the list of instances is empty"),
        (lambda: cutbench.verify(BARS, None), "expected a list of cuts"),
    ],
)
def test_a_wrong_call_names_its_cause(call, message):
    with pytest.raises(cutbench.InputError, match=message):
        call()


def test_numpy_seeds_and_budgets_give_a_result_that_is_json():
    numbers = {"seed": np.int64(1), "evaluations": np.int64(5), "time_limit": np.float32(60)}
    assert json.loads(json.dumps(cutbench.solve(BARS, "ffd", **numbers).to_json()))["seed"] == 1


@pytest.mark.parametrize("wrong", [{"seed": 1.5}, {"seed": None}, {"time_limit": "soon"}])
@pytest.mark.parametrize("function", [cutbench.solve, cutbench.front])
def test_a_wrong_seed_or_budget_is_an_input_error(function, wrong):
    with pytest.raises(cutbench.InputError):
        function(BARS, **wrong)


def test_a_count_of_seeds_as_text_is_not_a_list_of_digits():
    runs = cutbench.run(instances=BARS, solvers="group-ga", seeds="10", evaluations=5)
    assert runs["seed"].tolist() == list(range(10))


def test_a_folder_may_start_from_home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    cutbench.run(instances="hk1a", solvers="ffd", out="~/kept")
    assert cutbench.report("~/kept", out="~/paper", formats="csv") == [tmp_path / "paper/tables"]


@pytest.mark.parametrize("function", [cutbench.run, cutbench.tune, cutbench.check])
def test_a_tilde_that_is_no_home_folder_is_an_input_error(function):
    with pytest.raises(cutbench.InputError, match="no such"):
        function("~no-such-user/a.toml")


def test_a_billion_pieces_in_one_stock_are_scored_but_not_listed():
    result = cutbench.solve(Instance([Stock(10**9)], [Item(1, 10**9)]), "ffd")
    assert (result.metrics.stocks, result.metrics.waste) == (1, 0)
    with pytest.raises(cutbench.InputError, match="1,000,000,000 pieces to list in JSON"):
        result.to_json()
