"""The look of every figure, and saving one so that the same data gives the same bytes."""

import io
import logging
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.figure import Figure as Canvas
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from ...model import InputError
from ...model.text import listed, printable
from ...system.files import write_file
from ..document.parts import Figure

log = logging.getLogger(__name__)

_METADATA: dict[str, dict[str, None]] = {
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
    "png": {},
}

_STYLE: dict[str, Any] = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "lines.linewidth": 1.1,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "hatch.linewidth": 0.4,
    "legend.frameon": False,
    "legend.handlelength": 2.8,
    "legend.labelspacing": 0.3,
    "legend.columnspacing": 1.2,
    "savefig.dpi": 300,
    # A dollar sign in a name is a dollar sign.
    "text.parse_math": False,
    # Publishers refuse Type 3 fonts.
    "pdf.fonttype": 42,
    "svg.hashsalt": "cutbench",
}

# Okabe and Ito's colours, with a wine red for the yellow. The three lengths share no factor, so no
# two of the first 440 series look alike, and in grey the marker and dashes tell them apart.
_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#000000", "#CC79A7", "#E69F00", "#56B4E9", "#882255")
_MARKERS = ("o", "s", "^", "D", "v", "x", "P", "<", "*", ">", "+")
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.2, 1, 1.2)), (0, (2.2, 2.2)))

_LEGEND_CHARACTERS_PER_INCH = 17
_LEGEND_LINE = 0.135


def series_style(index: int) -> dict[str, Any]:
    """Keywords for ``Axes.plot`` that tell this series from the others without colour."""
    return {
        "color": _COLOURS[index % len(_COLOURS)],
        "marker": _MARKERS[index % len(_MARKERS)],
        "linestyle": _DASHES[index % len(_DASHES)],
        "markerfacecolor": "none",
    }


def label(text: str, width: int = 44) -> str:
    """A user's name, folded to ``width`` characters."""
    return textwrap.fill(printable(text), width)


def legend_below(canvas: Canvas, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """Put a legend under the axes, and make the figure taller by its height."""
    width, height = canvas.get_size_inches()
    room = int(width * _LEGEND_CHARACTERS_PER_INCH)
    labels = [label(name, room - 12) for name in names]
    widest = max((len(line) for text in labels for line in text.split("\n")), default=1)
    columns = max(1, min(room // (widest + 8), len(labels)))
    lines = sum(text.count("\n") + 1 for text in labels)
    canvas.set_size_inches(width, height + _LEGEND_LINE * -(-lines // columns) + 0.1)
    legend = canvas.legend(handles, ["-"] * len(labels), loc="outside lower center", ncols=columns)
    # Set afterwards, because matplotlib may drop a label that starts with an underscore.
    for text, name in zip(legend.get_texts(), labels, strict=True):
        text.set_text(name)


class StyledCanvas(Canvas):
    """A matplotlib figure that embeds its fonts wherever it is saved, and shows in a notebook."""

    def savefig(self, *args: Any, **options: Any) -> None:
        with styled():
            super().savefig(*args, **options)

    def content(self, kind: str) -> bytes:
        """The file as "pdf", "svg" or "png"."""
        file = io.BytesIO()
        self.savefig(file, format=kind, metadata=_METADATA[kind])
        return file.getvalue()

    def _repr_png_(self) -> bytes:
        return self.content("png")


def draw_figure(figure: Figure, warned: set[str] | None = None) -> StyledCanvas:
    """Draw a figure, and warn of each text that its font cannot draw.

    ``warned`` has the texts of which earlier figures have warned. It gains this figure's.
    """
    with styled():
        canvas = StyledCanvas(figsize=figure.size, layout="constrained")
        figure.draw(canvas)
        # Laid out once, so that a file does not depend on which formats came before it.
        if engine := canvas.get_layout_engine():
            engine.execute(canvas)
        canvas.set_layout_engine(None)
        _warn_of_missing_glyphs(canvas, set() if warned is None else warned)
        return canvas


def undrawable(texts: Iterable[str]) -> list[str]:
    """Those of the texts that have a character which the current font lacks."""
    font = get_font(findfont(FontProperties()))
    return [text for text in texts if not all(font.get_char_index(ord(c)) for c in text)]


def _warn_of_missing_glyphs(canvas: Canvas, warned: set[str]) -> None:
    texts = dict.fromkeys(text.get_text().replace("\n", " ") for text in canvas.findobj(Text))
    lacking = undrawable(texts)
    if new := [repr(text) for text in lacking if text not in warned]:
        log.warning(
            "the figure's font lacks characters of %s, and draws boxes for them; "
            "--name gives a solver another name",
            listed(new, 8),
        )
    warned.update(lacking)


def render_figure(
    figure: Figure, formats: Iterable[str], warned: set[str] | None = None
) -> dict[str, bytes]:
    """The file's content in each format. ``warned`` is as for `draw_figure`."""
    canvas = draw_figure(figure, warned)
    return {kind: canvas.content(kind) for kind in formats}


def figure_format(path: Path) -> str:
    """The format that a file's name asks for. Call it early, before the work that is drawn."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _METADATA:
        raise InputError(f"{path}: a figure's name must end in .pdf, .svg or .png")
    return kind


def save_figure(figure: Figure, path: Path) -> None:
    kind = figure_format(path)
    write_file(path, draw_figure(figure).content(kind), named_by_user=True)


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # `draw_figure` warns.
        yield
