import shutil
import tomllib
from pathlib import Path

import pytest

import cutbench
from cutbench import InputError
from cutbench.bench.run.identity import SolverInfo
from cutbench.bench.suite.resolved import anchored_spec
from cutbench.solvers.external.shipping import pack_files, unpack_files
from cutbench.solvers.registry import resolve

MINE = """
import random

from cutbench.operators import group_mutation
from helper import EXTRA

calls = []

def shake(parent, *, instance, rng, strength=1):
    calls.append(random.random())
    for _ in range(strength + EXTRA + (len(calls) > 100) + (calls[-1] < 0.5)):
        parent = group_mutation(parent, instance=instance, rng=rng)
    return parent
"""
SPEC = "group-ga:mutation=mine.py:shake"


@pytest.fixture(autouse=True)
def _mine(write):
    write("mine.py", MINE)
    write("helper.py", "EXTRA = 0")


def key(spec):
    return SolverInfo.of(resolve(spec)).key


def test_code_and_parameters_identify_a_run_and_the_files_place_does_not(write):
    before = key(SPEC)
    write("a,b/moved.py", MINE + "\n# A comment.")
    write("a,b/helper.py", "EXTRA = 0")
    assert key("group-ga:mutation=a,b/moved.py:shake,mutation.strength=1") == before
    others = [key("group-ga"), key(f"{SPEC},mutation.strength=2"), key(f"{SPEC},population=9")]
    others.append(key("group-ga:improve=mine.py:shake"))
    write("helper.py", "EXTRA = 1")
    assert len({before, key(SPEC), *others}) == 6


def test_a_grid_gives_the_runs_that_solve_gives_and_its_saved_suite_finds_the_file(write):
    suite = f"""
    instances = "hk5a"
    evaluations = 250
    seeds = 2
    solvers = [{{solver = "{SPEC}", grid = {{mutation.strength = [1, 3]}}}}]
    """
    runs = cutbench.run(write("suite.toml", suite), out="out")
    assert list(runs["evaluations"]) == [250] * 4
    for run in runs.itertuples():
        alone = cutbench.solve("hk5a", run.solver, seed=run.seed, evaluations=250)
        assert (alone.metrics.fitness, alone.found_at) == (run.fitness, run.found_at)
    saved = tomllib.loads(Path("out/suite.toml").read_text())["runs"][0]["solvers"][1]["solver"]
    assert saved == f"group-ga:mutation={Path.cwd()}/mine.py:shake,mutation.strength=3"


def test_a_node_without_the_files_gets_the_same_solver(tmp_path_factory, monkeypatch):
    spec, home = anchored_spec(SPEC + "+seq"), Path.cwd()
    before, files = key(spec), pack_files(resolve(spec).files)
    monkeypatch.chdir(tmp_path_factory.mktemp("node"))
    monkeypatch.setattr("tempfile.tempdir", str(Path.cwd()))
    shutil.rmtree(home)
    assert key(unpack_files(spec, str(home), files)[0]) == before


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("group-ga:mutation=mine.py", "name the function too"),
        ("group-ga:mutation=mine.py:shak", "shake"),
        ("group-ga:mutation=mine.py:calls", "a list, not a function"),
        ("group-ga:mutation=yours.py:shake", "there is no file yours.py"),
        ("group-ga:mutation=~no-such-user/mine.py:shake", "there is no file ~no-such-user"),
        ("group-ga:mutation=~no-such-user/a.pickle:shake", "there is no file ~no-such-user"),
        (f"{SPEC},mutation.strenght=2", "strength"),
        (f"{SPEC},mutation.rng=2", "given by the run"),
        (f"{SPEC},mutaton.strength=2", "unknown operator"),
        ("group-ga:mutation.strength=2", "needs a function of your own"),
        ("group-ga:improve=yes", "improve is none or a function"),
        ("group-ga:crossover=mine.py:shake", r"must begin with \(first, second\)"),
        ("group-ga:fitness=mine.py:shake", "'rng' needs a value"),
        ("ffd:mutation=mine.py:shake", "only the GAs take operators"),
        ("group-nsga2:fitness=mine.py:shake", "takes no fitness of your own: it ranks by cost and"),
    ],
)
def test_a_wrong_setting_is_named_before_any_run(spec, message):
    with pytest.raises(InputError, match=message):
        resolve(spec)


def test_an_operator_keeps_its_modules_beside_an_operator_from_another_file(write):
    code = """
        import helper
        def shake(parent):
            import helper as again
            assert again is helper
            return parent
    """
    write("mine.py", code)
    write("other.py", "def same(child): return child")
    result = cutbench.solve("hk1a", f"{SPEC},improve=other.py:same", evaluations=100)
    assert result.status == "feasible", result.message


def test_an_operator_that_is_never_called_is_pointed_out(caplog):
    resolve(f"{SPEC},crossover_rate=1")
    assert "mine.py:shake is never called" in caplog.text


@pytest.mark.parametrize(("budget", "warned"), [("time_limit", True), ("evaluations", False)])
def test_a_report_warns_of_python_against_compiled_operators_by_time(budget, warned):
    limit = {budget: 0.05 if warned else 100}
    cutbench.run(instances="hk1a", solvers=["group-ga", SPEC], seeds=1, out="out", **limit)
    assert ("at equal evaluations" in Path("out/report.md").read_text()) == warned
