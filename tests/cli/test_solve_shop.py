"""A shop's jobs in a row, with nothing but the flags of ``solve``."""

import csv
import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

JOB = "Mark,Name,Profile,Length (mm),Qty\nP1,Rail,Tube,1800,1\nP2,Post,Flat,2900,2\n"
NEXT_JOB = "Mark,Name,Profile,Length (mm),Qty\nP1,Leg,Tube,2000,2\nP2,Tie,Flat,5000,1\n"
SHOP = ("--stock", "6000::40", "--kerf", 3, "--min-offcut", 500, "--material", "each")
RACK = "id,material,length,quantity,unit\nR1,Tube,4197,1,mm\n"
IN_PLACE = ("--rack", "rack.csv", "--rack-out", "rack.csv")


@pytest.fixture
def solve(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def solve(job, *flags):
        Path("job.csv").write_text(job)
        return cli("solve", "job.csv", *SHOP, *flags)

    return solve


def test_the_first_job_starts_a_rack_and_its_offcut_is_not_called_waste(solve):
    printed = solve(JOB, "--rack-out", "rack.csv").stdout
    assert Path("rack.csv").read_text() == RACK
    words = " ".join(printed.split())
    assert "1 1 6000 4197 keep as R1 1 × 1800 (P1 Rail)" in words
    assert "1 1 6000 194 scrap 2 × 2900 (P2 Post)" in words
    assert "scrap 3 mm (0.05%), offcuts kept 4197 mm" in words
    assert "to buy Tube: 1 × 6000 mm Flat: 1 × 6000 mm" in words
    assert "fitness" not in words


def test_a_gas_fitness_is_printed_for_a_benchmark_and_not_for_a_shop(solve, cli):
    ga = ("-s", "group-ga", "--evaluations", 50)
    assert "fitness" in cli("solve", "hk1a", *ga).stdout
    assert "fitness" not in solve(JOB, *ga).stdout


def test_a_gas_fitness_is_printed_when_a_worker_ran_it_with_a_users_operator(cli):
    Path("mine.py").write_text("def keep(parent):\n    return parent\n")
    budget = ("--evaluations", 50, "--time-limit", 60)
    assert "fitness" in cli("solve", "hk1a", "-s", "group-ga:mutation=mine.py:keep", *budget).stdout


def test_the_next_job_takes_the_remnant_and_every_output_says_so(solve, cli):
    Path("rack.csv").write_text(RACK)
    flags = ("--rack", "rack.csv", "--rack-out", "next.csv", "--setup-cost", "2.5")
    Path("plan.json").write_text(solve(NEXT_JOB, *flags, "--json", "--out", "plan.xlsx").stdout)
    tube, flat = json.loads(Path("plan.json").read_text())["materials"]
    assert (tube["metrics"]["cost"], flat["metrics"]["cost"]) == (2.5, 42.5)
    assert [(c["stock_id"], c["offcut"], c["kept"]) for c in tube["cuts"]] == [("R1", 191, False)]
    assert Path("rack.csv").read_text() == RACK
    with open("next.csv") as file:
        assert list(csv.reader(file))[1:] == [["R2", "Flat", "997", "1", "mm"]]
    book = load_workbook("plan.xlsx")
    assert list(book["Plan"].values)[1:] == [
        ("Tube", 1, 1, 4197, 2000, 2, "P1 Leg", 191, "R1", "scrap", None),
        ("Flat", 1, 1, 6000, 5000, 1, "P2 Tie", 997, "new", "keep", "R2"),
    ]
    assert list(book["To buy"].values)[1:] == [("Flat", 6000, 1, 40)]
    checked = cli("verify", "job.csv", "plan.json", *SHOP[:-1], "Tube", "--rack", "rack.csv")
    assert checked.exit_code == 0


@pytest.mark.parametrize(
    ("job", "flags", "exit_code", "message"),
    [
        (NEXT_JOB.replace("5000", "7000"), IN_PLACE, 1, "rack.csv was not written"),
        (NEXT_JOB, (*IN_PLACE, "--setup-cost", 1, "-s", "ffd"), 1, "rack.csv was not written"),
        (NEXT_JOB, ("--rack-out", "rack.csv"), 2, "would lose its remnants"),
        (NEXT_JOB, ("--rack", "rack.csv", "--out", "./rack.csv"), 2, "is the rack"),
        (NEXT_JOB, ("--rack", "rack.csv", "--rack-out", "job.csv"), 2, "is the instance itself"),
        (NEXT_JOB, ("--rack", "job.csv"), 2, "is the instance itself"),
        (NEXT_JOB, ("--rack", "rakc.csv", "--rack-out", "rack.csv"), 2, "cannot be read"),
    ],
)
def test_the_rack_is_left_as_it_was_unless_the_job_is_done(solve, job, flags, exit_code, message):
    Path("rack.csv").write_text(RACK)
    result = solve(job, *flags)
    assert (result.exit_code, Path("rack.csv").read_text()) == (exit_code, RACK)
    assert message in result.stderr


def test_a_plan_that_cannot_be_saved_leaves_the_rack_alone(solve, monkeypatch):
    def full_disk(*args, **keywords):
        raise OSError(28, "No space left on device", "plan.csv")

    monkeypatch.setattr("cutbench.reports.plans.files.write_file", full_disk)
    Path("rack.csv").write_text(RACK)
    assert solve(NEXT_JOB, *IN_PLACE, "--out", "plan.csv").exit_code != 0
    assert Path("rack.csv").read_text() == RACK


@pytest.mark.parametrize("reference", ["jobs", "jobs/*.csv"])
def test_no_list_of_a_folder_or_glob_is_overwritten(cli, tmp_path, monkeypatch, reference):
    monkeypatch.chdir(tmp_path)
    Path("jobs").mkdir()
    Path("jobs/a.csv").write_text(JOB)
    Path("rack.csv").write_text(RACK)
    result = cli("solve", reference, *SHOP, "--rack", "rack.csv", "--rack-out", "jobs/a.csv")
    assert (result.exit_code, Path("jobs/a.csv").read_text()) == (2, JOB)
