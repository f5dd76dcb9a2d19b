"""What holds for every command."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from processes import COMMAND

import cutbench

JOB = "Name,Length (mm),Qty\nRail,1800,1\n"
SOLVE = ("solve", "job.csv", "--stock", 6000, "--min-offcut", 500, "-s", "ffd")


def unread(*words):
    """Run a command whose output and notices go to a pipe that its reader has closed."""
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        subprocess.run([*COMMAND, *map(str, words)], stdout=pipe, stderr=pipe)


def test_solve_saves_the_plan_and_the_rack_though_nobody_reads_its_output(cli):
    Path("job.csv").write_text(JOB)
    unread(*SOLVE, "--out", "plan.json", "--rack-out", "rack.csv")
    assert json.loads(Path("plan.json").read_text())["metrics"]["stocks"] == 1
    assert "R1,,4200,1,mm" in Path("rack.csv").read_text()


def test_solve_saves_the_plan_though_its_output_is_closed(cli):
    Path("job.csv").write_text(JOB)
    words = [*COMMAND, *map(str, SOLVE), "--out", "plan.csv"]
    subprocess.run(words, stdin=subprocess.DEVNULL, preexec_fn=lambda: os.close(1), check=True)
    assert "Rail" in Path("plan.csv").read_text()


def test_a_tilde_in_a_flag_is_the_home_folder(cli, tmp_path, monkeypatch):
    home = tmp_path / "home"
    monkeypatch.setenv("HOME", str(home))
    Path("suite.toml").write_text('instances = "hk1a"\nsolvers = "ffd"')
    cli("run", "suite.toml", "--out", "results")
    cli("table", "results", "--out=~/table.csv")
    cli("report", "results", "--format", "csv", "--out=~/report")
    cli("generate", "triplets", "--out=~/generated")
    cli("check", "~/baseline.toml", "--update", "--suite", "suite.toml", "--junit=~/gate.xml")
    cutbench.check("~/baseline.toml", markdown="~/gate.md")
    written = {"table.csv", "report", "generated", "baseline.toml", "gate.xml", "gate.md"}
    assert written <= set(os.listdir(home))
    assert not Path("~").exists()


@pytest.mark.parametrize("name", ["~$a.xlsx", "~no-such-user/a"])
@pytest.mark.parametrize("command", ["run", "verify", "certify", "check", "tune", "archive"])
def test_a_tilde_that_is_no_home_folder_gives_an_ordinary_error(cli, command, name):
    out = () if command in ("verify", "check") else ("--out", "out.zip")
    result = cli(command, name, *out)
    assert result.exit_code == 2
    assert name in result.stderr


@pytest.fixture
def full_output(monkeypatch):
    """Calling it makes all printing fail from then on, as on a full disk."""

    def echo(message, err=False, **keywords):
        if not err:
            raise OSError(28, "No space left on device")

    return lambda: monkeypatch.setattr("click.echo", echo)


def test_front_saves_its_figure_though_it_cannot_print(cli, full_output):
    full_output()
    assert cli("front", "hk1a", "--time-limit", 1, "--figure", "front.svg").exit_code == 2
    assert "<svg" in Path("front.svg").read_text()


def test_check_saves_its_verdict_though_it_cannot_print(cli, full_output):
    Path("suite.toml").write_text('instances = "hk1a"\nsolvers = "ffd"')
    full_output()
    words = "check", "baseline.toml", "--update", "--suite", "suite.toml", "--markdown", "gate.md"
    assert cli(*words).exit_code == 2
    assert "Recorded 1 run" in Path("gate.md").read_text()


def test_certify_keeps_every_certificate_though_it_cannot_print(cli, full_output):
    cli("run", "-i", "hk1", "-i", "hk1a", "-s", "ffd", "--out", "results")
    full_output()
    assert cli("certify", "results").exit_code == 2
    assert len(list(Path("results/certificates").glob("*.json"))) == 2
