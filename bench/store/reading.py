"""Reading a store, which never changes its folder."""

import json
import math
import sqlite3
import weakref
from collections.abc import Iterable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from ...instances.optima import Provenance
from ...model import Instance
from ...model.metrics import METRICS
from ...model.serialisation.instance_json import instance_from_json
from ..run.identity import LIMITED_METRICS, SolverInfo
from .database import connect
from .fronts import FRONT_COLUMNS, FrontFacts
from .migrations import RUN_COLUMNS, Detail, is_current, migrate, stored_instance


class InstanceFacts(NamedTuple):
    """What is known of an instance without loading it."""

    name: str
    set: str
    digest: str
    family: str
    """The digest of the instance without its limits on metrics."""
    limits: Mapping[str, int | str]
    """The value of each of the `LIMIT_RULES` that the instance sets."""
    priced: bool
    """The least cost need not be the least waste, so cost is compared: see `is_priced`."""
    orders: int
    pieces: int
    optimum: float | None
    simple_bound: float
    front: FrontFacts
    features: Mapping[str, float]
    """Those of the `FEATURES` that it has."""
    labelled_limits: frozenset[str] = frozenset()
    """Those of the ``limits`` that its label states. `label_instances` fills it in."""

    @property
    def metric_limits(self) -> dict[str, int]:
        """The most that a plan may have of each metric that is limited."""
        return {name: int(most) for name, most in self.limits.items() if name in LIMITED_METRICS}

    @property
    def other_limits(self) -> dict[str, int | str]:
        """The limits on no metric, which the whole family shares."""
        return {name: most for name, most in self.limits.items() if name not in LIMITED_METRICS}

    @property
    def stack_limit(self) -> int | None:
        return self.metric_limits.get("max_stacks")


class SuiteEntry(NamedTuple):
    """A `RunSpec` as it is stored, with the names that one suite gave it."""

    instance: InstanceFacts
    key: str
    solver: str
    spec: str
    solver_key: str
    time_limit: float | None
    evaluation_limit: int | None
    memory_limit: int | None
    seeds: str
    """As JSON."""


class VerifiedCost(NamedTuple):
    """The least cost among a family's plans that have the same values of the limited metrics."""

    family: str
    cost: float
    metrics: Mapping[str, float]


class KnownBound(NamedTuple):
    """A cost that no plan for an instance is below. It is infinite if there is no plan."""

    digest: str
    family: str
    metric_limits: Mapping[str, int]
    cost: float
    source: Literal["recorded", "simple", "run", "table", "certificate"]
    """An optimum that is on record or certified. Or else a mere bound: the one that the store
    computes, or one from a built-in solver's run, the table of optima or a certificate."""
    provenance: Provenance = Provenance("proved")


class StoreSnapshot(NamedTuple):
    """What one store holds of its current suite, or of all its suites."""

    toml: str
    entries: list[SuiteEntry]
    runs: pd.DataFrame
    """Its column ``entry`` is a position in ``entries``."""
    solvers: dict[str, SolverInfo]
    costs: list[VerifiedCost]
    """From every stored plan, whichever suite asked for it."""
    bounds: list[KnownBound]
    """Likewise from every stored instance and run."""
    left_out: int


class StoreReader:
    """Reads the store of one results folder.

    An older store is migrated in a temporary copy, which lasts as long as its reader.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self._copy: sqlite3.Connection | None = None
        with connect(folder) as db:
            if not is_current(db):
                self._copy = sqlite3.connect("", check_same_thread=False)
                weakref.finalize(self, self._copy.close)
                db.backup(self._copy)
                migrate(self._copy)

    def _connect(self) -> AbstractContextManager[sqlite3.Connection]:
        return connect(self.folder) if self._copy is None else nullcontext(self._copy)

    def snapshot(self, earlier: bool) -> StoreSnapshot:
        """Read the runs of the current suite or, with ``earlier``, of every suite."""
        with self._connect() as db, db:
            db.execute("BEGIN")  # One consistent view, even while a command is adding runs.
            current = db.execute("SELECT id, toml FROM suites ORDER BY turn DESC").fetchone()
            suite, toml = current or (None, "")
            which = {"suite": suite, "all": earlier}
            entries = _entries(db, which)
            runs = _runs(db, which)
            runs["entry"] = np.searchsorted(list(entries), runs["entry"])
            solvers = db.execute("SELECT key, json FROM solvers")
            (stored,) = db.execute("SELECT count(*) FROM runs").fetchone()
            return StoreSnapshot(
                toml,
                list(entries.values()),
                runs,
                {key: SolverInfo.from_json(text) for key, text in solvers},
                _costs(db),
                _bounds(db),
                left_out=stored - runs["run"].nunique(),
            )

    def instance(self, digest: str, name: str) -> Instance:
        with self._connect() as db:
            return stored_instance(db, digest, name)

    def stock_lengths(self, digest: str) -> set[float]:
        """The lengths of an instance's stocks, even if an archive left out its orders."""
        query = "SELECT json FROM contents JOIN instances USING (digest) WHERE digest = ?"
        with self._connect() as db:
            (content,) = db.execute(query, (digest,)).fetchone()
        stocks = instance_from_json({"stocks": json.loads(content)["stocks"], "items": []}).stocks
        return {float(stock.length) for stock in stocks}

    def details(self, detail: Detail, runs: Iterable[int]) -> list[str | None]:
        """The JSON that is stored for each of these runs."""
        query = f"SELECT {detail} FROM details WHERE run = ?"
        with self._connect() as db, db:
            db.execute("BEGIN")  # Many times quicker than a lock for each query.
            return [db.execute(query, (run,)).fetchone()[0] for run in runs]

    def environments(self) -> dict[int, str]:
        with self._connect() as db:
            return dict(db.execute("SELECT id, json FROM environments"))


def typed_frame(rows: Sequence[Sequence[Any]], types: Mapping[str, str]) -> pd.DataFrame:
    """The rows as a frame with these types, even if it is empty. Large integers stay exact."""
    table = np.array(rows, dtype=object).reshape(len(rows), len(types))
    return pd.DataFrame(
        {name: pd.Series(table[:, n]).astype(kind) for n, (name, kind) in enumerate(types.items())}  # type: ignore[call-overload]
    )


def _entries(db: sqlite3.Connection, which: Mapping[str, object]) -> dict[int, SuiteEntry]:
    @cache
    def facts(name: str, set_name: str, digest: str) -> InstanceFacts:
        family, limits, priced, orders, pieces, optimum, simple_bound, front, features = db.execute(
            "SELECT family, limits, priced, orders, pieces, optimum, simple_bound, front_facts, "
            "features FROM instances WHERE digest = ?",
            (digest,),
        ).fetchone()
        return InstanceFacts(
            name=name,
            set=set_name,
            digest=digest,
            family=family,
            limits=json.loads(limits),
            priced=bool(priced),
            orders=orders,
            pieces=pieces,
            optimum=optimum,
            simple_bound=simple_bound,
            front=FrontFacts.from_json(front),
            features=json.loads(features or "{}"),
        )

    query = """
        SELECT e.id, instance, set_name, digest, key, e.solver, spec, c.solver,
            time_limit, evaluation_limit, memory_limit, seeds
        FROM entries e JOIN cells c ON c.id = e.cell WHERE suite = :suite OR :all ORDER BY e.id
    """
    return {row[0]: SuiteEntry(facts(*row[1:4]), *row[4:]) for row in db.execute(query, which)}


def _runs(db: sqlite3.Connection, which: Mapping[str, object]) -> pd.DataFrame:
    measured = RUN_COLUMNS | dict.fromkeys((*METRICS, *FRONT_COLUMNS), "float64")
    query = f"""
        SELECT e.id, r.id, environment, seed, coalesce(front_points, ''),
            {", ".join(f"r.{name}" for name in measured)}
        FROM entries e CROSS JOIN json_each(e.seeds) s
            CROSS JOIN runs r ON r.cell = e.cell AND r.seed = s.value
        WHERE suite = :suite OR :all
    """
    numbers = dict.fromkeys(("entry", "run", "environment", "seed"), "int64")
    types = numbers | {"front_points": "object"} | measured
    return typed_frame(db.execute(query, which).fetchall(), types)


def _costs(db: sqlite3.Connection) -> list[VerifiedCost]:
    limited = ", ".join(LIMITED_METRICS)
    query = f"""
        SELECT family, min(cost), {limited}
        FROM runs r JOIN cells c ON c.id = r.cell JOIN instances USING (digest)
        WHERE cost IS NOT NULL GROUP BY family, {limited}
    """
    on_fronts = """
        SELECT family, min(json_extract(value, '$[1]')), json_extract(value, '$[0]') AS stacks
        FROM (SELECT DISTINCT cell, front_points FROM runs WHERE front_points IS NOT NULL) r
            JOIN cells c ON c.id = r.cell JOIN instances USING (digest), json_each(front_points)
        GROUP BY family, stacks
    """
    unknown = dict.fromkeys(LIMITED_METRICS, math.inf)  # Only the stacks of a point are stored.
    of_plans = [
        VerifiedCost(family, cost, dict(zip(LIMITED_METRICS, values, strict=True)))
        for family, cost, *values in db.execute(query)
    ]
    of_fronts = [
        VerifiedCost(family, cost, unknown | {"max_stacks": stacks})
        for family, cost, stacks in db.execute(on_fronts)
    ]
    return of_plans + of_fronts


def _bounds(db: sqlite3.Connection) -> list[KnownBound]:
    @cache
    def on_metrics(limits: str) -> dict[str, int]:
        return {name: most for name, most in json.loads(limits).items() if name in LIMITED_METRICS}

    query = """
        SELECT digest, family, limits, optimum, 'recorded', coalesce(provenance, '["quoted"]')
        FROM instances WHERE optimum IS NOT NULL
        UNION SELECT digest, family, limits, recorded_bound, 'table', '["proved"]'
        FROM instances WHERE recorded_bound IS NOT NULL
        UNION SELECT digest, family, limits, simple_bound, 'simple', '["proved"]' FROM instances
        UNION SELECT digest, family, limits,
            CASE status WHEN 'infeasible' THEN ? ELSE cost_bound END, 'run', '["proved"]'
        FROM runs r JOIN cells c ON c.id = r.cell JOIN instances USING (digest)
        WHERE NOT claimed AND (cost_bound IS NOT NULL OR status = 'infeasible')
    """
    return [
        KnownBound(digest, family, on_metrics(limits), cost, source, Provenance(*json.loads(why)))
        for digest, family, limits, cost, source, why in db.execute(query, (math.inf,))
    ]
