"""The published methods' entries in the rows of a table."""

import logging
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.inference.statistics import Sample
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import COUNTED, TIMED, Statistic
from ...bench.analysis.standings import Standings
from ...bench.literature.quotes import Quote, QuotedMethod
from ...model import InputError
from ...model.text import listed
from ..tables.captions import prose
from .rows import is_pooled

log = logging.getLogger(__name__)


class QuotedColumns(NamedTuple):
    """A published method's entries in the rows of a table."""

    name: str
    """As it is shown."""
    method: QuotedMethod
    quotes: dict[str, list[Quote | None]]
    """By metric, for each row. Only metrics with some entry are here."""

    @property
    def title(self) -> str:
        """The heading of its columns."""
        return f"{self.name} (quoted)"

    def values(self, metric: str, statistic: Statistic) -> list[float]:
        """Each row's value or NaN, or an empty list if no row has one.

        A source gives a mean, and at most a standard deviation.
        """
        quotes = self.quotes.get(metric, [])
        if statistic == "mean":
            return [quote.mean if quote else math.nan for quote in quotes]
        deviations = [quote.deviation if quote else None for quote in quotes]
        if statistic != "sd" or all(deviation is None for deviation in deviations):
            return []
        return [math.nan if deviation is None else deviation for deviation in deviations]

    def comparable(self, metric: str) -> bool:
        """Whether its numbers may be ranked among ours.

        Times on another machine may not, and nor may stacks, since the plans' costs are unknown.
        """
        return self.method.same_problem and metric not in TIMED and not at_equal_cost(metric)


def covers_others(quote: Quote | None, row: Standings) -> bool:
    """Whether the quote is known to cover other instances than the row's."""
    return quote is not None and quote.instances not in (None, len(row.instances))


def quoted_columns(
    comparison: Comparison,
    rows: Sequence[Standings],
    methods: Sequence[QuotedMethod],
    metrics: Sequence[str],
) -> list[QuotedColumns]:
    """Those methods that have an entry. One that shares a solver's label takes its shown name."""
    found: dict[str, QuotedColumns] = {}
    for method in methods:
        quotes = {}
        for metric in metrics:
            by_row = _quotes_by_row(rows, method.quotes.get(metric, {}), metric)
            if any(by_row):
                quotes[metric] = by_row
        if quotes:
            columns = QuotedColumns(comparison.names.get(method.name, method.name), method, quotes)
            title = columns.title
            if title in found or title in comparison.solvers:
                raise InputError(f"two groups of columns would be called {title!r}; rename one")
            found[title] = columns
    offered = list(dict.fromkeys(metric for method in methods for metric in method.quotes))
    if offered and not found:
        log.warning(
            "nothing is quoted: no row of the table has a published %s. The published metrics: %s",
            " or ".join(map(prose, metrics)),
            listed(offered),
        )
    return list(found.values())


def _quotes_by_row(
    rows: Sequence[Standings], quotes: dict[str, Quote], metric: str
) -> list[Quote | None]:
    """Each row's own quote, or else one that is made from those of its instances or its rows."""
    found: list[Quote | None] = []
    for row in rows:
        if row.group is None:
            found.append(quotes.get(row.instances[0]))
            continue
        pieces = [(quotes[label], 1) for label in row.instances if label in quotes]
        if is_pooled(row) and len(pieces) < len(row.instances):
            pieces = _pieces(row, zip(rows, found, strict=False))
        made = _combined(pieces, len(row.instances), metric)
        own = None if row.group.narrowed else quotes.get(row.group.part or row.group.set_name or "")
        if own and own.instances is None:
            own = own._replace(instances=max(row.group.whole, len(row.instances)))
        # A quote of other instances than the row's is the last resort.
        found.append((made or own) if covers_others(own, row) else (own or made))
    return found


def _pieces(
    pooled: Standings, above: Iterable[tuple[Standings, Quote | None]]
) -> list[tuple[Quote, int]]:
    """The quotes of those rows that share out the pooled row's instances, each with its size."""
    left, pieces = set(pooled.instances), []
    for row, quote in above:
        if quote and not covers_others(quote, row) and left.issuperset(row.instances):
            left.difference_update(row.instances)
            pieces.append((quote, len(row.instances)))
    return pieces


def _combined(pieces: Sequence[tuple[Quote, int]], instances: int, metric: str) -> Quote | None:
    """The quote for so many instances, from quotes for parts of them, if those cover them all."""
    if sum(size for _, size in pieces) != instances:
        return None
    sources = "; ".join(dict.fromkeys(quote.source for quote, _ in pieces))
    if metric in COUNTED:
        return Quote(math.fsum(quote.mean for quote, _ in pieces), source=sources)
    means = Sample.of([quote.mean for quote, size in pieces for _ in range(size)])
    deviation = means.deviation if len(pieces) == instances > 1 else None
    return Quote(means.mean, 0, deviation, source=sources)
