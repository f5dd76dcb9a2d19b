"""The critical-difference diagram of Demšar (2006), with the names on one side to fit a column."""

from collections.abc import Mapping, Sequence

from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import MaxNLocator

from ..document.parts import COLUMN_WIDTH, Figure
from .style import label

# Inches.
_LINE, _BAR, _HEAD = 0.135, 0.06, 0.62
_TALLEST = 7.5


def cliques(ranks: Sequence[float], difference: float) -> list[tuple[int, int]]:
    """The first and last of each longest run of ascending ranks within the critical difference."""
    found: list[tuple[int, int]] = []
    for first, rank in enumerate(ranks):
        last = max(n for n, other in enumerate(ranks) if other - rank < difference)
        if last > first and (not found or last > found[-1][1]):
            found.append((first, last))
    return found


def critical_difference_figure(
    name: str, caption: str, ranks: Mapping[str, float], difference: float, differ: bool
) -> Figure:
    """The diagram. One bar joins all the solvers unless Friedman's test says they ``differ``."""
    solvers = sorted(ranks, key=ranks.__getitem__)
    places = [ranks[solver] for solver in solvers]
    bars = cliques(places, difference) if differ else [(0, len(solvers) - 1)]
    names = [label(f"{solver} ({ranks[solver]:.2f})", 30) for solver in solvers]
    lines = [text.count("\n") + 1 for text in names]
    pitch = min(_LINE, _TALLEST / sum(lines))
    depth = _BAR * (len(bars) + 1) + pitch * sum(lines)

    def draw(canvas: Canvas) -> None:
        axes = canvas.subplots()
        top, rows = _BAR * (len(bars) + 1), []
        for place, height in zip(places, lines, strict=True):
            rows.append(top + pitch * height / 2)
            axes.plot([place, place, 0.7], [0, rows[-1], rows[-1]], color="0.35", linewidth=0.6)
            top += pitch * height
        for level, (first, last) in enumerate(bars, start=1):
            ends = [places[first], places[last]]
            axes.plot(ends, [_BAR * level] * 2, color="black", linewidth=2.2)
        ruler = [1, 1 + min(difference, len(solvers) - 1)]
        axes.plot(ruler, [-0.27] * 2, color="black", marker="|", linewidth=0.8, clip_on=False)
        axes.text(1, -0.33, f"CD = {difference:.2f}", size=7)
        axes.set(xlim=(0.7, len(solvers) + 0.1), ylim=(depth, 0))
        axes.set_yticks(rows, names, size=min(7, 60 * pitch))
        ticks = MaxNLocator(13, integer=True).tick_values(1, len(solvers))
        axes.set_xticks([tick for tick in ticks if 1 <= tick <= len(solvers)])
        axes.xaxis.tick_top()
        axes.tick_params(axis="x", labelsize=6.5, pad=1.5)
        axes.tick_params(axis="y", length=0)
        axes.spines[["left", "bottom"]].set_visible(False)
        axes.spines["top"].set(visible=True, bounds=(1, len(solvers)))
        axes.annotate(
            "mean rank", (0.7, 0), (-4, 5), textcoords="offset points", ha="right", size=7
        )

    return Figure(name, caption, draw, (COLUMN_WIDTH, depth + _HEAD))
