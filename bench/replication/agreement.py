"""Our batch beside one row of the paper's tables."""

from typing import Literal, NamedTuple

from ..analysis.inference.statistics import Interval, Sample, welch_interval
from .batches import Batch
from .published import DECIMALS, RUNS, PublishedRow

MARGIN = 0.01
"""The difference in mean fitness that is taken to matter."""

AgreementVerdict = Literal["short", "lower", "agrees", "higher", "untested"]


class Agreement(NamedTuple):
    row: PublishedRow
    ours: Sample
    found_at: int
    """The end of the interval in which the batch made its last improvement, as in the paper."""

    @classmethod
    def of(cls, batch: Batch) -> "Agreement":
        last = batch.runs["found_at"].max()
        found_at = next(end for end in batch.row.interval_ends if end >= last)
        return cls(batch.row, Sample.of(batch.fitness), found_at)

    @property
    def interval(self) -> Interval | None:
        """Welch's, for our mean less the paper's."""
        paper = Sample(self.row.mean, self.row.deviation, RUNS)
        return welch_interval(self.ours._replace(mean=self._as_printed), paper)

    @property
    def verdict(self) -> AgreementVerdict:
        if round(self._as_printed - self.row.mean, DECIMALS) < -MARGIN:
            return "short"
        if (bounds := self.interval) is None:
            return "untested"
        return "lower" if bounds.high < 0 else "higher" if bounds.low > 0 else "agrees"

    @property
    def _as_printed(self) -> float:
        """Unrounded, 0.91333 in every run would be significantly above a printed 0.9133."""
        return round(self.ours.mean, DECIMALS)
