"""Results on the instances against a feature, with a line through the means of its ranges."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from ...bench.analysis.inference.statistics import Floats
from .curves import Scale, frame_axes
from .panels import BACKGROUND, Chart

_FAINT: dict[str, Any] = {"linestyle": "", "markersize": 2, "markeredgewidth": 0.4, "alpha": 0.5}
_MOST_VECTOR_POINTS = 2000
"""More points than this are drawn as an image, to keep the file small."""


class Cloud(NamedTuple):
    """Both arrays have a row of x and y for each point."""

    points: Floats
    means: Floats


def scatter_chart(styles: Mapping[str, int], clouds: Sequence[Cloud], x: Scale, y: Scale) -> Chart:
    """A cloud for each solver."""

    def frame(axes: Axes, panel: bool) -> None:
        frame_axes(axes, x, y)
        for cloud in clouds if panel else ():
            axes.plot(*cloud.means.T, color=BACKGROUND, linewidth=0.5, zorder=1)

    def draw(axes: Axes, index: int, style: dict[str, Any]) -> Artist:
        points, means = clouds[index]
        faint = style | _FAINT
        axes.plot(*points.T, **faint, rasterized=len(points) > _MOST_VECTOR_POINTS, zorder=1.5)
        return axes.plot(*means.T, **style)[0]

    return Chart(styles, (x.title, y.title), frame, draw)
