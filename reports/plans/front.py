"""One instance's front as a table, a chart in text, JSON and a figure."""

import json
from collections.abc import Iterator

from ...bench.plans.front import Front
from ...model.metrics import METRICS
from ...model.numbers import show
from ...model.rules import is_priced
from ..document.parts import Figure
from ..document.table import MISSING, Cell, Table, count, exact, number, text_column
from ..formats.terminal import render_table
from .text import render_plan

_BAR = 50
_STATUS_WORDS = {"optimal": "proved", "feasible": "not proved", "infeasible": "no plan exists"}


def render_front(front: Front, plans: bool = False) -> str:
    """The table and the chart, which have one row for equal points, and optionally the plans."""
    parts = [render_table(front_table(front)), _chart(front)]
    for limits, result in front.steps if plans else ():
        if result.plan is not None:
            title = f"The plan for {METRICS[front.measure].title} {_shown(limits)}:"
            parts.append(f"{title}\n{render_plan(result.instance, result.plan)}")
    return "\n\n".join(filter(None, parts))


def front_json(front: Front) -> Iterator[str]:
    """The text of `Front.to_json` in parts. Equal points' cuts are encoded only once."""
    data = front.to_json()
    points = data.pop("points")
    yield json.dumps(data).removesuffix("}") + ', "points": ['
    cuts, encoded = None, "null"
    for place, point in enumerate(points):
        if (own := point.pop("cuts")) is not cuts:
            cuts, encoded = own, json.dumps(own)
        separator = ", " if place else ""
        yield f'{separator}{json.dumps(point).removesuffix("}")}, "cuts": {encoded}}}'
    yield "]}\n"


def front_table(front: Front) -> Table:
    measure, name = METRICS[front.measure].title, front.instance.name or "instance"
    unit = f" ({front.instance.unit})" if front.instance.unit else ""
    other = "surplus" if front.measure == "patterns" else "patterns"
    columns = [f"waste{unit}", "cost", "cost bound", "stocks", other, "mean open"]
    rows = []
    for limits, result in front.steps:
        bound = exact(result.cost_bound)
        scores = [MISSING, MISSING, bound, MISSING, MISSING, MISSING]
        if (metrics := result.metrics) is not None:
            scores = [exact(metrics.waste), exact(metrics.cost), bound, count(metrics.stocks)]
            scores += [count(getattr(metrics, other)), number(metrics.mean_open)]
        status = _STATUS_WORDS.get(result.status, "no plan found")
        rows.append([Cell(_shown(limits), limits.start), *scores, Cell(status)])
    return Table(
        "front",
        f"{name}: the least {_minimised(front)} at each limit on {measure} ({front.seconds:.2f} s)",
        [measure, *columns, text_column("status")],
        rows,
        [_ending(front)],
    )


def front_figure(front: Front) -> Figure:
    # matplotlib is slow to import, and most fronts are only printed.
    from ..figures.front import Staircase, staircase_figure

    points = [point for point in front.points if point.result.metrics is not None]
    values = [float(getattr(point.result.metrics, _minimised(front))) for point in points]
    steps = Staircase([p.limit for p in points], values, [p.proved for p in points])
    labels = METRICS[front.measure].title, _minimised(front)
    return staircase_figure(front_table(front).caption, front.instance.name, labels, steps)


def _minimised(front: Front) -> str:
    return "cost" if is_priced(front.instance.problem) else "waste"


def _shown(limits: range) -> str:
    return f"{limits[0]:,}" if len(limits) == 1 else f"{limits[0]:,} to {limits[-1]:,}"


def _chart(front: Front) -> str:
    steps = [step for step in front.steps if step.result.metrics is not None]
    amounts = [getattr(step.result.metrics, _minimised(front)) for step in steps]
    if not any(amounts):
        return ""
    width = max(len(_shown(step.limits)) for step in steps)
    lines = []
    for (limits, result), amount in zip(steps, amounts, strict=True):
        bar = "#" * max(round(_BAR * amount / max(amounts)), amount > 0)
        mark = "" if result.status == "optimal" else " ?"
        lines.append(f"{_shown(limits):>{width}} |{bar} {show(amount)}{mark}")
    return "\n".join(lines)


def _ending(front: Front) -> str:
    if front.complete:
        return f"No limit above {front.steps[-1].limits[-1]:,} saves anything more."
    if front.cost_bound is None:
        return ""
    return f"Under any looser limit, no plan costs less than {show(front.cost_bound)}."
