"""Statistics on one instance at a time, over the seeds."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.contrasts import Scores, scores_by_instance
from ...bench.analysis.inference import statistics
from ...bench.analysis.inference.intervals import confidence_interval
from ...bench.analysis.inference.sample_size import MOST_FOR_ALL_PAIRS, tested_pairs
from ...bench.analysis.inference.statistics import Floats
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import RUN_METRICS
from ...model.text import listed
from ..document.citations import sources
from ..document.parts import Block, Cited, Section
from ..document.table import MISSING, Cell, Cells, Column, Table, count, key_columns, number
from ..tables.captions import abridgement, limits_note, prose
from ..tables.decimals import mean_decimals, visible_number
from ..tables.estimates import INTERVAL_NOTE, interval_or_reason, p_or_reason, table_or_words
from ..tables.notes import EQUAL_COST, horizon_note
from .lines import paged

_MOST_ROWS = 150
_METRICS_IN_A_TABLE = 2

_Solvers = dict[str, list[str]]
"""By instance, the solvers that have several runs on it."""


def seed_section(comparison: Comparison) -> Section:
    """Intervals and tests on the instances that a solver ran with several seeds."""
    title, summary = "Statistics on single instances", comparison.summary
    repeated = summary.query("runs > 1 and unsupported == 0 and not impossible")
    if repeated.empty:
        why = "No solver has two runs on an instance, which is too few for an interval or a test."
        return Section(title, [why])
    solvers: _Solvers = defaultdict(list)
    for instance, solver in repeated.index:
        solvers[instance].append(solver)
    rows_each = max(max(len(own), len(tested_pairs(own))) for own in solvers.values())
    shown = comparison.hardest(max(1, _MOST_ROWS // rows_each), list(solvers))
    scope = abridgement(len(solvers), shown)
    solvers = {instance: solvers[instance] for instance in shown}
    paired = any(len(own) > 1 for own in solvers.values())
    blocks: list[Block] = []
    tested = False
    for suffix, metrics in paged(comparison.tested, _METRICS_IN_A_TABLE).items():
        names = listed([prose(metric) for metric in metrics])
        # Each metric has two columns at the end of a table, and the second holds its result.
        results = range(-1, -2 * len(metrics), -2)
        table = _interval_table(comparison, solvers, metrics, suffix, scope)
        blocks.append(table_or_words(table, results, f"a 95% interval of a solver's mean {names}"))
        if paired:
            table = _test_table(comparison, solvers, metrics, suffix, scope)
            blocks.append(table_or_words(table, results, f"a test of {names} to be significant"))
            tested = tested or isinstance(blocks[-1], Table)
    if not paired:
        why = "No two solvers have two runs each on one instance, so no pair is tested."
        return Section(title, [*blocks, why])
    used = "On single instances, we used Mann–Whitney tests with the A12 effect size"
    return Section(title, blocks, Cited(used, sources("vargha2000"), ".") if tested else None)


def _shared_notes(comparison: Comparison, solvers: _Solvers, metrics: list[str]) -> list[str]:
    names = [solver for own in solvers.values() for solver in own]
    return [
        "A solver with one run is left out.",
        horizon_note(comparison, metrics, list(solvers)),
        limits_note(comparison, list(solvers), names),
    ]


def _columns(metrics: list[str], *kinds: str, suffix: str = "") -> list[Column]:
    titles = [RUN_METRICS[metric].title + suffix for metric in metrics]
    return [Column(f"{title} {kind}", family=title) for title in titles for kind in kinds]


def _interval_table(
    comparison: Comparison, solvers: _Solvers, metrics: list[str], suffix: str, scope: str
) -> Table:
    rows = []
    by_pair = comparison.runs_on(list(solvers)).groupby(["instance", "solver"], observed=True)
    for instance, names in solvers.items():
        for solver in names:
            own = by_pair.get_group((instance, solver))
            row: Cells = [instance, solver, count(len(own)), count(int(own["failed"].sum()))]
            for metric in metrics:
                means = comparison.matrix(f"{metric}_mean").loc[[instance]].iloc[0]
                values = own[metric][own["planned"]].to_numpy(float)
                row += _estimate(values, mean_decimals(metric, means))
            rows.append(row)
    keys, results = key_columns("instance", "solver"), _columns(metrics, "mean", "95% interval")
    caption = f"Means over the runs that gave a plan, with 95% intervals.{scope}"
    notes = [INTERVAL_NOTE, *_shared_notes(comparison, solvers, metrics)]
    name = f"intervals-by-instance{suffix}"
    return Table(name, caption, [*keys, "runs", "failed", *results], rows, notes)


def _estimate(values: Floats, decimals: int) -> list[Cell]:
    if not len(values) or np.isnan(values).any():
        return [MISSING, MISSING]
    found = confidence_interval(values)
    return [visible_number(float(values.mean()), decimals), interval_or_reason(found, decimals)]


def _test_table(
    comparison: Comparison, solvers: _Solvers, metrics: list[str], suffix: str, scope: str
) -> Table:
    """On stacks and the like it shows tests at equal cost. Only CSV has "cheaper first" too."""
    conditional = [metric for metric in metrics if at_equal_cost(metric)]
    shown = list(solvers)
    in_order = [scores_by_instance(comparison, shown, metric) for metric in metrics]
    at_cost = [scores_by_instance(comparison, shown, m, equal_cost=True) for m in conditional]
    rows: list[Cells] = []
    for instance, names in solvers.items():
        pairs = tested_pairs(names)
        equal = [pair for pair in pairs if comparison.equal_cost(*pair)[instance]]
        results = [_tests(pairs, scores[instance]) for scores in in_order]
        results += [_tests(equal, scores[instance]) for scores in at_cost]
        for pair in pairs:
            cells = [cell for by_pair in results for cell in by_pair.get(pair, [MISSING] * 2)]
            rows.append([instance, *pair, *cells])
    columns = key_columns("instance", "solver", "against") + _columns(metrics, "A12", "p")
    columns += _columns(conditional, "A12", "p", suffix=" at equal cost")
    notes = [
        "A12 is the chance that a run of the solver on the left is the better, with ties counted "
        "half and a run with no plan last.",
        "The two-sided p-values have Holm's correction for the instance's pairs, and are bold "
        f"below {statistics.ALPHA}.",
    ]
    if conditional:
        notes.append(f"{EQUAL_COST} A dash means that their costs differ.")
    if max(map(len, solvers.values())) > MOST_FOR_ALL_PAIRS:
        notes.append(f"Of over {MOST_FOR_ALL_PAIRS} solvers, only the first meets each other one.")
    notes += _shared_notes(comparison, solvers, metrics)
    caption = f"Mann–Whitney tests over seeds, with the A12 effect size.{scope}"
    table = Table(f"tests-by-instance{suffix}", caption, columns, rows, notes)
    return table.hiding([column.title for column in _columns(conditional, "A12", "p")])


def _tests(
    pairs: Sequence[tuple[str, str]], scores: Mapping[str, Scores]
) -> dict[tuple[str, str], list[Cell]]:
    """The cells of A12 and p for each pair of solvers, as one family of tests."""
    values = [(scores[first].values, scores[second].values) for first, second in pairs]
    tests = statistics.corrected_mann_whitney(values) if pairs else []
    return {
        pair: [number(statistics.a12(other, own)), p_or_reason(test)]
        for pair, (own, other), test in zip(pairs, values, tests, strict=True)
    }
