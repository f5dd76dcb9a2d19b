"""A paper's main table: a row for each instance, set or class, and columns for each solver."""

import logging
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import cast

import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import COUNTED, STATISTICS, Statistic, across_instances
from ...bench.literature.loading import quoted_methods
from ...bench.literature.quotes import QuotedMethod
from ...bench.store.features import FEATURES
from ...model.errors import InputError, unknown
from ...system.files import TABLES, is_results_file, write_file
from ..document.parts import slug
from ..document.table import (
    EMPTY,
    MISSING,
    Cell,
    Column,
    Series,
    Table,
    count,
    series_table,
    text_column,
)
from ..formats import csv, latex, markdown, terminal
from ..tables.bold import with_bold_note
from ..tables.captions import row_title
from ..tables.notes import source_note
from . import ROWS, TABLE_FORMATS, notes
from .columns import method_series, sign_kinds
from .descriptions import described, descriptions_called
from .quoted import QuotedColumns, quoted_columns
from .rows import is_pooled, table_rows
from .signs import row_tests

log = logging.getLogger(__name__)

_SUFFIXES = {".tex": "latex", ".md": "md", ".csv": "csv"}


@dataclass(frozen=True)
class TableOptions:
    """The choices that a `Selection` does not hold. A list's entries may be joined by commas."""

    rows: str = "instance"
    statistics: Sequence[str] = ()
    against: str | None = None
    describe: Sequence[str] = ()
    published: Sequence[str | os.PathLike[str]] = ()
    total: bool = False

    def __post_init__(self) -> None:
        statistics = _split(self.statistics)
        vars(self).update(statistics=statistics, describe=_split(self.describe))
        if self.rows not in (*ROWS, *FEATURES):
            raise unknown("kind of row", self.rows, (*ROWS, *FEATURES))
        for statistic in statistics:
            if statistic not in STATISTICS:
                raise unknown("statistic", statistic, STATISTICS)
        descriptions_called(self.describe)


def _split(lists: Sequence[str]) -> list[str]:
    words = (word.strip() for text in lists for word in text.split(","))
    return list(dict.fromkeys(filter(None, words)))


class MainTable:
    """A manuscript's table of a comparison, to print, to save or to read as a DataFrame.

    ``table`` is for reading. As data it gains each quoted method's source, and the tests of
    "cheaper first, then stacks".
    """

    def __init__(self, comparison: Comparison, options: TableOptions) -> None:
        methods = quoted_methods(options.published, comparison)
        comparison = _with_published_metrics(comparison, methods)
        metrics = _metrics(comparison, options)
        measured = [metric for metric in metrics if metric not in COUNTED]
        usual = ["mean", "sd"] if measured else ["mean"]
        stats = cast("list[Statistic]", options.statistics or usual)
        rows = table_rows(comparison, options.rows, options.total, metrics)
        quoted = quoted_columns(comparison, rows, methods, metrics)
        heading, remarks = options.rows, []
        if ranged := FEATURES.get(options.rows):
            heading, remarks = ranged.title, [ranged.definition]
        caption = notes.caption(comparison, heading, metrics, stats)
        remarks += notes.general_notes(comparison, rows, metrics, stats)

        tests = []
        if options.against is not None:
            control = _control(comparison, options.against)
            for metric in metrics:
                for equal_cost in (False, True) if at_equal_cost(metric) else (False,):
                    tests.append(row_tests(comparison, rows, quoted, metric, control, equal_cost))
            caption += f" {notes.test_sentence(tests, control)}"
            remarks += notes.test_notes(rows, tests)
        remarks += notes.quoted_notes(comparison, rows, quoted, tests)

        by_method = method_series(rows, quoted, metrics, stats, tests)
        tested = any(series.total for own in by_method.values() for series in own)
        total = f"total {'/'.join(sign_kinds(tests))}" if tested else ""
        leading = [Series(text_column(heading), [Cell(row_title(r)) for r in rows], total=total)]
        if options.rows != "instance" and any(row.group and row.group.part for row in rows):
            leading.append(Series(Column("instances"), [count(len(r.instances)) for r in rows]))
        for fact in descriptions_called(options.describe):
            leading.append(described(comparison, rows, fact, [*measured, "stocks"][0]))
        remarks += [series.note for series in leading]
        described_optima = {"optimum", "bound"}.intersection(options.describe)
        if described_optima or {"gap", "optima"}.intersection(metrics):
            remarks.append(source_note(comparison))

        def table(groups: dict[str, list[Series]]) -> Table:
            columns = [*leading, *(series for own in groups.values() for series in own)]
            table = series_table("results", caption, columns, remarks)
            return replace(table, divisible=True, pooled=sum(map(is_pooled, rows)))

        self.table = table({name: _filled(own) for name, own in by_method.items()})
        sourced = {each.title: [*by_method[each.title], _sources(each)] for each in quoted}
        self._data = table(by_method | sourced)

    def frame(self) -> pd.DataFrame:
        """The unrounded numbers by row. Its ``attrs`` hold the caption, notes and totals."""
        table = self._data
        heading, *titles = (column.title for column in table.columns)
        body, totals = table.rows, {}
        if table.has_totals:
            body, last = table.rows[:-1], table.rows[-1]
            pairs = zip(titles, last[1:], strict=True)
            totals = {title: cell.text for title, cell in pairs if cell is not EMPTY}
        values = [[c.text if c.value is None else c.value for c in row[1:]] for row in body]
        frame = pd.DataFrame(values, columns=titles)
        frame.index = pd.Index([row[0].text for row in body], name=heading)
        frame.attrs = {"caption": table.caption, "notes": list(table.notes), "totals": totals}
        return frame

    def render(self, form: str, bare: bool = False, name: str = "") -> str:
        """The text in one of the `TABLE_FORMATS`. ``name`` gives LaTeX's label."""
        if form == "csv":
            return csv.render_table(self._data)
        table = _starred(self.table) if form == "text" else with_bold_note(self.table)
        if bare:
            log.info(
                "For your caption: %s", terminal.paragraph(" ".join([table.caption, *table.notes]))
            )
            table = replace(table, caption="", notes=())
        if form == "text":
            return terminal.render_table(table) + "\n"
        if form == "md":
            return markdown.render_table(table) + "\n"
        if not bare:
            return latex.render_table(replace(table, name=slug(name) or table.name))
        if excess := latex.excess(table):
            log.warning("the tabular is too %s for a page; without --bare it is split", excess)
        return latex.render_tabular(table)

    def write(self, path: Path, form: str | None = None, bare: bool = False) -> None:
        """Save it at ``path``, in the format that `table_format` chooses."""
        if is_results_file(path) and path.parent.name != TABLES:
            raise InputError(f"{path} is a results folder's own file; choose another name")
        text = self.render(table_format(form, path, bare), bare, path.stem)
        write_file(path, text, named_by_user=True)


def table_format(form: str | None, path: Path | None, bare: bool) -> str:
    """The format that is named, or else the one that the file's name or ``bare`` implies."""
    if form is None:
        return _SUFFIXES.get(path.suffix.lower() if path else "", "latex" if bare else "text")
    if form not in TABLE_FORMATS:
        raise unknown("format", form, TABLE_FORMATS)
    return form


def _with_published_metrics(comparison: Comparison, methods: Sequence[QuotedMethod]) -> Comparison:
    """The comparison with the published metrics as its chosen ones, if it has none.

    It must know them, since it computes some metrics only if they are chosen.
    """
    offered = [m for method in methods for m in method.quotes if m not in method.on_request]
    if comparison.selection.metrics or not offered:
        return comparison
    return Comparison(comparison.results, replace(comparison.selection, metrics=offered))


def _metrics(comparison: Comparison, options: TableOptions) -> list[str]:
    """Those that are chosen, or else the report's first.

    Stacks and the like mean nothing without the cost, so that is added if the solvers differ in it.
    """
    asked = comparison.metrics if comparison.selection.metrics else []
    cost = comparison.cost_metric if options.rows == "instance" else "gap"
    if options.rows != "instance":
        # Papers print a set's mean waste or cost, so those are shown as asked, with a note.
        shown = (m if m in ("waste", "cost") else across_instances([m])[0] for m in asked)
        asked = list(dict.fromkeys(shown))
    shows_cost = {"cost", "gap", comparison.cost_metric}.intersection(asked)
    costs_differ = (comparison.matrix("cost_mean").nunique(axis=1) > 1).any()
    if not asked or (any(map(at_equal_cost, asked)) and costs_differ and not shows_cost):
        return [*asked, cost]
    return asked


def _control(comparison: Comparison, name: str) -> str:
    """The solver with this shown name or label."""
    if name in comparison.solvers or name in comparison.names:
        return name if name in comparison.solvers else comparison.names[name]
    if name in comparison.results.solvers:
        raise InputError(f"nothing can be tested against {name!r}, since it is not in the table")
    raise unknown("solver", name, comparison.solvers)


def _filled(columns: list[Series]) -> list[Series]:
    """Without the columns that hold no entry, such as the sd of a solver with one run."""
    filled = [s for s in columns if s.shown and any(c.text and c is not MISSING for c in s.cells)]
    return filled or columns[:1]


def _sources(quoted: QuotedColumns) -> Series:
    rows = zip(*quoted.quotes.values(), strict=True)
    cells = [Cell("; ".join(dict.fromkeys(q.source for q in row if q))) for row in rows]
    return Series(text_column(f"{quoted.title} source"), cells)


def _starred(table: Table) -> Table:
    """Plain text has no bold. A star in front leaves the decimals in line."""
    rows = tuple(
        tuple(Cell(f"*{cell.text}", cell.value, True) if cell.bold else cell for cell in row)
        for row in table.rows
    )
    return with_bold_note(replace(table, rows=rows), "have a star")
