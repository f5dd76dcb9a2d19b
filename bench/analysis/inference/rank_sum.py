"""The distributions of rank sums and of signed ranks, for the reports' tests and for the gate.

Waste and stacks take few values, on which the normal approximation fails, and scipy's exact tests
do not allow for ties. So the distributions are counted here. Where that would take too long, a
seeded permutation test stands in. It cannot see far into the tail, where the gate works, so there
Chernoff's upper bound on the p-value is used.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import stats

PERMUTATIONS = 50_000
_BATCH = 1000
# Bounds on the work of counting. The first admits any 100 runs a side, and more if many tie.
_MOST_RANK_SUM_STEPS = 7e8
_MOST_SIGNED_RANK_STEPS = 3e7
_LONGEST_CONVOLUTION = 200_000
_MOST_COUNTED_RUNS = 1000
"""The number of subsets of more would overflow a float."""

Floats = NDArray[np.float64]


class RankSum(NamedTuple):
    """A sample's ranks among the pooled values, doubled so that those of ties are whole."""

    observed: int
    size: int
    ranks: tuple[int, ...]
    """Of both samples, sorted."""

    @classmethod
    def of(cls, sample: ArrayLike, other: ArrayLike) -> "RankSum":
        size, pooled = np.size(sample), np.append(sample, other)
        ordered = np.sort(pooled)
        ranks = (ordered.searchsorted(pooled) + ordered.searchsorted(pooled, "right") + 1).tolist()
        return cls(sum(ranks[:size]), size, tuple(sorted(ranks)))

    @property
    def tied(self) -> bool:
        return self.ranks[0] == self.ranks[-1]

    @property
    def expected(self) -> int:
        return self.size * (len(self.ranks) + 1)

    def tails(self) -> tuple[float, float]:
        """The chances of a sum that is at most, and at least, the observed one."""
        return _tails([self])


def p_higher(sums: Sequence[RankSum]) -> float:
    """The chance of a total this high, were the two samples alike on every instance.

    With one instance it is Mann and Whitney's test, and with more van Elteren's, unweighted.
    """
    return _tails(sums)[1]


def _tails(sums: Sequence[RankSum]) -> tuple[float, float]:
    counted = [c for s in sums if (c := _chances(s.ranks, s.size)) is not None]
    if len(counted) < len(sums) or sum(map(len, counted[1:])) > _LONGEST_CONVOLUTION:
        return _sampled_tails(sums)
    chances = reduce(np.convolve, counted)
    place = sum(s.observed - sum(s.ranks[: s.size]) for s in sums)
    return min(float(chances[: place + 1].sum()), 1.0), min(float(chances[place:].sum()), 1.0)


@lru_cache(maxsize=256)
def _chances(ranks: tuple[int, ...], size: int) -> Floats | None:
    """The chance of each sum of ``size`` of the ranks, from the least sum up. None if too slow.

    Ranks are measured from the commonest, whose runs then add nothing and need no counting.
    """
    commonest = max(set(ranks), key=ranks.count)
    others = sorted((rank - commonest for rank in ranks if rank != commonest), key=abs)
    unit = math.gcd(*others) or 1
    steps = [other // unit for other in others]
    most = min(size, len(steps))
    low = sum([step for step in steps if step < 0][-most:])
    high = sum([step for step in steps if step > 0][-most:])
    if len(steps) > _MOST_COUNTED_RUNS or len(steps) * most * (high - low) > _MOST_RANK_SUM_STEPS:
        return None

    # ways[k, s - low] counts the choices of k of the steps so far whose sum is s.
    ways = np.zeros((most + 1, high - low + 1))
    ways[0, -low] = 1
    left, right = -low, 1 - low
    for done, step in enumerate(steps):
        fewest, top = max(0, size - (len(ranks) - done)), min(done + 1, most)
        start, end = max(left, -step), min(right, high - low + 1 - step)
        ways[fewest + 1 : top + 1, start + step : end + step] += ways[fewest:top, start:end]
        left, right = min(left, start + step), max(right, end + step)
    splits = math.comb(len(ranks), size)
    tied = len(ranks) - len(steps)
    found = np.array([math.comb(tied, size - k) / splits for k in range(most + 1)]) @ ways
    least, greatest = sum(ranks[:size]), sum(ranks[-size:])
    if not math.isclose(found.sum(), 1):  # A weight has underflowed.
        return None
    first = (least - size * commonest) // unit - low
    chances = np.zeros(greatest - least + 1)
    chances[::unit] = found[first : first + (greatest - least) // unit + 1]
    return chances


def _sampled_tails(sums: Sequence[RankSum]) -> tuple[float, float]:
    excess = sum(s.observed - s.expected for s in sums)
    if (bound := _chernoff_bound(sums, excess)) < 1 / PERMUTATIONS:
        return (1.0, bound) if excess > 0 else (bound, 1.0)
    rng, totals = np.random.default_rng(0), np.zeros(PERMUTATIONS, dtype=np.int64)
    for each in sums:
        ranks, counts = np.unique(each.ranks, return_counts=True)
        for batch in totals.reshape(-1, _BATCH):
            batch += rng.multivariate_hypergeometric(counts, each.size, _BATCH) @ ranks
    observed = sum(s.observed for s in sums)
    return permutation_p(totals <= observed), permutation_p(totals >= observed)


def _chernoff_bound(sums: Sequence[RankSum], excess: int) -> float:
    """An upper bound on the tail. Each run joins the sample by chance, given the sample's size."""
    spread = math.sqrt(sum(s.size * float(np.var(s.ranks)) for s in sums)) or 1
    tilts = np.geomspace(1, 100, 40) * math.copysign(1 / spread, excess)
    logarithms = -tilts * excess
    for each in sums:
        total = len(each.ranks)
        share, tilted = each.size / total, np.outer(tilts, np.array(each.ranks) - (total + 1))
        logarithms += np.logaddexp(math.log1p(-share), math.log(share) + tilted).sum(axis=1)
        logarithms -= stats.binom.logpmf(each.size, total, share)
    return math.exp(min(float(logarithms.min()), 0))


def permutation_p(as_extreme: NDArray[np.bool_]) -> float:
    """A permutation test's p-value. The observed arrangement counts too, so it is never zero."""
    return (int(as_extreme.sum()) + 1) / (len(as_extreme) + 1)


def signed_rank_p(signed: Floats) -> float:
    """The two-sided chance of a sum of these signed ranks that is so far from zero."""
    doubled = np.rint(2 * signed).astype(np.int64)
    doubled //= np.gcd.reduce(doubled)
    steps, observed = np.abs(doubled), abs(int(doubled.sum()))
    smaller = (int(steps.sum()) - observed) // 2
    if len(steps) * smaller <= _MOST_SIGNED_RANK_STEPS:
        chances = np.zeros(smaller + 1)
        chances[0] = 1.0
        for step in steps:
            chances[step:] += chances[:-step]
            chances /= 2
        return min(1.0, 2 * float(chances.sum()))
    weights = steps.astype(np.float64)
    if (bound := 2 * math.exp(-(observed**2) / (2 * weights @ weights))) < 1 / PERMUTATIONS:
        return bound
    rng, shape = np.random.default_rng(0), (_BATCH, len(steps))
    sums = [rng.integers(0, 2, shape, np.bool_) @ weights for _ in range(PERMUTATIONS // _BATCH)]
    return permutation_p(np.abs(2 * np.concatenate(sums) - weights.sum()) >= observed)
