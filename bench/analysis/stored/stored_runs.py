"""Stored runs as a DataFrame, with their plans, traces and environments on demand."""

import json
import os
import tomllib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ....model import InputError, Instance, Plan
from ....solvers.core.protocol import Generations
from ....system.files import STORE
from ...run.identity import SolverInfo
from ...run.record import decode_front, decode_generations, decode_plan
from ...run.result import TracePoint
from ...store.fronts import Points, RecordedFront, decode_points
from ...store.migrations import Detail
from ...store.reading import StoreReader
from ..measures.indicators import indicators
from ..measures.metrics import SHARES
from .certificates import with_certificates
from .labels import label_instances
from .merging import LOCATION, describe_entries, joined_runs, pending_runs, public_columns
from .outcomes import classify
from .references import KnownResults, cross_check


class StoredRuns:
    """The runs of one or more results folders. A ``row`` is a label of the index of ``runs``."""

    def __init__(self, folders: Iterable[Path], earlier: bool) -> None:
        self._readers = [StoreReader(folder) for folder in folders]
        snapshots = [with_certificates(r.snapshot(earlier), r.folder) for r in self._readers]
        entries = [entry for snapshot in snapshots for entry in snapshot.entries]
        infos = {key: info for snapshot in snapshots for key, info in snapshot.solvers.items()}
        labels, self.instances = label_instances(entries)
        described = describe_entries(entries, labels, self.instances, infos)
        keys = zip(described["solver"], entries, strict=True)
        self.solvers: dict[str, SolverInfo] = {label: infos[e.solver_key] for label, e in keys}
        """Like ``instances``, it has the facts of each by its label in ``runs``."""
        self.known = KnownResults.of(
            [cost for snapshot in snapshots for cost in snapshot.costs],
            (bound for snapshot in snapshots for bound in snapshot.bounds),
        )
        """The plans and bounds of every suite that was run in the folders."""
        runs = joined_runs(snapshots, described)
        cross_check(runs, self.known)
        self.runs = runs[public_columns(runs)].copy()
        """A row for each run, with the columns of ``runs.csv``."""
        self.pending = pending_runs(described, entries, runs)
        self.folders = tuple(reader.folder for reader in self._readers)
        self.suites = tuple(snapshot.toml for snapshot in snapshots)
        """Each folder's current suite, as TOML."""
        self.earlier = sum(snapshot.left_out for snapshot in snapshots)
        """How many stored runs are left out, because only earlier suites asked for them."""
        self._locations = runs[LOCATION]
        """Each row's folder, run and environment, by number."""
        self._front_points = runs["front_points"]

    @cached_property
    def outcomes(self) -> pd.DataFrame:
        """Whether each row ``failed``, and the other columns of `outcomes.classify`."""
        return classify(self.runs, self.instance, self.known.impossible)

    @cached_property
    def indicators(self) -> pd.DataFrame:
        """Each row's ``igd_plus`` and ``epsilon``."""
        return indicators(self.runs, self._front_points, self.instances)

    @cached_property
    def stock_lengths(self) -> dict[str, set[float]]:
        """The distinct lengths of each instance's stocks, by its digest."""
        first = self.runs["digest"].drop_duplicates()
        return {
            digest: self._readers[self._locations["folder"][row]].stock_lengths(digest)
            for row, digest in zip(first.index, first, strict=True)
        }

    @cached_property
    def shares(self) -> pd.DataFrame:
        """Each row's `SHARES`: its lengths as percentages of its instance's longest stock."""
        longest = self.runs["digest"].map(lambda digest: max(self.stock_lengths[digest]))
        lengths = self.runs[list(SHARES.values())].set_axis(list(SHARES), axis=1)
        return (100 * lengths).div(longest.astype(float), axis=0)

    @cached_property
    def statistics(self) -> pd.DataFrame:
        """Each row's statistics, with a column for each name that any solver reported."""
        texts = self._details("statistics", self.runs.index)
        reported = [json.loads(text or "{}") for text in texts]
        return pd.DataFrame(reported, index=self.runs.index, dtype="float64")

    @cached_property
    def recorded_fronts(self) -> dict[str, RecordedFront]:
        """The shipped front of each family that has one."""
        return {f.family: f.front.recorded for f in self.instances.values() if f.front.recorded}

    @property
    def suite_names(self) -> tuple[str, ...]:
        """For each folder, the built-in suite that its suite is or was made from, else ""."""
        return tuple(tomllib.loads(text).get("origin", "") for text in self.suites)

    def instance(self, row: int) -> Instance:
        reader: StoreReader = self._readers[self._locations["folder"][row]]
        return reader.instance(self.runs["digest"][row], self.runs["instance"][row])

    def plan(self, row: int) -> Plan | None:
        (text,) = self._details("plan", [row])
        return None if text is None else decode_plan(text)

    def front(self, row: int) -> list[Plan]:
        """The plans of the run's front, from the fewest open stacks."""
        plan = self.plan(row)
        return [] if plan is None else decode_front(self._details("front", [row])[0], plan)

    def front_points(self, row: int) -> Points:
        """The stacks and the cost of each plan of `front`, for a run with a plan."""
        own = self.runs["max_stacks"][row], self.runs["cost"][row]
        return decode_points(self._front_points[row], *own)

    def trace(self, row: int) -> tuple[TracePoint, ...]:
        return self.traces([row])[0]

    def traces(self, rows: Iterable[int]) -> list[tuple[TracePoint, ...]]:
        texts = self._details("trace", rows)
        return [tuple(map(TracePoint._make, json.loads(text or "[]"))) for text in texts]

    def histories(self, rows: Iterable[int]) -> list[tuple[tuple[int, float], ...]]:
        texts = self._details("history", rows)
        return [tuple(map(tuple, json.loads(text or "[]"))) for text in texts]

    def generations(self, rows: Iterable[int]) -> list[Generations]:
        """Each row's statistics by generation. A run that has none has no columns."""
        return [decode_generations(text) for text in self._details("generations", rows)]

    def environment(self, row: int) -> dict[str, Any]:
        return self.environments([row])[0]

    def environments(self, rows: Iterable[int] | None = None) -> list[dict[str, Any]]:
        """The distinct environments that these runs, or all, were made in."""
        locations = self._locations if rows is None else self._locations.loc[list(rows)]
        stored = [reader.environments() for reader in self._readers]
        pairs = locations[["folder", "environment"]].drop_duplicates().to_numpy().tolist()
        texts = dict.fromkeys(stored[folder][number] for folder, number in pairs)
        return [json.loads(text) for text in texts]

    def _details(self, detail: Detail, rows: Iterable[int]) -> list[str | None]:
        """The stored text for each row, or None if the run is invalid."""
        rows = list(rows)
        valid = self._locations.loc[rows][self.runs.loc[rows, "status"] != "invalid"]
        texts: dict[int, str | None] = {}
        for folder, reader in enumerate(self._readers):
            runs = valid.loc[valid["folder"] == folder, "run"]
            texts.update(zip(runs.index, reader.details(detail, runs.tolist()), strict=True))
        return [texts.get(row) for row in rows]


def read_results(*folders: str | os.PathLike[str], earlier: bool = False) -> StoredRuns:
    """The runs of each folder's current suite; with ``earlier``, of every suite run there.

    A run that several folders hold is taken from the first.
    """
    if not folders:
        raise InputError("name at least one results folder")
    paths = [path.parent if path.name == STORE else path for path in map(Path, folders)]
    return StoredRuns(paths, earlier)
