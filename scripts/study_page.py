"""Make the tables and figures of docs/study.md again, by running the commands that it shows.

    python scripts/study_page.py

It needs the study's runs in results/, where the page's first commands put them. Each table is
transposed, since a page has no room for the columns of many solvers. The prose is not generated,
so read it again afterwards.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
COMMAND = r"^\$ cutbench ({} (?:.*\\\n)*.*)\n"
TABLE_COMMAND = re.compile(COMMAND.format("table"), re.M)
PLOT_COMMAND = re.compile(COMMAND.format("plot"), re.M)
COMMANDS_AND_TABLE = re.compile(rf"((?:{TABLE_COMMAND.pattern})+```\n\n)(?:\|.*\n)+", re.M)
# How a solver's columns join into one cell, by the last word of their titles.
JOINED = {
    "mean": " / {}",
    "test": "&nbsp;{}",
    "instances": "&nbsp;on&nbsp;{}",
    "failed": " ({} failed)",
}

#: Each solver's cell.
Column = dict[str, str]


def output_of(command: str) -> str:
    words = [sys.executable, "-m", "cutbench", *shlex.split(command.replace("\\\n", ""))]
    return subprocess.run(words, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def transposed(table: str) -> dict[str, Column]:
    """A column for each row of a Markdown table, apart from the totals of its signs."""
    lines = [line for line in table.splitlines() if line.startswith("|")]
    titles, _, *rows = ([cell.strip() for cell in line.split("|")[1:-1]] for line in lines)
    columns = {}
    for name, *entries in rows:
        if not name.startswith("total"):
            columns[name] = cells(dict(zip(titles[1:], entries, strict=True)))
    return columns


def cells(row: dict[str, str]) -> Column:
    """The entries of one row, joined for each solver."""
    column: Column = {}
    for title, entry in row.items():
        solver, *words = title.removesuffix(" at equal cost").split()
        kind = words[-1] if words else None
        if kind not in JOINED or not entry or (kind == "failed" and entry in ("0", "-")):
            continue
        joined = column.get(solver, "") + JOINED[kind].format(entry)
        column[solver] = joined.removeprefix(" / ")
    return column


def columns_of(commands: list[str]) -> dict[str, Column]:
    """One command gives all its rows. Several give their row `all`, under their time limit."""
    tables = [output_of(f"{command} --format md") for command in commands]
    if len(tables) == 1:
        columns = transposed(tables[0])
        return {name.replace(" instances", ""): column for name, column in columns.items()}
    limits = [re.findall(r"Budget of a run: ([\d.]+ s)", table)[0] for table in tables]
    return {limit: transposed(table)["all"] for limit, table in zip(limits, tables, strict=True)}


def markdown(columns: dict[str, Column]) -> str:
    solvers = dict.fromkeys(solver for column in columns.values() for solver in column)
    rows = [["solver", *columns], ["---", *["--:"] * len(columns)]]
    for solver in solvers:
        rows.append([f"`{solver}`", *(column.get(solver, "") for column in columns.values())])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def main() -> None:
    page = ROOT / "docs/study.md"
    text = COMMANDS_AND_TABLE.sub(
        lambda found: found[1] + markdown(columns_of(TABLE_COMMAND.findall(found[1]))),
        page.read_text(encoding="utf-8"),
    )
    page.write_text(text, encoding="utf-8")
    for command in PLOT_COMMAND.findall(text):
        print(output_of(command))


if __name__ == "__main__":
    main()
