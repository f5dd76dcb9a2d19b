from itertools import pairwise

import numpy as np
import pytest
from report_tools import drawn, experiment, figures

from cutbench.reports.document.parts import COLUMN_WIDTH
from cutbench.reports.figures.curves import Curve, Scale, curve_chart
from cutbench.reports.figures.panels import chart_figure


def test_thirteen_long_names_get_a_panel_each_inside_one_column(tmp_path):
    names = [f"order-ga-contiguity:population={n}+seq" for n in range(13)]
    found = figures(experiment(tmp_path, {name: [n % 4] * 7 for n, name in enumerate(names)}))
    for name in ("profile-cost-all", "front-1", "critical-difference-gap-all"):
        canvas, box = drawn(found[name])
        width, height = canvas.get_size_inches()
        assert width == COLUMN_WIDTH
        assert 0 <= box.x0 < box.x1 <= width
        assert 0 <= box.y0 < box.y1 <= height <= 8
    titles = [axes.get_title().replace("\n", "") for axes in drawn(found["solved-all"])[0].axes]
    assert titles == names
    assert [text.get_text() for text in drawn(found["solved-all"])[0].axes[0].texts] == ["sampled"]


@pytest.mark.parametrize("longest", [0.05, 0.7, 4, 60, 3600])
def test_the_time_labels_of_small_panels_do_not_touch(longest):
    scale = Scale.logarithmic("seconds", 0.001, longest)
    curves = [Curve(np.zeros(len(scale.points())))] * 15
    chart = curve_chart(
        dict(zip("abcdefghijklmno", range(15), strict=True)), curves, scale, Scale("share", 0, 100)
    )
    canvas, _ = drawn(chart_figure("solved", "", chart))
    labels = [label for axes in canvas.axes[-3:] for label in axes.get_xticklabels()]
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 6
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def test_the_titles_of_small_panels_do_not_touch():
    styles = {f"group-ga:mutation=mmmm.py:M{n}": n for n in range(6)}
    scale = Scale.logarithmic("seconds", 0.001, 1)
    curves = [Curve(np.zeros(len(scale.points())))] * 6
    chart = curve_chart(styles, curves, scale, Scale("share", 0, 100))
    canvas, _ = drawn(chart_figure("solved", "", chart))
    boxes = [axes.title.get_window_extent() for axes in canvas.axes[:3]]
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


@pytest.mark.parametrize("least", [1, 10, 3])
def test_a_logarithmic_scale_around_values_has_room_but_no_empty_decade(least):
    scale = Scale.around("orders", np.array([least, 500.0 * least]))
    assert scale.kind == "log"
    assert least / 10 < scale.low < least
