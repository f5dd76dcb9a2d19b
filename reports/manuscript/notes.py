"""The caption and the notes of a manuscript's table: all that a reader needs to trust it."""

from collections import defaultdict
from collections.abc import Sequence

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.contrasts import Procedure, tests_in
from ...bench.analysis.inference.statistics import ALPHA
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import COUNTED, TIMED, Statistic
from ...bench.analysis.standings import Standings, occurs
from ...model.text import capitalized, counted, listed
from ..sections.failures import caveats
from ..tables.captions import MOST_NAMED, prose
from ..tables.notes import CLAIMED, EQUAL_COST, NOT_HONOURED, table_notes
from .quoted import QuotedColumns, covers_others
from .signs import RowTests

_STATISTICS = {"mean": "mean", "sd": "standard deviation (sd)", "best": "best", "median": "median"}
_COUNTS = {"optima": "optima reached", "proved": "optima proved"}
_PROCEDURES: dict[Procedure, str] = {
    "rank-sum": "the Mann–Whitney rank-sum test",
    "signed-rank": "Wilcoxon's signed-rank test on the instances' {values}",
    "sign": "the sign test where one solver is deterministic",
    "welch": "Welch's t-test for quoted means",
}


def caption(
    comparison: Comparison, heading: str, metrics: list[str], stats: list[Statistic]
) -> str:
    """What the table shows. ``heading`` is what a row is, such as "instance" or "set"."""
    subject = capitalized(listed([_COUNTS.get(metric, prose(metric)) for metric in metrics]))
    shown = listed([_STATISTICS[statistic] for statistic in stats])
    return f"{subject} by {heading}: {shown}, from {_runs(comparison)} on each instance."


def _runs(comparison: Comparison) -> str:
    runs = comparison.matrix("runs").where(comparison.matrix("unsupported") == 0)
    sharing = defaultdict(list)
    for solver in runs.columns[runs.notna().any()]:
        least, most = int(runs[solver].min()), int(runs[solver].max())
        size = counted(most, "run")
        sharing[f"{least:,} to {size}" if least < most else size].append(solver)
    if len(sharing) < 2:
        return next(iter(sharing), "no runs")
    return listed([f"{text} ({listed(names, MOST_NAMED)})" for text, names in sharing.items()])


def test_sentence(tests: Sequence[RowTests], control: str) -> str:
    """What the signs mean. It names only the procedures that some row used."""
    rows = [row for own in tests if own.shown for row in own.contrasts]
    used = {contrast.procedure for row in rows for contrast in row.values()}
    if not used:
        return f"Nothing could be tested against {control}."
    sentence = f"+, − and ≈: better than {control}, worse, or not significantly different"
    kinds = ("success rates" if own.metric in COUNTED else "medians" for own in tests)
    values = " or ".join(dict.fromkeys(kinds))
    if names := [text.format(values=values) for name, text in _PROCEDURES.items() if name in used]:
        sentence += (
            f", by {listed(names)} (two-sided, at the {ALPHA:.0%} level, with Holm's correction "
            "in each row)"
        )
    sentence += "."
    if "direct" in used:
        sentence += " Two deterministic solvers are compared directly, with no test."
    return sentence


def test_notes(rows: Sequence[Standings], tests: Sequence[RowTests]) -> list[str]:
    """What the signs rest on where that is not the usual, and what ≠ and ? mean."""
    shown = [own for own in tests if own.shown]
    by_group = any(row.group for row in rows)
    notes = []
    if names := [prose(own.metric) for own in shown if own.equal_cost]:
        counted_in = ", and the number of such instances (n) is beside each" if by_group else ""
        notes.append(f"Tests of {listed(names)} are at equal cost{counted_in}. {EQUAL_COST}")
    if by_group and (names := [own.metric for own in shown if own.metric in ("waste", "cost")]):
        notes.append(
            f"Large instances weigh more in a mean of {listed(names)}, so tests use the gap."
        )
    if occurs(rows, "failed"):
        notes.append("In a test, a run with no plan comes last.")
    if any("≠" in row.values() for own in shown for row in own.signs):
        notes.append("≠: the costs differ, so nothing is tested.")
    needed = defaultdict(list)
    for own in shown:
        for row, contrasts, signs in zip(rows, own.contrasts, own.signs, strict=True):
            for name in (name for name in signs if signs[name] == "?"):
                values = "instances" if row.group else "runs"
                needed[values].append(contrasts[name].needed(len(tests_in(contrasts))))
    return notes + [
        f"?: too few {values} for any difference to be significant ({max(sizes)} needed)."
        for values, sizes in needed.items()
    ]


def general_notes(
    comparison: Comparison, rows: Sequence[Standings], metrics: list[str], stats: list[Statistic]
) -> list[str]:
    """The notes on the measured columns."""
    notes = [*caveats(comparison), *table_notes(comparison, rows, metrics, stats)]
    by_instance = comparison.limits().groupby(level="instance", observed=True)
    if unequal := int((by_instance.nunique(dropna=False) > 1).any(axis=1).sum()):
        notes.append(f"The solvers' budgets are unequal on {counted(unequal, 'instance')}.")
    if "proved" in metrics and occurs(rows, "claimed_proofs"):
        notes.append(CLAIMED)
    if comparison.priced and "waste" in metrics:
        notes.append(
            "Cost is not proportional to length, so a solver that seeks the least may waste more."
        )
    if occurs(rows, "unsupported"):
        notes.append(NOT_HONOURED)
    return notes


def quoted_notes(
    comparison: Comparison,
    rows: Sequence[Standings],
    quoted: Sequence[QuotedColumns],
    tests: Sequence[RowTests],
) -> list[str]:
    """Where the quoted numbers come from, and how far they compare with the measured ones."""
    by_source = defaultdict(list)
    for each in quoted:
        by_source[_source(each)].append(each.name)
    notes = [
        f"Quoted, and not checked here: {source}"
        if source.startswith(listed(names))
        else f"Quoted, and not checked here: {listed(names)} from {source}"
        for source, names in by_source.items()
    ]
    notes.append(_coverage_note(rows, quoted))
    if differing := _other_budgets(comparison, rows, quoted):
        notes.append(f"A quoted budget differs from a measured one on {listed(differing, 5)}.")
    shown = dict.fromkeys(metric for each in quoted for metric in each.quotes)
    if any(metric in TIMED for metric in shown):
        notes.append(
            "Quoted times are another machine's, so they are not tested. Where one is the least, "
            "no time counts as best."
        )
    if names := [prose(metric) for metric in shown if at_equal_cost(metric)]:
        notes.append(f"Quoted {listed(names)} may be at another cost: none is best or tested.")
    if any(_lacks_a_sign(each, tests) for each in quoted):
        notes.append(
            "A quoted mean is tested only in an instance's row, if its sd and number of runs are "
            "known and no run of the control failed."
            if any(row.group is None for row in rows)
            else "Quoted figures are not tested."
        )
    return notes


def _coverage_note(rows: Sequence[Standings], quoted: Sequence[QuotedColumns]) -> str:
    """The rows beside which stands a figure for other instances, such as their whole set."""
    found = [
        f"{row.group.part or row.group.set_name} ({quote.instances:,} quoted, "
        f"{len(row.instances):,} here)"
        for each in quoted
        for by_row in each.quotes.values()
        for row, quote in zip(rows, by_row, strict=True)
        if quote and row.group and covers_others(quote, row)
    ]
    names = listed(list(dict.fromkeys(found)), MOST_NAMED)
    return names and f"The quoted figures cover other instances, and do not compare, for {names}."


def _source(quoted: QuotedColumns) -> str:
    """Its sources, its number of runs if they all state the same, and its conditions."""
    quotes = [quote for by_row in quoted.quotes.values() for quote in by_row if quote]
    source = listed(list(dict.fromkeys(quote.source for quote in quotes)))
    runs = quotes[0].runs
    if runs and all(quote.runs == runs for quote in quotes):
        source += f", as means of {counted(runs, 'run')}"
    return f"{source}. {quoted.method.conditions}".strip()


def _lacks_a_sign(quoted: QuotedColumns, tests: Sequence[RowTests]) -> bool:
    """Whether some entry of it is not tested, on a metric that has signs."""
    return any(
        quote and quoted.title not in row
        for own in tests
        if own.metric in quoted.quotes
        for quote, row in zip(quoted.quotes[own.metric], own.signs, strict=True)
    )


def _other_budgets(
    comparison: Comparison, rows: Sequence[Standings], quoted: Sequence[QuotedColumns]
) -> list[str]:
    """The instances on which a source states a number of evaluations that some solver lacked."""
    evaluations = comparison.limits()["evaluation_limit"].astype(float)
    limits = evaluations.groupby(level="instance", observed=True)
    published = [each.method.quotes[metric] for each in quoted for metric in each.quotes]
    differing = []
    for label in dict.fromkeys(label for row in rows for label in row.instances):
        if label not in limits.groups:
            continue
        stated = [quotes[label].evaluations for quotes in published if label in quotes]
        if any((limits.get_group(label) != most).any() for most in stated if most):
            differing.append(label)
    return differing
