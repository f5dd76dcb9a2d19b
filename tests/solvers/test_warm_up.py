"""Imports and compilation are off the clock. Each case has a process in which nothing is loaded."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys

from cutbench import load
from cutbench.solvers.core.budget import Budget
from cutbench.solvers.core.protocol import Context
from cutbench.solvers.registry import resolve


def loaded():
    modules = {{name: module for name, module in sys.modules.items() if "cutbench" in name}}
    kernels = {{
        f"{{module_name}}.{{name}}, version {{number}}"
        for module_name, module in modules.items()
        for name, value in vars(module).items()
        for number, _ in enumerate(getattr(value, "signatures", ()))
    }}
    return kernels | modules.keys()


instance, solver = load("hk5a", **{rules}), resolve({name!r})
solver.warm_up(instance)
before = loaded()
assert solver.solve(instance, Context(0, Budget(200))).plan
assert loaded() == before, loaded() - before
"""


@pytest.mark.parametrize(
    ("name", "rules"),
    [
        ("hybrid", {"max_stacks": 2}),
        ("hybrid", {"max_patterns": 16}),
        ("hybrid", {"max_patterns": 16, "max_stacks": 4}),
        ("hybrid", {"setup_cost": 900}),
        ("hybrid-front", {}),
        ("hybrid+seq", {}),
    ],
    ids=str,
)
def test_a_run_imports_and_compiles_nothing_after_its_warm_up(name, rules):
    subprocess.run([sys.executable, "-c", SCRIPT.format(name=name, rules=rules)], check=True)
