"""The columns that ``--describe`` adds: facts of each row's instances."""

from collections.abc import Callable, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.features import feature_values
from ...bench.analysis.measures.from_cost import from_cost
from ...bench.analysis.measures.metrics import RUN_METRICS
from ...bench.analysis.standings import Standings
from ...bench.analysis.stored.selection import Selection
from ...bench.store.features import FEATURES
from ...model import Instance
from ...model.errors import unknown
from ..document.table import Cell, Column, Series, number, text_column
from ..tables.captions import prose
from ..tables.decimals import exact_decimals
from ..tables.notes import evidence


class Description(NamedTuple):
    """A fact of an instance that a table can show: a feature, or what is known of its plans."""

    title: str
    values: Callable[[Comparison, str], "pd.Series[float] | pd.Series[str]"]
    """By instance. It is given the table's first metric."""
    note: str = ""
    """What the title means. ``{metric}`` stands for that metric."""


def _feature(name: str) -> Description:
    title, definition = FEATURES[name].title, FEATURES[name].definition
    return Description(title, lambda comparison, _: feature_values(comparison, name), definition)


def _loaded(fact: Callable[[Instance], float]) -> Callable[[Comparison, str], "pd.Series[float]"]:
    return lambda comparison, metric: comparison.instances["row"].map(
        lambda row: fact(comparison.results.instance(row))
    )


def _optimum(comparison: Comparison, metric: str) -> "pd.Series[float]":
    facts = comparison.instances
    return facts["reference"].where(facts["reference_kind"] == "optimum")


def _best_known(comparison: Comparison, metric: str) -> "pd.Series[float]":
    """The best of all stored plans, whichever solvers are shown, or else what the optimum gives."""
    runs = comparison.runs
    if comparison.selection.solvers:
        runs = Comparison(comparison.results, Selection.of((), None, (), metric)).runs
    values = runs[metric].where(runs["planned"]).groupby(runs["instance"].astype(str))
    best = values.min() if RUN_METRICS[metric].lower_is_better else values.max()
    best = best.reindex(comparison.instances.index).astype(float)
    cheapest = runs["cost"].groupby(runs["instance"].astype(str)).min().reindex(best.index)
    optima = _optimum(comparison, metric).dropna()
    unreached = optima[cheapest[optima.index] != optima]
    for label, optimum in zip(unreached.index, unreached, strict=True):
        instance = comparison.results.instance(comparison.instances["row"][label])
        if metric == "gap":
            best[label] = 0.0
        elif implied := from_cost(instance, metric):
            best[label] = np.fmin(best[label], implied(optimum))
    return best


DESCRIPTIONS = {
    "set": Description("set", lambda comparison, metric: comparison.instances["set"]),
    **{name: _feature(name) for name in FEATURES},
    "lengths": Description(
        "lengths",
        _loaded(lambda instance: len({item.length for item in instance.items})),
        "“Lengths” counts the distinct lengths of the pieces.",
    ),
    "stock_lengths": Description(
        "stock lengths", _loaded(lambda instance: len({s.length for s in instance.stocks}))
    ),
    "best_known": Description(
        "best known",
        _best_known,
        "“Best known” is the best {metric} of any stored run, or that of a known optimum.",
    ),
    "optimum": Description("least cost", _optimum, "A least cost is given only where it is known."),
    "source": Description("optimum", lambda comparison, metric: evidence(comparison)),
    "bound": Description(
        "cost bound",
        lambda comparison, metric: comparison.instances["reference"],
        "The cost bound is the best proved one. No claim of a user's solver enters it.",
    ),
}


def descriptions_called(names: Sequence[str]) -> list[Description]:
    """The descriptions with these names, each once. An unknown name is an `InputError`."""
    keys = [{"best": "best_known"}.get(name, name).replace("-", "_") for name in names]
    for key in keys:
        if key not in DESCRIPTIONS:
            raise unknown("feature", key, DESCRIPTIONS)
    return [DESCRIPTIONS[key] for key in dict.fromkeys(keys)]


def described(
    comparison: Comparison, rows: Sequence[Standings], fact: Description, metric: str
) -> Series:
    """The column of a description. A set has the mean over its instances."""
    values = fact.values(comparison, metric)
    note = fact.note.format(metric=prose(metric))
    if not pd.api.types.is_numeric_dtype(values):
        texts = values.to_dict()
        distinct = (dict.fromkeys(str(texts[label]) for label in row.instances) for row in rows)
        cells = [Cell(", ".join(own)) for own in distinct]
        return Series(text_column(fact.title), cells, note)
    known = values.astype(float).to_dict()
    means = [fmean(known[label] for label in row.instances) for row in rows]
    most = max(RUN_METRICS[metric].decimals, 2 if any(row.group for row in rows) else 3)
    decimals = exact_decimals(means, most)
    return Series(Column(fact.title), [number(mean, decimals) for mean in means], note)
