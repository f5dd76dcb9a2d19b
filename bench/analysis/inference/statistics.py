"""Intervals and tests, on scipy. Where a test cannot be made it says why, and never gives NaN.

The rank tests take infinity for a run with no plan: it comes last, and ties with other failures.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from .rank_sum import Floats as Floats
from .rank_sum import RankSum, permutation_p, signed_rank_p
from .sample_size import ALPHA as ALPHA
from .sample_size import enough_runs, instances_needed, runs_needed


@dataclass(frozen=True)
class TooFew:
    """A sample is too small for a test or an interval."""

    noun: str
    """What it has too few of: "runs" or "instances"."""
    needed: int | None = None

    def __str__(self) -> str:
        enough = f" ({self.needed} needed)" if self.needed else ""
        return f"too few {self.noun}{enough}"


Reason = TooFew | str
"""Why there is no p-value or no interval."""

ALL_TIED = "all tied"
TOO_FEW_RUNS = TooFew("runs")
FEWEST_INSTANCES = instances_needed()
"""With five, even a solver that wins them all has a two-sided signed-rank p of 0.0625."""
TOO_FEW_INSTANCES = TooFew("instances", FEWEST_INSTANCES)

_FRIEDMAN_PERMUTATIONS = 5000
_MOST_INSTANCES_PERMUTED = 100

Alternative = Literal["two-sided", "less", "greater"]


class Interval(NamedTuple):
    low: float
    high: float


class Significance(NamedTuple):
    """A test's p-value, or None and the reason."""

    p: float | None
    reason: Reason = ""
    statistic: float | None = None


class Sample(NamedTuple):
    """A sample by its summary, as a paper prints it. ``deviation`` divides by n − 1."""

    mean: float
    deviation: float
    size: int

    @classmethod
    def of(cls, values: ArrayLike) -> "Sample":
        data = _floats(values)
        if data.min() == data.max():
            return cls(float(data[0]), 0.0, len(data))
        return cls(float(data.mean()), float(data.std(ddof=1)), len(data))


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def rounded(values: ArrayLike) -> Floats:
    """To about 12 digits, so that numbers which differ only by rounding error tie."""
    fraction, exponent = np.frexp(_floats(values))
    return _floats(np.ldexp(np.round(fraction * 2.0**40), exponent - 40))


def mean_interval(sample: Sample) -> Interval | None:
    """Student's interval for the mean. None for fewer than two values."""
    if sample.size < 2:
        return None
    error = sample.deviation / math.sqrt(sample.size)
    return _around(sample.mean, error, sample.size - 1)


def _around(centre: float, error: float, freedom: float) -> Interval:
    half = error * float(stats.t.ppf(1 - ALPHA / 2, freedom))
    return Interval(centre - half, centre + half)


def welch_interval(a: Sample, b: Sample) -> Interval | None:
    """The interval for a's mean less b's. None if either has fewer than two values.

    scipy gives it only from the values themselves, and a paper prints just their summary.
    """
    if min(a.size, b.size) < 2:
        return None
    va, vb = a.deviation**2 / a.size, b.deviation**2 / b.size
    freedom = (va + vb) ** 2 / (va**2 / (a.size - 1) + vb**2 / (b.size - 1)) if va + vb else 1
    return _around(a.mean - b.mean, math.sqrt(va + vb), freedom)


def welch_test(
    a: Sample, b: Sample, alternative: Alternative = "two-sided", shift: float = 0.0
) -> Significance:
    """Tests whether a's mean less b's is ``shift``. "greater" looks for a larger difference."""
    if min(a.size, b.size) < 2:
        return Significance(None, TOO_FEW_RUNS)
    if a.deviation == b.deviation == a.mean - b.mean - shift == 0:
        return Significance(None, ALL_TIED)
    result = stats.ttest_ind_from_stats(
        *(a.mean - b.mean - shift, a.deviation, a.size),
        *(0.0, b.deviation, b.size),
        equal_var=False,
        alternative=alternative,
    )
    return Significance(float(result.pvalue), statistic=float(result.statistic))


def tost(a: Sample, b: Sample, margin: float) -> Significance:
    """Two one-sided Welch tests. A small p shows that the means are within ``margin``."""
    sides = [welch_test(a, b, "greater", -margin), welch_test(a, b, "less", margin)]
    return max(sides, key=lambda side: math.inf if side.p is None else side.p)


def holm(p_values: Iterable[float | None]) -> list[float | None]:
    """Holm's adjusted p-values. A test that could not be made stays None, yet counts as one."""
    given = list(p_values)
    adjusted: list[float | None] = [None] * len(given)
    largest = 0.0
    for rank, (p, index) in enumerate(sorted((p, i) for i, p in enumerate(given) if p is not None)):
        largest = max(largest, min(1.0, p * (len(given) - rank)))
        adjusted[index] = largest
    return adjusted


def a12(a: ArrayLike, b: ArrayLike) -> float:
    """Vargha and Delaney's A12: the chance that a value of a exceeds one of b, ties half."""
    first, second = rounded(a), np.sort(rounded(b))
    exceeded = np.searchsorted(second, first, "left") + np.searchsorted(second, first, "right")
    return float(exceeded.sum()) / (2 * len(first) * len(second))


def mann_whitney(a: ArrayLike, b: ArrayLike) -> Significance:
    """The two-sided rank-sum test of two solvers' runs on one instance. The statistic is a's U."""
    first, second = rounded(a), rounded(b)
    n, m = len(first), len(second)
    if min(n, m) and len(np.unique(np.concatenate([first, second]))) == 1:
        return Significance(None, ALL_TIED)
    if not enough_runs(n, m):
        return Significance(None, TOO_FEW_RUNS)
    ranked = RankSum.of(first, second)
    p = min(2 * min(ranked.tails()), 1.0)
    return Significance(p, statistic=(ranked.observed - n * (n + 1)) / 2)


def corrected_mann_whitney(pairs: Sequence[tuple[Floats, Floats]]) -> list[Significance]:
    """A family of two-sided tests, with Holm's adjusted p-values.

    A pair with too few runs to pass the correction has no p-value, and its reason says how many
    it needs.
    """
    tests = [mann_whitney(a, b) for a, b in pairs]
    enough = [enough_runs(len(a), len(b), len(pairs)) for a, b in pairs]
    return corrected(tests, enough, TooFew("runs", runs_needed(len(pairs))))


def corrected(
    tests: Sequence[Significance], enough: Sequence[bool], too_few: TooFew
) -> list[Significance]:
    """A family's tests with Holm's adjusted p-values.

    ``enough`` says of each whether its sample could pass the correction. If not, failing to pass
    shows nothing, so it has the reason ``too_few`` and no p-value.
    """
    found = []
    for test, p, large in zip(tests, holm(test.p for test in tests), enough, strict=True):
        answered = large or test.reason == ALL_TIED or significant(p)
        found.append(test._replace(p=p) if answered else Significance(None, too_few))
    return found


def significant(p: float | None) -> bool:
    return p is not None and p < ALPHA


def _differences(a: ArrayLike, b: ArrayLike) -> Floats:
    first, second = _floats(a), _floats(b)
    differ = rounded(first) != rounded(second)
    return rounded(np.subtract(first, second, out=np.zeros(len(first)), where=differ))


def wins_ties_losses(a: ArrayLike, b: ArrayLike) -> tuple[int, int, int]:
    """On how many instances a is lower than b, equal to it, and higher."""
    signs = np.sign(_differences(a, b))
    return int((signs < 0).sum()), int((signs == 0).sum()), int((signs > 0).sum())


def wilcoxon(a: ArrayLike, b: ArrayLike) -> Significance:
    """The two-sided signed-rank test on one value for each instance. Ties are dropped.

    The statistic is the sum of the signed ranks, which is negative where a tends to be lower.
    """
    differences = _differences(a, b)
    if len(differences) and not differences.any():
        return Significance(None, ALL_TIED)
    if len(differences) < FEWEST_INSTANCES:
        return Significance(None, TOO_FEW_INSTANCES)
    differences = differences[differences != 0]
    signed = _floats(np.sign(differences) * stats.rankdata(np.abs(differences)))
    return Significance(signed_rank_p(signed), statistic=float(signed.sum()))


def mean_ranks(values: ArrayLike) -> Floats:
    """Each column's mean rank over the rows. The lowest ranks first, and ties share their ranks."""
    return _floats(stats.rankdata(rounded(values), axis=1).mean(axis=0))


def friedman(values: ArrayLike) -> Significance:
    """Friedman's test, corrected for ties, with a row an instance and a column a solver.

    With few untied instances the χ² approximation can find a difference that is not there. So a
    seeded permutation test checks a significant result, and the larger p-value stands.
    """
    data = rounded(values)
    if data.shape[1] < 3:
        return Significance(None, "fewer than three solvers")
    if len(data) and (data == data[:, :1]).all():
        return Significance(None, ALL_TIED)
    if len(data) < FEWEST_INSTANCES:
        return Significance(None, TOO_FEW_INSTANCES)
    ranks = stats.rankdata(data, axis=1)
    result = stats.friedmanchisquare(*ranks.T)
    p, untied = float(result.pvalue), _floats(ranks[np.ptp(ranks, axis=1) > 0])
    if p < ALPHA and len(untied) <= _MOST_INSTANCES_PERMUTED:
        rng, shape = np.random.default_rng(0), (_FRIEDMAN_PERMUTATIONS, data.shape[1])
        sums = sum(rng.permuted(np.broadcast_to(row, shape), axis=1) for row in untied)
        as_extreme = np.square(sums).sum(axis=1) >= np.square(untied.sum(axis=0)).sum()
        p = max(p, permutation_p(as_extreme)) if as_extreme.any() else p
    return Significance(p, statistic=float(result.statistic))


def critical_difference(solvers: int, instances: int) -> float:
    """Nemenyi's least significant difference of mean ranks."""
    q = float(stats.studentized_range.ppf(1 - ALPHA, solvers, math.inf)) / math.sqrt(2)
    return q * math.sqrt(solvers * (solvers + 1) / (6 * instances))
