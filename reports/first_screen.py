"""What ``cutbench run`` prints: the answer, in one screen of a terminal."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from ..bench.analysis.comparison import Comparison
from ..bench.analysis.groups import comparison_groups
from ..bench.analysis.stored.selection import Selection
from ..bench.analysis.stored.stored_runs import StoredRuns
from ..model.text import counted, printable
from ..system.commands import for_shell
from .document.parts import Block, Section, joined
from .formats import terminal
from .sections.failures import caveats, failure_block, outcome_sentences
from .sections.overview import leading_groups, side_by_side, stock_parts
from .sections.replication import suite_sections
from .sections.verdicts import verdict
from .tables.captions import budget_note, count_note

MOST_LINES = 47
"""Of a screen of 50, the rest are for the command's own messages."""
_FEWEST_ROWS = 3
_LONGEST_NAME = 26


def first_screen(results: StoredRuns, folder: Path) -> str:
    """The verdict and the solvers side by side, and then any sections of a replication."""
    if results.runs.empty:
        return "No run has been made yet."
    names = _short_names(results.runs["solver"].unique().tolist())
    comparison = Comparison(results, Selection(names=names), anytime=False)
    leading = leading_groups(comparison, comparison_groups(comparison))
    opening = [*caveats(comparison), *(verdict(comparison, *each) for each in leading[:1])]
    parts = stock_parts(comparison)
    table = side_by_side(comparison, parts, [_budgets(comparison)])
    total, *doubts = outcome_sentences(comparison)
    closing = [" ".join([total, *doubts])] if doubts else []
    more = "For every table and whole names" if names else "For every table"
    more += ", repeat the command with --full. For a report:"
    more += f"\n  cutbench report {printable(for_shell([str(folder)]))}"

    def screen(rows: int) -> str:
        hidden = len(table.rows) - rows
        caption = table.caption + (f" It omits {counted(hidden, 'solver')}." if hidden else "")
        shown = replace(table, caption=caption, rows=table.rows[:rows])
        blocks: list[Block] = [shown, *closing] if parts else [failure_block(comparison)]
        return f"{terminal.render_sections([Section('', [*opening, *blocks])])}\n\n{more}"

    rows = min(len(table.rows), MOST_LINES)
    while (text := screen(rows)).count("\n") >= MOST_LINES and rows > _FEWEST_ROWS:
        rows -= 1
    return "\n\n".join(filter(None, [text, terminal.render_sections(suite_sections(results))]))


def _budgets(comparison: Comparison) -> str:
    """A long list of budgets would crowd the answer out."""
    if len(comparison.limits().drop_duplicates()) <= 1:
        return budget_note(comparison)
    return joined("Budgets differ between runs; --full lists them.", count_note(comparison))


def _short_names(labels: Collection[str]) -> dict[str, str]:
    """A short name for each long label: its method, and the settings that tell it apart."""
    words = {label: re.split(r"[:,]", label) for label in labels}
    names, seen = {}, Counter(labels)
    for label in labels:
        if len(label) <= _LONGEST_NAME:
            continue
        method, *settings = words[label]
        alike = [own for other, own in words.items() if other != label and own[0] == method]
        telling = [each for each in settings if not all(each in own for own in alike)]
        name = f"{method}…{','.join(telling)}" if settings and "/" not in method else label
        if len(name) > _LONGEST_NAME:
            start = 0 if "/" in method else _LONGEST_NAME // 3  # A path's end says the most.
            name = f"{name[:start]}…{name[start + 1 - _LONGEST_NAME :]}"
        seen[name] += 1
        names[label] = name if seen[name] == 1 else f"{name} #{seen[name]}"
    return names
