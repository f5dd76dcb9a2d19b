"""Which settings to try next, by Optuna's tree-structured Parzen estimator (Bergstra et al., 2011).

The default comes first, and random settings fill the first batch. The batches have fixed sizes and
are told in order, so the search is the same whatever the jobs, and a resumed one replays it.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import optuna
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from ...solvers.core.parameters import as_text
from ..suite.entries import ParameterValue
from .space import Choices, Domain, ParameterValues, Range
from .tuning_file import TunableSolver

OPTUNA_VERSION: str = optuna.__version__

_FIRST_BATCH, _BATCH = 10, 4
_GUIDED_DRAWS, _DRAWS = 5, 300
"""A setting that was tried is drawn again: a few times from the estimator, and then at random."""


class Proposals:
    """One solver's search: `ask` for a batch, run it, and `tell` its losses."""

    def __init__(self, solver: TunableSolver, trials: int) -> None:
        self._space, self._trials = solver.space, trials
        self._distributions = {key: _distribution(domain) for key, domain in solver.space.items()}
        self._default = _default_point(solver)
        self._asked = 0
        self._tried: set[tuple[str, ...]] = set()
        self._waiting: list[optuna.Trial | None] = []
        with _quietly():
            self._guided = optuna.samplers.TPESampler(n_startup_trials=_FIRST_BATCH - 1, seed=0)
            self._random = optuna.samplers.RandomSampler(seed=0)
            self._study = optuna.create_study(sampler=self._guided)

    def ask(self) -> list[ParameterValues]:
        """The next batch. It is empty once the trials are spent, or no setting is left."""
        size = min(_BATCH if self._asked else _FIRST_BATCH, self._trials - self._asked)
        with _quietly():
            batch = [] if self._asked else [self._first()]
            while len(batch) < size and (setting := self._fresh()):
                batch.append(setting)
        self._asked = self._asked + size if len(batch) == size else self._trials
        return batch

    def tell(self, losses: Sequence[float]) -> None:
        with _quietly():
            for trial, loss in zip(self._waiting, losses, strict=True):
                if trial is not None:
                    self._study.tell(trial, loss)
        self._waiting = []

    def _first(self) -> ParameterValues:
        """Propose the default. The estimator learns from it only if it lies in the space."""
        if self._default is None:
            self._waiting.append(None)
        else:
            self._study.enqueue_trial(self._default)
            self._fresh()
        return {}

    def _fresh(self) -> ParameterValues | None:
        for draw in range(_DRAWS):
            self._study.sampler = self._guided if draw < _GUIDED_DRAWS else self._random
            trial = self._study.ask(self._distributions)
            setting = {key: _value(self._space[key], trial.params[key]) for key in self._space}
            if (point := tuple(map(as_text, setting.values()))) not in self._tried:
                self._tried.add(point)
                self._waiting.append(trial)
                return setting
            self._study.tell(trial, state=optuna.trial.TrialState.FAIL)
        return None


def _distribution(domain: Domain) -> BaseDistribution:
    """The domain for Optuna. Choices go by position, since it would take ``true`` for ``1``."""
    if isinstance(domain, Choices):
        return CategoricalDistribution(range(len(domain.values)))
    if isinstance(domain.low, int):
        return IntDistribution(domain.low, int(domain.high), domain.log, int(domain.step or 1))
    return FloatDistribution(domain.low, domain.high, domain.log, domain.step)


def _value(domain: Domain, drawn: float) -> ParameterValue:
    return domain.rounded(drawn) if isinstance(domain, Range) else domain.values[int(drawn)]


def _default_point(solver: TunableSolver) -> dict[str, float] | None:
    """The default as Optuna would draw it, if it can."""
    point: dict[str, float] = {}
    for key, domain in solver.space.items():
        if key not in solver.defaults:
            return None
        default = solver.defaults[key]
        if isinstance(domain, Choices):
            same = (default, as_text(default))
            if places := [n for n, value in enumerate(domain.values) if value in same]:
                point[key] = places[0]
        elif isinstance(default, int | float) and domain.holds(default):
            point[key] = type(domain.low)(default)
    return point if len(point) == len(solver.space) else None


@contextmanager
def _quietly() -> Iterator[None]:
    """Silence Optuna, which logs every trial and warns of a failed one's infinite loss."""
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)
