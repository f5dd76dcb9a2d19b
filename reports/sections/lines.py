"""A report's tables of solvers, with a line for each entry of the standings."""

from collections.abc import Callable, Sequence

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import RUN_METRICS, Statistic
from ...bench.analysis.standings import Count, Standings, occurs
from ...model.text import capitalized, listed
from ..document.parts import joined
from ..document.table import Cell, Column, Series, Table, key_columns, series_table
from ..tables.bold import best_in_bold, embolden, with_bold_note
from ..tables.captions import prose, row_title
from ..tables.decimals import count_cell, figure_cells
from ..tables.notes import CLAIMED, table_notes

_MOST_METRICS = 4
"""In one table, so that it fits a page."""
_SUBJECTS = {
    "waste": "Waste",
    "contiguity": "Contiguity",
    "anytime": "Anytime behaviour",
    "front": "Distance from the best known front of cost against open stacks,",
    "indicators": "Quality of each run's own front of cost against open stacks,",
}
_COUNT_TITLES: dict[Count, str] = {
    "claimed_proofs": "claimed",
    "on_front": "on front",
    "averaged": "instances averaged",
}
_RANKED_COUNTS = ("reached", "proved", "on_front")
_AS_SHARES = "A run counts as its share of the solver's runs on that instance."


class Lines:
    """The lines of a table: each solver on each instance or set. The methods make its columns."""

    def __init__(self, rows: Sequence[Standings]) -> None:
        self.rows, self.by_set = rows, any(row.group for row in rows)
        self.entries = [entry for row in rows for entry in row.entries]
        self.keys = [(row_title(row), entry.solver) for row in rows for entry in row.entries]
        """The instance or set, and the solver, of each line."""

    def table(self, name: str, caption: str, series: list[Series], notes: list[str]) -> Table:
        """The ``series`` after the keys. Their own notes come before the ``notes``."""
        keys = [
            Series(column, [Cell(key[place]) for key in self.keys])
            for place, column in enumerate(
                key_columns("set" if self.by_set else "instance", "solver")
            )
        ]
        return series_table(name, caption, keys + series, [each.note for each in series] + notes)

    def statistic(self, metric: str, statistic: Statistic) -> Series:
        """One statistic with the best in bold, under a heading that the metric's others share."""
        cells = []
        for row in self.rows:
            cells += best_in_bold(figure_cells(row, metric, statistic), row, metric, statistic)
        title = RUN_METRICS[metric].title
        return Series(Column(f"{title} {statistic}", family=title), cells)

    def mean(self, metric: str, prefix: str = "") -> Series:
        """A metric's mean, under the ``prefix`` and the metric's title alone."""
        cells = self.statistic(metric, "mean").cells
        return Series(Column(prefix + RUN_METRICS[metric].title), cells)

    def count(self, count: Count, note: str = "") -> Series:
        """A count. On a set, the most successes are bold, unless there are none."""
        cells = []
        for row in self.rows:
            own = [count_cell(value) for value in row.counts(count)]
            is_ranked = self.by_set and count in _RANKED_COUNTS and occurs([row], count)
            cells += embolden(own, lower_is_better=False) if is_ranked else own
        return Series(Column(_COUNT_TITLES.get(count, count)), cells, note)

    def nonzero_counts(self, *counts: Count, note: str = "") -> list[Series]:
        """Each of these counts that is not zero in all the lines."""
        return [self.count(count, note) for count in counts if occurs(self.rows, count)]

    def successes(self) -> list[Series]:
        """The columns reached, proved and claimed."""
        note = "Reached counts the runs that found the optimum, and proved those that proved it."
        reached = self.count("reached", joined(note, _AS_SHARES if self.by_set else ""))
        return [reached, self.count("proved"), *self.nonzero_counts("claimed_proofs", note=CLAIMED)]

    def on_front(self) -> Series:
        """The runs that are on the best known front."""
        note = "“On front” counts the runs with no front gap or extra stack."
        return self.count("on_front", joined(note, _AS_SHARES if self.by_set else ""))


def paged(metrics: Sequence[str], most: int) -> dict[str, list[str]]:
    """The metrics of each table, by the suffix of its name: none, then -2, -3 and so on."""
    pages = [list(metrics[start : start + most]) for start in range(0, len(metrics), most)]
    return {f"-{number}" if number > 1 else "": page for number, page in enumerate(pages, start=1)}


def topic_tables(
    comparison: Comparison,
    lines: Lines,
    metrics: Sequence[str],
    scope: str,
    columns: Callable[[list[str]], list[Series]],
) -> list[Table]:
    """A report's tables of the ``lines``, one for each topic of the ``metrics``.

    ``scope`` ends each caption, and ``columns`` gives those for a table's metrics.
    """
    tables = []
    for topic in dict.fromkeys([*_SUBJECTS, *(RUN_METRICS[metric].topic for metric in metrics)]):
        chosen = [metric for metric in metrics if RUN_METRICS[metric].topic == topic]
        for suffix, page in paged(chosen, _MOST_METRICS).items():
            subject = _SUBJECTS.get(topic, topic.capitalize())
            if comparison.selection.metrics:
                subject = capitalized(listed([prose(metric) for metric in page]))
            series = columns(page)
            if topic == "front":
                series.append(lines.on_front())
            if any(map(at_equal_cost, page)):
                series.append(
                    lines.mean("gap" if lines.by_set else comparison.cost_metric, "mean ")
                )
            notes = table_notes(comparison, lines.rows, page, ("mean", "sd", "best"))
            name = f"{topic}{suffix}-by-{'set' if lines.by_set else 'instance'}"
            table = lines.table(name, f"{subject} {scope}", series, notes)
            tables.append(with_bold_note(table))
    return tables
