"""Each method's group of columns: its statistics with the best in bold, its signs and failures."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import compress

from ...bench.analysis.contrasts import Sign
from ...bench.analysis.measures.metrics import COUNTED, RUN_METRICS, Statistic
from ...bench.analysis.standings import Count, Standings
from ..document.table import EMPTY, MISSING, NOT_APPLICABLE, Cell, Column, Series, number
from ..tables.bold import best_in_bold
from ..tables.decimals import MOST_DECIMALS, column_decimals, count_cell
from .quoted import QuotedColumns, covers_others
from .rows import is_pooled
from .signs import RowTests


def method_series(
    rows: Sequence[Standings],
    quoted: Sequence[QuotedColumns],
    metrics: Sequence[str],
    statistics: Sequence[Statistic],
    tests: Sequence[RowTests],
) -> dict[str, list[Series]]:
    """The columns of each solver and then of each quoted method, by its name in the table."""
    solvers = [entry.solver for entry in rows[0].entries]
    found: dict[str, list[Series]] = {name: [] for name in [*solvers, *(q.title for q in quoted)]}
    several = len(metrics) > 1
    for metric in metrics:
        title = RUN_METRICS[metric].title
        subfamily = title if several and len(statistics) > 1 else ""
        if "mean" not in statistics:
            # A published mean is shown even where ours is not, since it is all that there is.
            decimals = _decimals(rows, quoted, metric, "mean")
            brief = f"{title} mean" if several else "mean"
            for each in quoted:
                if means := each.values(metric, "mean"):
                    column = _column(each.title, f"{title} mean", subfamily, brief)
                    found[each.title].append(Series(column, [number(m, decimals) for m in means]))
        for statistic in statistics:
            brief = title if several and not subfamily else statistic
            unsupported = NOT_APPLICABLE if statistic == statistics[0] else EMPTY
            for name, cells in _cells(rows, quoted, metric, statistic, unsupported).items():
                column = _column(name, f"{title} {statistic}", subfamily, brief)
                found[name].append(Series(column, cells))
        for own in (own for own in tests if own.metric == metric):
            for name, totals in _totals(rows, own, sign_kinds(tests)).items():
                found[name] += _test_series(rows, own, name, subfamily, totals)
    for place, solver in enumerate(solvers):
        found[solver] += _count_series(rows, place, metrics)
    return found


def _column(method: str, content: str, subfamily: str = "", brief: str | None = None) -> Column:
    return Column(f"{method} {content}", family=method, subfamily=subfamily, brief=brief)


def _cells(
    rows: Sequence[Standings],
    quoted: Sequence[QuotedColumns],
    metric: str,
    statistic: Statistic,
    unsupported: Cell,
) -> dict[str, list[Cell]]:
    """One statistic's column for each method that has it, with the best of each row in bold."""
    decimals = _decimals(rows, quoted, metric, statistic)
    published = [(each, own) for each in quoted if (own := each.values(metric, statistic))]
    quoted_means = [own for each in quoted if (own := each.values(metric, "mean"))]
    found = defaultdict(list)
    for index, row in enumerate(rows):
        names = [entry.solver for entry in row.entries]
        values = row.figures(metric, statistic)
        comparable = []
        for each, own in published:
            names.append(each.title)
            values.append(own[index])
            quote = each.quotes[metric][index] if metric in each.quotes else None
            comparable.append(each.comparable(metric) and not covers_others(quote, row))
        cells = [number(value, decimals) for value in values]
        # A quoted mean also stands beside our best and median, so it must not beat a bold one.
        means = [number(own[index], decimals) for own in quoted_means if statistic != "mean"]
        rivals = compress(cells, [True] * len(row.entries) + comparable)
        if sum(cell is not MISSING for cell in rivals) > 1:
            comparable += [False] * len(means)
            cells = best_in_bold(cells + means, row, metric, statistic, comparable)[: len(names)]
        excused = {entry.solver for entry in row.entries if entry.unsupported}
        for name, cell in zip(names, cells, strict=True):
            found[name].append(unsupported if name in excused else cell)
    return found


def _decimals(
    rows: Sequence[Standings], quoted: Sequence[QuotedColumns], metric: str, statistic: Statistic
) -> int:
    """Those of the measured column, or more, so that a quoted number loses no printed digit."""
    kinds = [row for row in rows if row.group], [row for row in rows if not row.group]
    decimals = max(column_decimals(own, metric, statistic) for own in kinds if own)
    if statistic not in ("mean", "sd"):
        return decimals
    printed = [quote.decimals for each in quoted for quote in each.quotes.get(metric, ()) if quote]
    return max(decimals, min(max(printed, default=0), MOST_DECIMALS))


def _test_series(
    rows: Sequence[Standings], tests: RowTests, name: str, subfamily: str, totals: str
) -> list[Series]:
    """One method's signs and, for tests at equal cost, on how many instances they rest."""
    title = RUN_METRICS[tests.metric].title
    suffix = " at equal cost" if tests.equal_cost else ""
    column = _column(name, f"{title} test{suffix}", subfamily, "")
    cells = [Cell(row.get(name, "")) for row in tests.signs]
    found = [Series(column, cells, total=totals, shown=tests.shown)]
    if tests.equal_cost and any(row.group for row in rows):
        sizes = [
            count_cell(own[name].sizes[0]) if row.group and name in own else EMPTY
            for row, own in zip(rows, tests.contrasts, strict=True)
        ]
        found.append(Series(_column(name, f"{title} instances{suffix}", subfamily, "n"), sizes))
    return found


def _count_series(rows: Sequence[Standings], place: int, metrics: Sequence[str]) -> list[Series]:
    """The claimed proofs, failures and instances averaged of the solver at this place, if any."""
    entries = [row.entries[place] for row in rows]
    solver = entries[0].solver
    wanted: list[tuple[Count, Column]] = []
    if "proved" in metrics and any(entry.counts["claimed_proofs"] > 0 for entry in entries):
        wanted.append(("claimed_proofs", _column(solver, "claimed")))
    if any(entry.counts["failed"] > 0 for entry in entries):
        wanted.append(("failed", _column(solver, "failed")))
    is_partial = any(row.is_partial(entry) for row, entry in zip(rows, entries, strict=True))
    if is_partial and set(metrics).difference(COUNTED):
        wanted.append(("averaged", _column(solver, "instances averaged", brief="instances")))
    return [Series(column, [count_cell(e.counts[key]) for e in entries]) for key, column in wanted]


def sign_kinds(tests: Sequence[RowTests]) -> list[Sign]:
    """The signs that the totals count."""
    untold = any("?" in row.values() for own in tests for row in own.signs)
    return ["+", "−", "≈", "?"] if untold else ["+", "−", "≈"]


def _totals(rows: Sequence[Standings], tests: RowTests, kinds: Sequence[Sign]) -> dict[str, str]:
    """Each tested method's counts of signs, such as 3/0/2. A pooled row does not count.

    A set that has several rows counts once, by the largest in which the method is tested.
    """
    by_method: dict[str, dict[Hashable, Sign]] = defaultdict(dict)
    for row, row_signs in zip(rows, tests.signs, strict=True):
        group = row.group
        subject = (group.set_name, group.part, *group.limits.items()) if group else row.instances[0]
        for name, sign in row_signs.items():
            counted = by_method[name]
            if not is_pooled(row):
                counted.setdefault(subject, sign)
    counts = {name: Counter(own.values()) for name, own in by_method.items()}
    return {name: "/".join(str(own[kind]) for kind in kinds) for name, own in counts.items()}
