"""Step curves, with or without bands: convergence, performance profiles, the share solved."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator, NullLocator

from ...bench.analysis.curves import POINTS
from ...bench.analysis.inference.statistics import Floats
from .panels import BACKGROUND, MOST_TOGETHER, Chart

_MARKS = 5


class Scale(NamedTuple):
    """An axis. "from zero" is logarithmic from ``low`` up, after a linear step from zero."""

    title: str
    low: float
    high: float
    kind: Literal["linear", "log", "from zero"] = "linear"

    @classmethod
    def logarithmic(cls, title: str, low: float, high: float) -> "Scale":
        low = 10.0 ** math.floor(math.log10(low))
        return cls(title, low, max(high * 1.3, low * 10), "log")

    @classmethod
    def from_zero(cls, title: str, values: Floats) -> "Scale":
        """For gaps, where zero matters and the rest may span several powers of ten."""
        positive = values[np.isfinite(values) & (values > 0)]
        least, most = (float(positive.min()), float(positive.max())) if len(positive) else (1, 1)
        if most < 20 * least:
            return cls(title, 0, most * 1.08)
        low = 10.0 ** math.floor(math.log10(max(least, most / 100)))
        return cls(title, low, most * 1.4, "from zero")

    @classmethod
    def spanning(cls, title: str, values: Floats) -> "Scale":
        """Linear, from the least to the most of the finite values."""
        finite = values[np.isfinite(values)]
        low, high = float(finite.min()), float(finite.max())
        return cls(title, low, high if low < high else low + (abs(low) / 100 or 1))

    @classmethod
    def around(cls, title: str, values: Floats) -> "Scale":
        """With room for marks at both ends. It is logarithmic if the values span much."""
        if 0 < 50 * values.min() < values.max():
            scale = cls.logarithmic(title, values.min(), values.max())
            return scale._replace(low=scale.low / 1.1)
        low, high = float(values.min()), float(values.max())
        margin = 0.04 * (high - low) or abs(low) / 2 or 1
        return cls(title, low - margin, high + margin)

    def points(self) -> Floats:
        """Evenly spaced on the page."""
        if self.kind == "linear":
            return np.linspace(self.low, self.high, POINTS)
        if self.kind == "log":
            return np.geomspace(self.low, self.high, POINTS)
        decades = np.linspace(-1, math.log10(self.high / self.low), POINTS)
        return self.low * np.where(decades < 0, 1 + decades, 10**decades)

    def apply(self, axes: Axes, which: Literal["x", "y"], most_ticks: int) -> None:
        axis = axes.xaxis if which == "x" else axes.yaxis
        set_scale = axes.set_xscale if which == "x" else axes.set_yscale
        margin = 0.04 * (self.high - self.low) if which == "y" else 0
        limits = self.low - margin, self.high + margin
        if self.kind == "linear":
            ticks = MaxNLocator(most_ticks, steps=[1, 2, 5, 10]).tick_values(self.low, self.high)
        elif self.kind == "log":
            set_scale("log")
            ticks, limits = self._powers(most_ticks), (self.low, self.high)
        else:
            set_scale("symlog", linthresh=self.low, linscale=0.9)
            ticks, limits = [0, *self._powers(most_ticks)], (-0.15 * self.low, self.high)
        shown = [tick for tick in ticks if limits[0] <= tick <= limits[1]]
        axis.set_minor_locator(NullLocator())
        axis.set_ticks(shown, [_brief(tick) for tick in shown])
        axes.set(**{f"{which}lim": limits})

    def _powers(self, most: int) -> Sequence[float]:
        first, last = round(math.log10(self.low)), math.floor(math.log10(self.high))
        powers = [10.0**power for power in range(first, last + 1)]
        if 2 * len(powers) - 1 <= most and self.kind == "log":
            return [step * power for power in powers for step in (1, 3)]
        return powers[:: -math.ceil(len(powers) / most)][::-1]


def frame_axes(axes: Axes, x: Scale, y: Scale) -> None:
    """Set both scales, with fewer ticks on axes that share their figure."""
    small = len(axes.figure.axes) > 1
    x.apply(axes, "x", 3 if small else 7)
    y.apply(axes, "y", 3 if small else 6)


def _brief(value: float) -> str:
    for size, suffix in (1e9, "G"), (1e6, "M"), (1e3, "k"):
        if abs(value) >= size:
            return f"{value / size:g}{suffix}"
    return f"{value:zg}"


class Curve(NamedTuple):
    """A value from each point on. It is not drawn where it is not finite."""

    values: Floats
    band: tuple[Floats, Floats] | None = None
    points: Floats | None = None
    """None stands for those of the x scale."""


def curve_chart(
    styles: Mapping[str, int],
    curves: Sequence[Curve],
    x: Scale,
    y: Scale,
    most_together: int = MOST_TOGETHER,
) -> Chart:
    """A curve for each solver. More than ``most_together`` get a panel each."""
    even = x.points()
    own_points = [even if curve.points is None else curve.points for curve in curves]
    lines = list(map(_staircase, own_points, (curve.values for curve in curves)))

    def frame(axes: Axes, panel: bool) -> None:
        frame_axes(axes, x, y)
        if panel:
            if x.kind == "log" and axes.get_xticks()[0] == x.low:
                # Centred, it would run into the last label of the panel on its left. Moved to the
                # right, it needs the room of a third label.
                x.apply(axes, "x", 2)
            if x.kind == "log" and axes.get_xticks()[0] == x.low:
                axes.get_xticklabels()[0].set_horizontalalignment("left")
            others = LineCollection(lines, colors=BACKGROUND, linewidths=0.5, zorder=1)
            axes.add_collection(others, autolim=False)

    def draw(axes: Axes, index: int, style: dict[str, Any]) -> Artist:
        values, band, _ = curves[index]
        points = own_points[index]
        shown = np.isfinite(values)
        if band is not None:
            low, high = np.clip(band, *axes.get_ylim())
            shade = {"facecolor": style["color"], "alpha": 0.35 if chart.apart else 0.16}
            axes.fill_between(points, low, high, where=shown.tolist(), step="post", **shade)
        if chart.apart:
            if not shown.any():
                axes.text(0.5, 0.5, "no line", transform=axes.transAxes, ha="center", size=6.5)
            style = style | {"linestyle": "-", "markersize": 3}
        # The markers are staggered, so that curves which coincide all show.
        gap = POINTS // _MARKS
        places = even[gap * (2 * index + 1) // (2 * len(curves)) :: gap]
        marks = np.searchsorted(points, places[places <= points[-1]]).tolist()
        kept = np.where(shown, values, np.nan)
        return axes.plot(points, kept, drawstyle="steps-post", markevery=marks, **style)[0]

    chart = Chart(styles, (x.title, y.title), frame, draw, most_together)
    return chart


def _staircase(points: Floats, values: Floats) -> Floats:
    """The corners of the finite part of a curve."""
    turns = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    edges = np.repeat(np.append(points[turns], points[-1]), 2)[1:-1]
    corners = np.column_stack([edges, np.repeat(values[turns], 2)])
    return corners.compress(np.isfinite(corners[:, 1]), axis=0)
