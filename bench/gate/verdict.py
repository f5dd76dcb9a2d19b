"""What got worse or better. Deterministic solvers are compared exactly, and the others by tests."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf, isclose
from statistics import fmean
from typing import NamedTuple

from ...model.text import listed
from ..analysis.inference.rank_sum import RankSum, p_higher
from ..analysis.inference.sample_size import runs_needed
from ..analysis.inference.statistics import holm
from ..analysis.measures.metrics import score_sign
from .samples import PLANNED, GateSample, Measurements, SampleKey
from .speed import slowdowns

LEVEL = 0.01
"""The chance of any false alarm in one check."""
_MOST_CHANGES = 5


class Finding(NamedTuple):
    """One thing that got worse, or better."""

    solver: str
    instance: str | None
    """None if it shows over all of the solver's instances together."""
    measure: str
    """A metric, ``status``, ``runs``, ``instance`` or ``time``."""
    before: float | str
    """A metric's mean, or else words."""
    now: float | str
    p: float | None = None
    """Adjusted for the number of tests. None where no test is needed."""


@dataclass(frozen=True)
class Verdict:
    """What a check found. As a truth value, it says whether the gate is passed."""

    findings: tuple[Finding, ...]
    checked: tuple[SampleKey, ...]
    runs: int
    notes: tuple[str, ...] = ()
    baseline: str = ""
    updating: bool = False
    """The runs were made to write the baseline, which was done unless one failed."""
    improvements: tuple[Finding, ...] = ()
    update_command: str = ""
    """The command that records these runs as the baseline."""
    changes: tuple[Finding, ...] = ()
    """The means that moved most, as a share of their size, of those that are not significant."""

    @property
    def passed(self) -> bool:
        return not self.findings

    def __bool__(self) -> bool:
        return self.passed


class _Losses(NamedTuple):
    """One measure on one instance, before and now, signed so that higher is worse."""

    finding: Finding
    before: Sequence[float]
    now: Sequence[float]
    stochastic: bool

    def reversed(self) -> "_Losses":
        """Signed so that higher is better."""
        return self._replace(before=[-v for v in self.before], now=[-v for v in self.now])


def judge(
    baseline: Measurements, current: Measurements, max_slowdown: float | None = None
) -> Verdict:
    """Compare each sample of the new runs with the baseline's."""
    keys = tuple(baseline.samples | current.samples)
    findings: list[Finding] = []
    comparisons: list[_Losses] = []
    for key in keys:
        if fault := _fault(key, baseline, current):
            findings.append(fault)
        elif key in baseline.samples:
            comparisons += _comparisons(key, baseline.samples[key], current.samples[key])
    findings += _risen(comparisons, "worse")
    improvements = _risen([c.reversed() for c in comparisons], "better")
    for solver, ratio in slowdowns(baseline, current, max_slowdown or inf).items():
        words = f"{ratio:.2f} times as long; the limit is {max_slowdown:g}"
        findings.append(Finding(solver, None, "time", "", words))

    solvers = {solver: rank for rank, solver in enumerate(dict.fromkeys(k.solver for k in keys))}
    for found in findings, improvements:
        found.sort(key=lambda finding: solvers[finding.solver])
    new = [f"{key.solver} on {key.instance}" for key in keys if key not in baseline.samples]
    notes = (
        _named("Not in the baseline, so not compared", new),
        _too_few_seeds([c for c in comparisons if c.stochastic]),
        "" if baseline is current else _uninformative(comparisons),
    )
    runs = sum(sample.runs for sample in current.samples.values())
    return Verdict(
        tuple(findings),
        keys,
        runs,
        tuple(filter(None, notes)),
        improvements=tuple(improvements),
        changes=_largest_changes(comparisons, [*findings, *improvements]),
    )


def _fault(key: SampleKey, baseline: Measurements, current: Measurements) -> Finding | None:
    """A failure or a change that leaves no metrics to compare."""
    before, now = baseline.samples.get(key), current.samples.get(key)
    if now is not None and now.failure:
        was = "" if before is None or before.failure else _status_text(before.statuses)
        return Finding(*key, "status", was, now.failure)
    if before is None:
        return None
    if now is None or (now.stochastic and now.runs < before.runs):
        missing = before.runs - (now.runs if now else 0)
        return Finding(*key, "runs", before.runs, f"{missing} missing")
    if baseline.digests.get(key.instance) != current.digests[key.instance]:
        return Finding(*key, "instance", "", "changed since the baseline was written")
    if _standing(now) < _standing(before):
        return Finding(*key, "status", _status_text(before.statuses), _status_text(now.statuses))
    return None


def _standing(sample: GateSample) -> int:
    """The rank of its worst run: 0 for a refusal, 1 for a proof of no plan, 2 for a plan."""
    return min({"unsupported": 0, "infeasible": 1}.get(status, 2) for status in sample.statuses)


def _status_text(statuses: Mapping[str, int]) -> str:
    if len(statuses) == 1:
        return next(iter(statuses))
    return ", ".join(f"{count} {status}" for status, count in statuses.items())


def _comparisons(key: SampleKey, before: GateSample, now: GateSample) -> Iterator[_Losses]:
    def compare(finding: Finding, old: Sequence[float], new: Sequence[float]) -> _Losses:
        # A deterministic side would give the same value for each of the other's seeds.
        return _Losses(
            finding,
            old if before.stochastic else [*old] * now.runs,
            new if now.stochastic else [*new] * before.runs,
            before.stochastic or now.stochastic,
        )

    if not (before.values and now.values):
        return
    for metric, old in before.values.items():
        if new := now.values.get(metric):
            sign = score_sign(metric)
            finding = Finding(*key, metric, fmean(old), fmean(new))
            yield compare(finding, [sign * v for v in old], [sign * v for v in new])
    finding = Finding(*key, "status", _status_text(before.statuses), _status_text(now.statuses))
    yield compare(finding, _unproved(before), _unproved(now))


def _unproved(sample: GateSample) -> list[int]:
    return [loss for loss, s in enumerate(PLANNED) for _ in range(sample.statuses.get(s, 0))]


def _risen(comparisons: Sequence[_Losses], word: str) -> list[Finding]:
    exact = [c.finding for c in comparisons if not c.stochastic and c.now[0] > c.before[0]]
    return exact + _significant([c for c in comparisons if c.stochastic], word)


def _significant(comparisons: Sequence[_Losses], word: str) -> list[Finding]:
    """Test each instance, and each solver over all of its own, under Holm's correction.

    Where every value is the same no split of them could be significant, so there is no test to
    correct for. The test over all instances finds a loss that is small on each.
    """
    instances = Counter((c.finding.solver, c.finding.measure) for c in comparisons)
    families = defaultdict(list)
    for finding, before, now, _ in comparisons:
        if not (ranked := RankSum.of(now, before)).tied:
            families[finding.solver, finding.measure].append((finding, ranked))
    tests: list[tuple[Finding, float]] = []
    for (solver, measure), members in families.items():
        tests += [(finding, p_higher([ranked])) for finding, ranked in members]
        if len(sums := [ranked for _, ranked in members]) > 1:
            risen = sum(s.observed > s.expected for s in sums)
            words = f"{word} on {risen} of {instances[solver, measure]}"
            overall = Finding(solver, None, measure, "", words)
            tests.append((overall, p_higher(sums)))
    adjusted = zip(tests, holm(p for _, p in tests), strict=True)
    return [f._replace(p=p) for (f, _), p in adjusted if p is not None and p <= LEVEL]


def _largest_changes(
    comparisons: Sequence[_Losses], significant: Sequence[Finding]
) -> tuple[Finding, ...]:
    listed_above = {finding._replace(p=None) for finding in significant}
    shares = {}
    for finding, before, now, _ in comparisons:
        old, new = fmean(before), fmean(now)
        if finding.measure != "status" and finding not in listed_above and not isclose(old, new):
            shares[finding] = abs(new - old) / max(abs(old), abs(new))
    return tuple(sorted(shares, key=lambda finding: -shares[finding])[:_MOST_CHANGES])


def _uninformative(comparisons: Sequence[_Losses]) -> str:
    """The note on the instances where several runs, of whatever solver, all cost the same."""
    runs: dict[tuple[str | None, str], list[float]] = defaultdict(list)
    for finding, before, now, _ in comparisons:
        if finding.measure in ("waste", "cost"):
            runs[finding.instance, finding.measure] += [*before, *now]
    varied = {name for (name, _), costs in runs.items() if len(costs) <= 2 or len(set(costs)) > 1}
    names = [str(name) for name, _ in runs if name not in varied]
    return _named("Cost cannot tell solvers apart where every run costs the same", names)


def _too_few_seeds(comparisons: Sequence[_Losses]) -> str:
    needed = runs_needed(max(len(comparisons), 1), LEVEL)
    weak = [c.finding for c in comparisons if min(len(c.before), len(c.now)) < needed]
    names = [f"{finding.solver} on {finding.instance}" for finding in weak]
    return _named(f"With fewer than {needed} seeds, even a gross loss may pass", names)


def _named(heading: str, names: Iterable[str]) -> str:
    distinct = listed(list(dict.fromkeys(names)), 5)
    return distinct and f"{heading}: {distinct}."
