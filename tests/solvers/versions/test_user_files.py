import shutil
import sys
from pathlib import Path

import pytest

from cutbench.solvers.registry import resolve
from cutbench.solvers.versions.user_files import user_code


def changes(write, mine, helper="", edit=("111", "222")):
    """Whether the edit changes the version of ``solve``."""
    versions = set()
    for new in edit:
        write("parts/__init__.py", "from .helper import size")
        write("parts/helper.py", helper.replace(edit[0], new))
        mine_file = write("mine.py", mine.replace(edit[0], new))
        versions.add(user_code(mine_file.absolute(), "solve").version)
    return len(versions) == 2


@pytest.mark.parametrize(
    "mine",
    [
        "SIZE = 111\ndef size(): return SIZE\ndef solve(): return size()",
        "def solve(rate=111): pass",
        "def twice(f): return 111\n@twice\ndef solve(): pass",
        "class Base: size = 111\nclass solve(Base): pass",
        "import random\nrandom.seed(111)\ndef solve(): pass",
        "import random\n_ = random.seed(111)\ndef solve(): pass",
        "SIZES = {}\nSIZES['a'] = 111\ndef solve(): return SIZES",
        "SIZE = 1\nSIZE += 111\ndef solve(): return SIZE",
        "MOVES = []\n@MOVES.append\ndef move(): return 111\ndef solve(): return MOVES",
        "class A: pass\nclass B(A): size = 111\ndef solve(): return A.__subclasses__()",
        "def move(): return 111\ndef solve(): return globals()['move']()",
        "try: from fast import size\nexcept ImportError: size = 111\ndef solve(): return size",
        "from math import log111 as log\ndef solve(): return log",
        "def solve(): return f'{1:111}'",
        "def solve(: # 111",
    ],
)
def test_whatever_can_change_its_behaviour_changes_the_version(write, mine):
    assert changes(write, mine)


@pytest.mark.parametrize(
    "edit", [("return 1", "return True"), ("return 1", "return 1.0"), ("False", "None")]
)
def test_values_that_python_finds_alike_are_told_apart(write, edit):
    assert changes(write, "def solve(x):\n match x:\n  case False: return 1", edit=edit)


@pytest.mark.parametrize(
    "mine",
    [
        "def solve(): pass  # 111",
        "'''111'''\ndef solve():\n '''111'''\n return 1",
        "def solve(): pass\ndef other(): return 111",
        "UNUSED = 111\ndef solve(): pass",
        "from functools import cache\n@cache\ndef other(): return 111\ndef solve(): pass",
    ],
)
def test_comments_docstrings_and_unused_code_do_not(write, mine):
    assert not changes(write, mine)


def test_nor_does_formatting(write):
    edit = ("f('a', 16)", 'f(\n  "a",\n  (0x10),\n)')
    assert not changes(write, "def solve(): return f('a', 16)", edit=edit)


@pytest.mark.parametrize(
    "mine",
    [
        "from parts.helper import size as s\ndef solve(): return s()",
        "from parts import size\ndef solve(): return size()",
        "from parts import helper\ndef solve(): return helper.size()",
        "import parts.helper\ndef solve(): return parts.helper.size()",
        "def solve():\n from parts.helper import size\n return size()",
    ],
)
def test_an_import_is_followed_to_just_the_names_that_are_used(write, mine):
    assert changes(write, mine, "def size(): return 111")
    assert changes(write, mine, "def size(): return 1\nprint(111)")
    assert not changes(write, mine, "def size(): return 1\ndef other(): return 111")


@pytest.mark.parametrize(
    "mine",
    [
        "from parts.helper import *\ndef solve(): return size()",
        "from parts import helper\ndef solve(): return getattr(helper, 'size')()",
        "import parts.helper\ndef solve(): return getattr(parts.helper, 'size')()",
    ],
)
def test_a_name_that_cannot_be_followed_brings_in_its_module(write, mine):
    assert changes(write, mine, "def size(): return 111")


def test_a_package_may_export_a_function_under_its_modules_name(write):
    write("moves/__init__.py", "from .shake import shake")
    mine, versions = write("mine.py", "from moves import shake\ndef solve(): shake()"), set()
    for strength in 1, 2:
        write("moves/shake.py", f"def shake(): return {strength}")
        versions.add(user_code(mine.absolute(), "solve").version)
    assert len(versions) == 2


def test_a_solver_that_is_moved_and_renamed_keeps_its_version(write):
    write("a/mine.py", "import plans\ndef solve(instance): return plans.CUTS")
    write("a/plans.py", "CUTS = []")
    shutil.copytree("a", "b")
    Path("b/mine.py").rename("b/yours.py")
    assert resolve("a/mine.py:solve").version == resolve("b/yours.py:solve").version


def test_a_module_counts_that_is_found_through_a_folder_that_the_file_adds(write, monkeypatch):
    monkeypatch.setattr("sys.path", sys.path.copy())
    adding = "import os, sys\nsys.path.append(os.path.abspath('lib'))\n"
    write("mine.py", adding + "import far_plans\ndef solve(instance): return far_plans.CUTS")
    write("lib/far_plans.py", "CUTS = []")
    try:
        assert Path("lib/far_plans.py").absolute() in resolve("mine.py:solve").files
    finally:
        sys.modules.pop("far_plans", None)


def test_a_solver_has_the_version_that_release_0_2_gave_it_so_its_runs_are_kept(write):
    write("mine.py", "import plans\ndef solve(instance): return plans.CUTS")
    write("plans.py", "CUTS = []")
    assert resolve("mine.py:solve").version == "5ebda67a318cdeaa"


def test_every_byte_of_an_executable_counts_but_no_comment_of_a_python_script(write):
    executables, scripts = set(), set()
    for comment in "first", "second":
        write("mine.py", f"#!/usr/bin/env python3\nprint([])  # {comment}").chmod(0o755)
        executables.add(resolve("./mine.py").version)
        scripts.add(resolve("exec:env python3 mine.py").version)
    assert (len(executables), len(scripts)) == (2, 1)
