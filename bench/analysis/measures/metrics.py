"""The metrics of a run: its plan's, its gap, its times and those of fronts."""

from collections.abc import Iterable
from typing import Literal, get_args

from ....model.metrics import METRICS, MetricInfo

Statistic = Literal["mean", "sd", "best", "median"]
"""How a metric is summed up over seeds or instances."""
STATISTICS: tuple[Statistic, ...] = get_args(Statistic)

_REFERENCE = "the instance's shipped front, or else its lower bounds"

RUN_METRICS = {
    **METRICS,
    "gap": MetricInfo("gap %"),
    "optima": MetricInfo(
        "optima",
        lower_is_better=False,
        meaning="the number of instances on which a run reached the known optimum",
    ),
    "proved": MetricInfo(
        "proved",
        lower_is_better=False,
        meaning="the number of instances on which a run proved its plan optimal",
    ),
    "offcut_share": MetricInfo(
        "offcut share %",
        lower_is_better=False,
        meaning="the longest offcut as a percentage of the instance's longest stock",
        topic="offcut",
    ),
    "scrap_share": MetricInfo(
        "scrap share %",
        meaning="the scrap as a percentage of the instance's longest stock",
        topic="offcut",
    ),
    "seconds": MetricInfo("seconds", decimals=3),
    "primal_integral": MetricInfo(
        "primal integral",
        decimals=3,
        topic="anytime",
        meaning="the area under a run's gap over time, in seconds, with the gap as a share of the "
        "cost of the plan in hand and as 1 before the first plan",
    ),
    "front_gap": MetricInfo("front gap %", topic="front"),
    "extra_stacks": MetricInfo("extra stacks", topic="front"),
    "hypervolume": MetricInfo(
        "hypervolume",
        lower_is_better=False,
        decimals=4,
        meaning="the share of a box of cost and open stacks that a run's front dominates; the box "
        "depends on the instance alone, and more is better",
        topic="indicators",
    ),
    "igd_plus": MetricInfo(
        "IGD+",
        decimals=4,
        meaning=f"the mean distance by which a run's front misses the points of {_REFERENCE}",
        topic="indicators",
    ),
    "epsilon": MetricInfo(
        "epsilon",
        decimals=4,
        meaning=f"the least shift with which a run's front would dominate {_REFERENCE}",
        topic="indicators",
    ),
    "front_size": MetricInfo(
        "front size",
        lower_is_better=False,
        meaning="the number of a run's plans that no other of them beats in both cost and stacks",
        is_count=True,
        topic="indicators",
    ),
}
OF_FRONT = ["hypervolume", "igd_plus", "epsilon"]
"""The indicators of the quality of a run's own front."""
FROM_FRONT = [name for name, info in RUN_METRICS.items() if info.topic == "front"]
COUNTED = ("optima", "proved")
"""The metrics that count instances. A run has 1 or 0, even if it gave no plan."""
TIMED = ("seconds", "primal_integral")
"""The metrics that depend on the machine's speed."""
SHARES = {"offcut_share": "longest_offcut", "scrap_share": "scrap"}
"""The metrics that give a length as a percentage of the longest stock, each with that length."""
_UNITLESS = {"waste": "gap", "cost": "gap"} | {length: share for share, length in SHARES.items()}


def across_instances(metrics: Iterable[str]) -> list[str]:
    """The metrics, with percentages for lengths and costs, whose units differ by instance."""
    return list(dict.fromkeys(_UNITLESS.get(metric, metric) for metric in metrics))


def score_sign(metric: str) -> int:
    """The factor, 1 or -1, after which less of the metric is better."""
    return 1 if RUN_METRICS[metric].lower_is_better else -1
