"""The paper's conclusions as tests: on each problem over the seeds, with Holm's correction."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

from ..analysis.inference.statistics import (
    ALL_TIED,
    ALPHA,
    Floats,
    Sample,
    Significance,
    a12,
    corrected_mann_whitney,
    holm,
    tost,
)
from ..analysis.stored.stored_runs import StoredRuns
from .agreement import MARGIN
from .batches import Batch, find_batch
from .published import ROWS, PublishedRow

ClaimVerdict = Literal["holds", "reversed", "differ", "tied", "not shown", "untested"]


class Pair(NamedTuple):
    """One value for each run of two batches on a problem."""

    instance: str
    first: Floats
    second: Floats


class ClaimTest(NamedTuple):
    pair: Pair
    p: float | None
    """Adjusted over the problems that the claim is tested on."""
    verdict: ClaimVerdict


def first_is_higher(pairs: Sequence[Pair]) -> list[ClaimTest]:
    """Mann–Whitney, two-sided so that a claim can be refuted as well as borne out."""
    tests = corrected_mann_whitney([(pair.first, pair.second) for pair in pairs])
    return [ClaimTest(p, t.p, _direction(p, t)) for p, t in zip(pairs, tests, strict=True)]


def _direction(pair: Pair, test: Significance) -> ClaimVerdict:
    if test.p is None:
        return "tied" if test.reason == ALL_TIED else "untested"
    if test.p >= ALPHA:
        return "not shown"
    return "holds" if a12(pair.first, pair.second) > 0.5 else "reversed"


def about_equal(pairs: Sequence[Pair]) -> list[ClaimTest]:
    """Two one-sided tests at ±`MARGIN`. Where they fail, the two may or may not ``differ``."""
    adjusted = holm(tost(Sample.of(p.first), Sample.of(p.second), MARGIN).p for p in pairs)
    findings = []
    for (pair, _, direction), p in zip(first_is_higher(pairs), adjusted, strict=True):
        verdict: ClaimVerdict = "differ" if direction in ("holds", "reversed") else "not shown"
        if p is None or p < ALPHA:
            verdict = "untested" if p is None else "holds"
        findings.append(ClaimTest(pair, p, verdict))
    return findings


def matched(
    batches: Sequence[Batch], first: str, second: str, values: Callable[[Batch], Floats]
) -> list[Pair]:
    """The values of two GAs on each problem that both were run on."""
    rivals = {batch.row.instance: batch for batch in batches if batch.row.solver == second}
    return [
        Pair(batch.row.instance, values(batch), values(rivals[batch.row.instance]))
        for batch in batches
        if batch.row.solver == first and batch.row.instance in rivals
    ]


def at_shorter_budget(batch: Batch) -> Floats:
    """The plain fitness after the evaluations that the paper gives the group GA there."""
    return batch.fitness_after(published_row("group-ga", batch.row.instance).evaluations)


def published_row(solver: str, instance: str) -> PublishedRow:
    return next(row for row in ROWS if (row.solver, row.instance) == (solver, instance))


def crossover_batch(results: StoredRuns, row: PublishedRow, percent: int) -> Batch | None:
    return find_batch(results, row, f"{row.solver}:crossover_rate={percent / 100}")


def without_and_with_crossover(results: StoredRuns, percent: int) -> list[Pair]:
    """The order GA's fitness on each problem with no crossover, and with so many per cent."""
    pairs = []
    for row in (row for row in ROWS if row.solver == "order-ga"):
        none, some = crossover_batch(results, row, 0), crossover_batch(results, row, percent)
        if none and some:
            pairs.append(Pair(row.instance, none.fitness, some.fitness))
    return pairs
