"""A gate's verdict for a terminal, as Markdown and as JUnit XML, and as a failed assertion."""

import os
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from xml.etree import ElementTree

from ..bench.analysis.measures.metrics import RUN_METRICS
from ..bench.gate import Finding, Verdict
from ..model import InputError
from ..model.text import counted, printable
from ..system.files import write_file
from .document.parts import Block, Section
from .document.table import Cell, Column, Table, exact, p_value, text_column
from .formats import markdown as markdown_format
from .formats import terminal
from .tables.decimals import distinct_decimals

_OVERALL = "(all)"

Place = str | os.PathLike[str]


class Regression(AssertionError):
    """The gate was not passed. The message is the table of what got worse."""

    def __init__(self, verdict: Verdict) -> None:
        super().__init__(verdict)
        self.verdict = verdict

    def __str__(self) -> str:
        return verdict_text(self.verdict)


def protect(baseline: Place, *reports: Place | None) -> None:
    """Refuse to write a verdict over the baseline."""
    for report in reports:
        if report is not None and Path(report).resolve() == Path(baseline).resolve():
            raise InputError(f"{report} is the baseline, which a report would overwrite")


def write_verdict(verdict: Verdict, *, junit: Place | None, markdown: Place | None) -> None:
    for place, render in (junit, verdict_junit), (markdown, verdict_markdown):
        if place is not None:
            write_file(Path(place), render(verdict), named_by_user=True)


def verdict_text(verdict: Verdict) -> str:
    text = terminal.render_sections([Section("", _blocks(verdict))])
    command = f"\n\n{_lock_in(verdict)}:\n  {printable(verdict.update_command)}"
    return text + command if verdict.improvements else text


def verdict_markdown(verdict: Verdict) -> str:
    text = markdown_format.render_sections([Section("cutbench check", _blocks(verdict))])
    command = f"\n{_lock_in(verdict)}:\n\n    {printable(verdict.update_command)}\n"
    return text + command if verdict.improvements else text


def _blocks(verdict: Verdict) -> list[Block]:
    runs, name = counted(verdict.runs, "run"), verdict.baseline
    blocks: list[Block]
    if verdict.passed:
        done = f"Recorded {runs} in {name}." if verdict.updating else None
        blocks = [done or f"Passed: in {runs}, nothing is significantly worse than in {name}."]
    else:
        caption = f"Failed: worse than {name} in {counted(len(verdict.findings), 'respect')}."
        if verdict.updating:
            caption = f"Failed: {name} was not written, since a baseline cannot hold a failed run."
        blocks = [_table("gate", caption, verdict.findings)]
    if verdict.improvements:
        respects = counted(len(verdict.improvements), "respect")
        caption = f"Improved: better than {name} in {respects}."
        blocks.append(_table("gate-improvements", caption, verdict.improvements))
    if verdict.passed and verdict.changes:
        caption = "The largest changes in a mean that are not significant."
        blocks.append(_table("gate-changes", caption, verdict.changes).hiding(["p"]))
    return [*blocks, *verdict.notes]


def _lock_in(verdict: Verdict) -> str:
    """The words before the command that records the improvements."""
    return "To lock the improvements in" + ("" if verdict.passed else ", and accept the losses")


def _table(name: str, caption: str, findings: Sequence[Finding]) -> Table:
    titles = ("solver", "instance", "metric", "baseline", "now")
    rows = [
        (f.solver, f.instance or _OVERALL, f.measure, *_values(f), p_value(f.p)) for f in findings
    ]
    tested = any(finding.p is not None for finding in findings)
    legend = "Values are means over seeds; p is one-sided and corrected for the number of tests."
    notes = [legend] if tested else []
    return Table(name, caption, [*map(text_column, titles), Column("p")], rows, notes)


def _values(finding: Finding) -> tuple[Cell, Cell]:
    """With the metric's usual decimals, or more if those would hide the difference."""
    before, now = finding.before, finding.now
    if isinstance(before, str) or isinstance(now, str):
        return Cell(str(before)), Cell(str(now))
    decimals = distinct_decimals([before, now], RUN_METRICS[finding.measure].decimals)
    return exact(round(before, decimals)), exact(round(now, decimals))


def verdict_junit(verdict: Verdict) -> str:
    """A test case for each solver on each instance, and one for a loss over all of them."""
    cases: dict[tuple[str, str | None], list[Finding]] = defaultdict(list)
    cases.update({key: [] for key in verdict.checked})
    for finding in verdict.findings:
        cases[finding.solver, finding.instance].append(finding)
    failures = sum(map(bool, cases.values()))
    counts = {"tests": str(len(cases)), "failures": str(failures), "errors": "0"}
    root = ElementTree.Element("testsuites", counts)
    suite = ElementTree.SubElement(root, "testsuite", counts, name="cutbench check")
    for (solver, instance), findings in cases.items():
        names = {"classname": printable(solver), "name": printable(instance or _OVERALL)}
        case = ElementTree.SubElement(suite, "testcase", names)
        if lines := [printable(_sentence(finding)) for finding in findings]:
            failure = ElementTree.SubElement(case, "failure", message="; ".join(lines))
            failure.text = "\n".join(lines)
    better = verdict.improvements
    notes = [f"Improved: {f.solver} on {f.instance or _OVERALL}: {_sentence(f)}" for f in better]
    if better:
        notes.append(f"{_lock_in(verdict)}: {verdict.update_command}")
    if notes := [*notes, *verdict.notes]:
        ElementTree.SubElement(suite, "system-out").text = "\n".join(map(printable, notes))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _sentence(finding: Finding) -> str:
    before, now = (cell.text for cell in _values(finding))
    p = "" if finding.p is None else f" (p = {finding.p:.2g})"
    return f"{finding.measure}: {f'was {before}, now ' if before else ''}{now}{p}"
