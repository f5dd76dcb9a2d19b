import importlib
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import cutbench
from cutbench import InputError
from cutbench.solvers.external.importing import isolated
from cutbench.solvers.external.objects import load_functions, save_functions

CELL = """
import functools, random, re
from dataclasses import dataclass
import numpy as np
import cutbench

WEIGHTS, WORDS, PATTERN = np.array([1, 2]), {"a", "b", "c"}, re.compile("a")
UNUSED = object()

@dataclass
class Step:
    size: int = 1
    @property
    def twice(self):
        return 2 * self.size

@functools.cache
def total(n):
    return n and n + total(n - 1)

def make(offset):
    def f(x, scale=3):
        words = [w for w in WORDS if PATTERN.match(w)]
        return scale * total(x) + offset + int(WEIGHTS.sum()) + Step().twice + len(words)
    return f

f = make(10)
"""


def saved(function, folder):
    return save_functions({"mutation": function}, folder)


def defined(cell, file="<cell>"):
    names = {"__name__": "__main__"}
    exec(compile(cell, file, "exec"), names)
    return names


def test_a_cell_that_is_run_again_elsewhere_gives_the_same_function(tmp_path):
    first = saved(defined(CELL)["f"], tmp_path)
    assert saved(defined("\n\n# Moved.\n" + CELL, "<other>")["f"], tmp_path) == first
    assert load_functions(first)["mutation"].target(4) == 30 + 10 + 3 + 2 + 1


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("make(10)", "make(11)"),
        ("scale=3", "scale=4"),
        ("[1, 2]", "[1, 3]"),
        ('"c"}', '"d"}'),
        ('compile("a")', 'compile("b")'),
        ("2 * self", "3 * self"),
        ("int = 1", "int = 2"),
        ("n + total", "n * total"),
        ("f = make(10)", "f = functools.partial(make(10), scale=5)"),
    ],
)
def test_whatever_the_function_reaches_is_part_of_its_version(old, new, tmp_path):
    before, after = (defined(cell)["f"] for cell in (CELL, CELL.replace(old, new)))
    assert saved(before, tmp_path) != saved(after, tmp_path)


@pytest.mark.parametrize("line", ["from random import random", "from numpy.random import random"])
def test_a_global_generator_follows_the_runs_seed_and_not_the_notebooks_state(line, tmp_path):
    function = defined(f"{line}\ndef f(x): return random()")["f"]
    path = saved(function, tmp_path)
    with isolated([], seed=5):
        expected = function(0)
        assert saved(function, tmp_path) == path
    with isolated([], seed=5):
        assert load_functions(path)["mutation"].target(0) == expected


def test_loading_a_copy_leaves_the_original_class_alone(tmp_path):
    names = defined("N = 1\nclass A:\n    def __call__(self, x): return N")
    load_functions(saved(names["A"](), tmp_path))
    names["N"] = 2
    assert names["A"]()(0) == 2


def test_a_function_of_the_users_module_is_saved_as_it_was_imported(write, monkeypatch):
    write("shaking.py", "import sizes\ndef f(x): return x + sizes.N")
    write("sizes.py", "N = 1")
    monkeypatch.syspath_prepend(".")
    path = saved(importlib.import_module("shaking").f, Path("out"))
    del sys.modules["shaking"], sys.modules["sizes"]
    write("sizes.py", "N = 200")
    assert load_functions(path)["mutation"].target(1) == 2


def test_a_value_that_cannot_travel_is_refused_by_run_but_not_by_solve():
    lock = threading.Lock()
    solver = cutbench.solver("group-ga", improve=lambda child: lock and child)
    assert cutbench.solve("hk1a", solver, evaluations=10).status == "feasible"
    with pytest.raises(InputError, match=r"cannot be sent to a worker .*lock"):
        cutbench.run(instances="hk1a", solvers=solver)


NOTEBOOK = """
import cutbench
from cutbench import operators

seen = []

def singly(instance, *, spare=0):
    stock = instance.stocks[0].length
    return [{"stock": stock, "pieces": [i.length], "repeat": i.demand} for i in instance.items]

def make(times):
    def mutation(parent, *, instance, rng):
        for _ in range(times + (len(seen) > 100)):
            parent = operators.group_mutation(parent, instance=instance, rng=rng)
        return parent
    return cutbench.solver("group-ga", mutation=mutation, improve=lambda c: seen.append(1) or c)

solvers = [singly, cutbench.solver(singly, label="named", spare=1), make(1), make(2)]
runs = cutbench.run(instances="hk5a", solvers=solvers, evaluations=200, seeds=2, out="out")
assert runs["solver"].nunique() == 4 and list(runs["solver"][:3]) == ["singly", "singly", "named"]
for index, run in enumerate(runs.itertuples()):
    seen.clear()
    alone = cutbench.solve("hk5a", solvers[index // 2], evaluations=200, seed=run.seed)
    assert alone.metrics.fitness == run.fitness, run
print(list(runs["seconds"]))
"""


def test_functions_without_a_file_run_as_solve_runs_them_and_resume_in_a_new_process(tmp_path):
    command = [sys.executable, "-c", NOTEBOOK]
    first, again = (subprocess.run(command, cwd=tmp_path, capture_output=True) for _ in range(2))
    assert first.returncode == 0, first.stderr.decode()
    assert again.stdout == first.stdout
