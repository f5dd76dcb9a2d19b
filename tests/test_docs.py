"""Runs each page of the manual from top to bottom, in an empty folder.

In a ``console`` block each ``$`` line is run, and must exit 0 unless it ends in ``# exits N``. Any
lines below it must be what it prints, with or without standard error. Times and spacing may differ,
and a line ``...`` stands for any number of lines.

A ``python`` block is run after the page's earlier ones. A block after ``<!-- file: NAME -->`` is
saved as that file, and one after ``<!-- not run: REASON -->`` is passed over.
"""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from cutbench.bench import executors

ROOT = Path(__file__).parent.parent
README = ROOT / "README.md"
MANUAL = sorted((ROOT / "docs").glob("*.md"))
BLOCK = re.compile(r"(?:<!-- (file|not run): ([^\n]*?) -->\s*)?^```(\w*)\n(.*?)^```$", re.M | re.S)
COMMAND = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.M)
TIME = re.compile(r'[\d.]+(?= s\b)|(?<="seconds": )[\d.e-]+')

#: Starting workers is slow, so only the pages about a user's own code do it.
SUPERVISED = {"manuscript.md", "gate.md", "operators.md"}

every_page = pytest.mark.parametrize(
    "page", [README, ROOT / "CHANGELOG.md", *MANUAL], ids=lambda page: page.name
)


def masked(output):
    """The text with single spaces and without its times.

    A time may be the last column of a table, which reaches from its heading to the next sentence.
    """
    lines, in_timed_table = [], False
    for line in output.lstrip("\ufeff").strip().splitlines():
        line = re.sub(r"-{3,}", "---", " ".join(line.split()))
        in_timed_table = line.endswith("seconds") or (in_timed_table and not line.endswith("."))
        lines.append(TIME.sub("T", re.sub(r"\d+\.\d+$", "T", line) if in_timed_table else line))
    return "".join(f"{line}\n" for line in lines)


def shows(shown, printed):
    parts = re.split(r"^\.\.\.\n", masked(shown), flags=re.M)
    return re.fullmatch(r"(?:.*\n)*".join(map(re.escape, parts)), masked(printed)) is not None


def shell(command, stdin=""):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path}
    return subprocess.run(
        command, shell=True, env=environment, input=stdin, capture_output=True, encoding="utf-8"
    )


def run_command(cli, command):
    """Gives the exit code, standard output, and both streams together.

    cutbench itself runs in this process, since starting Python takes longer than most examples.
    """
    own = re.fullmatch(r"cutbench (.*?)( [|>] .*)?", command)
    if own is None:
        done = shell(command)
        return done.returncode, done.stdout, done.stderr + done.stdout
    result = cli(*shlex.split(own[1], comments=True))
    if own[2] is None:
        return result.exit_code, result.stdout, result.output
    done = shell(f"cat{own[2]}", result.stdout)
    return result.exit_code or done.returncode, done.stdout, result.stderr + done.stdout


def in_this_process(jobs, count):
    return executors.UnsupervisedExecutor(jobs)


def check_console(cli, block):
    for command, shown in COMMAND.findall(block):
        expected = re.search(r"# exits (\d+)$", command)
        code, stdout, both = run_command(cli, command)
        transcript = f"$ {command}\n{both}"
        assert code == int(expected[1] if expected else 0), transcript
        assert not shown or shows(shown, stdout) or shows(shown, both), transcript


@every_page
def test_the_examples_of_a_page_run_and_print_what_it_shows(page, cli, monkeypatch):
    if page.name not in SUPERVISED:
        monkeypatch.setattr(executors, "LocalExecutor", in_this_process)
    names = {"__name__": "page"}
    for mark, name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if mark == "file":
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text, encoding="utf-8")
        elif not mark and language == "console":
            check_console(cli, text)
        elif not mark and language == "python":
            exec(compile(text, str(page), "exec"), names)


@pytest.mark.parametrize(
    ("shown", "printed", "same"),
    [
        ("optimal (0.05 s)", "optimal (12.50 s)", True),
        ("gap seconds\n0.5 0.1", "gap  seconds\n0.5     10.25", True),
        ("gap seconds\n0.5 0.1", "gap seconds\n0.6 0.1", False),
        ("seconds\n0.1\nA note.\ngap 0.5", "seconds\n0.1\nA note.\ngap 0.6", False),
        ("a\n...\nd", "a\nb\nc\nd", True),
        ("a\nd", "a\nb\nd", False),
        ("a", "a\nb", False),
    ],
)
def test_only_times_spacing_and_marked_omissions_may_differ(shown, printed, same):
    assert shows(shown, printed) == same


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@every_page
def test_the_links_of_a_page_lead_somewhere(page):
    for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)\s"]+)[)"]', prose(page)):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_readme_shows_what_make_run_prints(cli, monkeypatch):
    """The rows of mip are left out, since its time limit makes them depend on the machine."""

    def without_mip(output):
        return re.sub(r"^mip\b.*\n", "", output, flags=re.M)

    monkeypatch.setattr(executors, "LocalExecutor", in_this_process)
    _, _, _, first_block = BLOCK.findall(README.read_text(encoding="utf-8"))[0]
    shown = dict(COMMAND.findall(first_block))["make run"]
    printed = cli("run").stdout
    assert shows(without_mip(shown), without_mip(printed)), printed


def test_the_readme_lists_every_page():
    assert [page.name for page in MANUAL if f"(docs/{page.name})" not in prose(README)] == []


def test_the_architecture_names_every_part_of_solvers_and_bench():
    page = prose(ROOT / "docs" / "architecture.md")
    parts = [path.parent for path in ROOT.glob("*/*/__init__.py")]
    parts = [part for part in parts if part.parent.name in ("solvers", "bench")]
    assert parts
    assert [part.name for part in parts if f"`{part.name}/`" not in page] == []


def test_the_source_files_that_the_architecture_names_exist():
    named = set(re.findall(r"`([\w/]+/\w+\.\w+)`", prose(ROOT / "docs" / "architecture.md")))
    homes = [ROOT, ROOT / "solvers", ROOT / "bench"]
    assert named
    assert [name for name in named if not any((home / name).exists() for home in homes)] == []
