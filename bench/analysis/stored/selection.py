"""The author's choice of solvers, their order and names, instances and metrics."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from fnmatch import fnmatchcase

import pandas as pd

from ....instances.classes import is_chosen
from ....instances.public.catalogue import public_sets
from ....model import InputError
from ....model.errors import unknown
from ....model.text import each
from ...store.reading import InstanceFacts
from ..measures.metrics import RUN_METRICS
from .stored_runs import StoredRuns


@dataclass(frozen=True)
class Selection:
    """What to show of the stored runs. An empty choice means all, or the default metrics."""

    solvers: Sequence[str] = ()
    names: Mapping[str, str] = field(default_factory=dict)
    instances: Sequence[str] = ()
    metrics: Sequence[str] = ()

    def __post_init__(self) -> None:
        for metric in self.metrics:
            if metric not in RUN_METRICS:
                raise unknown("metric", metric, RUN_METRICS)

    @classmethod
    def of(
        cls,
        solvers: str | Sequence[str],
        names: Mapping[str, str] | None,
        instances: str | Sequence[str],
        metrics: str | Sequence[str],
    ) -> "Selection":
        """From the arguments of a public function, where one name needs no list."""
        return cls(each(solvers), names or {}, each(instances), each(metrics))

    def shown_names(self, results: StoredRuns) -> dict[str, str]:
        """The chosen solvers' labels, in order, each with the name to show for it."""
        stored = results.runs[["solver", "spec"]].drop_duplicates()
        present = set(stored["solver"])
        labels = [label for label in results.solvers if label in present]
        names = {}
        for solver, name in self.names.items():
            label, *others = _solvers_called(solver, stored)
            if others:
                raise InputError(f"{solver!r} means both {label!r} and {others[0]!r}; name each")
            if not name.strip():
                raise InputError(f"the name for {solver!r} is empty")
            names[label] = name
        chosen = [label for solver in self.solvers for label in _solvers_called(solver, stored)]
        shown = {label: names.get(label, label) for label in chosen or labels}
        owners: dict[str, str] = {}
        for label, name in shown.items():
            if owners.setdefault(name, label) != label:
                raise InputError(f"{owners[name]!r} and {label!r} would both be called {name!r}")
        return shown

    def chosen_instances(self, results: StoredRuns) -> list[str]:
        """The chosen instances' labels, in order. A name may be a set's, a glob, or SET#GLOB."""
        stored = results.runs[["instance", "set"]].drop_duplicates()
        sets = dict(zip(stored["instance"], stored["set"], strict=True))
        chosen = []
        for name in self.instances:
            found = _instances_called(name, {label: results.instances[label] for label in sets})
            if not found:
                raise unknown("instance or set", name, _hints(name, sets))
            chosen += found
        return list(dict.fromkeys(chosen or sets))

    def pending(self, results: StoredRuns) -> pd.DataFrame:
        """Those of `StoredRuns.pending` that would be chosen if they had been made."""
        pending = results.pending
        if self.solvers:
            pending = pending[pending["solver"].isin(list(self.shown_names(results)))]
        chosen = [i for name in self.instances for i in _instances_called(name, results.instances)]
        return pending[pending["instance"].isin(chosen)] if self.instances else pending


def _instances_called(name: str, instances: Mapping[str, InstanceFacts]) -> list[str]:
    """The labels of the instance or set with this name, or else of those that it matches."""
    exact = [label for label, facts in instances.items() if name in (label, facts.set)]
    return exact or [
        label
        for label, facts in instances.items()
        if fnmatchcase(label, name) or _is_called(facts, name)
    ]


def _is_called(facts: InstanceFacts, name: str) -> bool:
    """Whether this is its name without limits, or chooses it from its set."""
    source, _, glob = name.partition("#")
    sets = [source, *(public.name for public in public_sets().get(source, ()))]
    chosen = facts.set in sets and (facts.name == glob or is_chosen(facts.name, glob))
    return chosen or facts.name == name


def _solvers_called(name: str, stored: pd.DataFrame) -> list[str]:
    """The solver with this label, or else every one that was run under this name."""
    for column in ("solver", "spec"):
        if labels := stored.loc[stored[column] == name, "solver"].unique().tolist():
            return list(labels)
    raise unknown("solver", name, stored["solver"].unique())


def _hints(name: str, sets: Mapping[str, str]) -> list[str]:
    """The sets and the nearest instances, since a message cannot list thousands."""
    return [*filter(None, dict.fromkeys(sets.values())), *get_close_matches(name, sets, 10, 0)]
