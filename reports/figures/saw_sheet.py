"""The sheet for the saw as a drawing: what to buy, and then a bar for each step.

It is a column of lines, measured in inches from the top left. A PDF breaks it into pages.
"""

import io
import logging
import textwrap
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Rectangle
from matplotlib.textpath import text_to_path

from ...model import score
from ...model.text import counted, listed, printable
from ...system.files import write_file
from ..plans.layout import Span, shade, spans
from ..plans.sheet import SawSheet, Step
from ..plans.text import rules_line, shop_figures
from .cutting import MOST_DIVIDED, save_cutting_diagrams
from .style import StyledCanvas, figure_format, styled, undrawable

log = logging.getLogger(__name__)

_PAGE = 8.27, 11.69
_MARGIN, _WIDTH, _HEIGHT = 0.6, 7.07, 9.9
"""The page is A4, and what is printed on it fits US Letter too."""
_LINE, _BAR, _GAP, _INDENT = 0.19, 0.27, 0.12, 0.45
_TEXT_SIZE, _BAR_TEXT_SIZE, _UPRIGHT_SIZE = 9, 7, 5.5
_CHARACTERS = 110
"""What a line holds at the most."""
_BOLD = 1.15
"""How much wider bold text is."""
_MOST_STEPS = {"pdf": 2000, "svg": 200, "png": 200}
_OFFCUT_STYLES: dict[str, dict[str, Any]] = {"keep": {"linewidth": 1.4}, "scrap": {"hatch": "////"}}


class _Line(NamedTuple):
    height: float
    draw: Callable[[Axes, float], None]
    """Gets the height of the line's middle."""


class _Block(NamedTuple):
    """Lines that stay on one page if they can."""

    lines: list[_Line]
    material: str = ""
    """What a page that starts with the block continues."""


def save_drawing(sheets: Sequence[SawSheet], job: str, path: Path) -> None:
    """Write a job's sheets as PDF, SVG or PNG, as the name says. ``job`` heads each page."""
    kind = figure_format(path)
    if sum(len(sheet.steps) for sheet in sheets) > _MOST_STEPS[kind]:
        log.warning(
            "%s shows only an overview, as there are over %d steps", path, _MOST_STEPS[kind]
        )
        save_cutting_diagrams([(sheet.instance, sheet.plan) for sheet in sheets], path)
        return
    with styled():
        _warn_of_missing_letters(sheets, path)
        blocks = list(_blocks(sheets))
        if kind == "pdf":
            content = _pdf(_pages(blocks), job)
        else:
            lines = [line for block in blocks for line in block.lines]
            height = sum(line.height for line in lines) + 2 * _MARGIN
            content = _canvas(lines, job, "", height).content(kind)
    write_file(path, content, named_by_user=True)


def _warn_of_missing_letters(sheets: Sequence[SawSheet], path: Path) -> None:
    names = [sheet.material for sheet in sheets]
    names += [step.take for sheet in sheets for step in sheet.steps]
    names += [item.label for sheet in sheets for item in sheet.instance.items]
    letters = sorted(set(printable("".join(names))))
    if lacking := undrawable(letters):
        log.warning("%s has boxes for %s; print the workbook instead", path, listed(lacking, 8))


def _pdf(pages: list[list[_Line]], job: str) -> bytes:
    file = io.BytesIO()
    with PdfPages(file, metadata={"CreationDate": None}) as document:
        for number, lines in enumerate(pages, start=1):
            document.savefig(_canvas(lines, job, f"page {number} of {len(pages)}", _PAGE[1]))
    return file.getvalue()


def _pages(blocks: list[_Block]) -> list[list[_Line]]:
    pages: list[list[_Line]] = [[]]
    room = _HEIGHT
    for block in blocks:
        fits_a_page = sum(line.height for line in block.lines) < _HEIGHT - 4 * _LINE
        for lines in [block.lines] if fits_a_page else [[line] for line in block.lines]:
            height = sum(line.height for line in lines)
            if height > room:
                pages.append(_heading(f"{block.material}, continued") if block.material else [])
                room = _HEIGHT - sum(line.height for line in pages[-1])
            pages[-1] += lines
            room -= height
    return pages


def _canvas(lines: list[_Line], job: str, page: str, height: float) -> StyledCanvas:
    canvas = StyledCanvas(figsize=(_PAGE[0], height))
    axes = canvas.add_axes((0, 0, 1, 1))
    axes.set(xlim=(-_MARGIN, _PAGE[0] - _MARGIN), ylim=(height - _MARGIN, -_MARGIN))
    axes.set_axis_off()
    _write(axes, -0.1, _wrapped(job, _TEXT_SIZE, _WIDTH - 1)[0], color="0.3")
    _write(axes, -0.1, page, _WIDTH, ha="right", color="0.3")
    top = 0.0
    for line in lines:
        line.draw(axes, top + line.height / 2)
        top += line.height
    return canvas


def _blocks(sheets: Sequence[SawSheet]) -> Iterator[_Block]:
    to_buy = _heading("To buy")
    for sheet in sheets:
        to_buy += _paragraph(f"{sheet.material}: {sheet.purchases}")
    yield _Block(to_buy)
    for sheet in sheets:
        figures = shop_figures(sheet.instance, score(sheet.instance, sheet.plan))
        opening = _heading(sheet.material) + _paragraph(rules_line(sheet.instance))
        opening += _paragraph(figures)
        stocks = (sheet.instance.stocks[cut.stock] for cut in sheet.plan.cuts)
        scale = (_WIDTH - _INDENT) / float(max((stock.length for stock in stocks), default=1))
        first, *others = [_step_lines(sheet, step, scale) for step in sheet.steps] or [[]]
        yield _Block(opening + first)
        yield from (_Block(lines, sheet.material) for lines in others)


def _heading(text: str) -> list[_Line]:
    rows = _wrapped(text, 12 * _BOLD, _WIDTH)
    lines = [_Line(0.26, partial(_write, text=row, size=12, weight="bold")) for row in rows]
    return [_gap(), *lines]


def _paragraph(text: str) -> list[_Line]:
    rows = _wrapped(text, _TEXT_SIZE, _WIDTH) if text else []
    return [_Line(_LINE, partial(_write, text=row)) for row in rows]


def _wrapped(text: str, size: float, inches: float) -> list[str]:
    """The text in rows that fit a width on paper, however wide its letters are."""
    characters = _CHARACTERS
    while True:
        rows = textwrap.wrap(printable(text), characters) or [""]
        if all(_width(row, size) <= inches for row in rows):
            return rows
        characters = characters * 9 // 10


def _gap() -> _Line:
    return _Line(_GAP, lambda axes, middle: None)


def _step_lines(sheet: SawSheet, step: Step, scale: float) -> list[_Line]:
    """What to take, its bar, and then every piece by name, however short it is in the bar."""
    cells = []
    for place, piece in enumerate(sheet.pieces(step)):
        first, *rest = _wrapped(piece, _TEXT_SIZE, _WIDTH - _INDENT - 0.17)
        cells += [(shade(place), first), *(("", row) for row in rest)]
    widest = max(_width(text, _TEXT_SIZE) for _, text in cells) + 0.35
    columns = max(min(int((_WIDTH - _INDENT) / widest), 3), 1)

    def draw_cells(start: int, axes: Axes, middle: float) -> None:
        for column, (colour, text) in enumerate(cells[start : start + columns]):
            left = _INDENT + column * (_WIDTH - _INDENT) / columns
            if colour:
                _box(axes, left, 0.11, middle, 0.11, facecolor=colour)
            _write(axes, middle, text, left + 0.17)

    return [
        _gap(),
        *_instruction(sheet, step),
        _Line(_BAR + 0.06, partial(_draw_bar, sheet, step, scale)),
        *(_Line(_LINE, partial(draw_cells, start)) for start in range(0, len(cells), columns)),
    ]


def _instruction(sheet: SawSheet, step: Step) -> list[_Line]:
    """The step's number, what to take, and on the right what becomes of the offcut."""
    take = step.take if step.take in ("new", "remnant") else f"remnant {printable(step.take)},"
    stock = f"{step.cut.repeat} × {take} {sheet.stock_name(step.cut.stock)}"
    if sheet.instance.max_stacks:
        stock += f" ({counted(step.stacks, 'open stack')})"
    offcut = f"offcut {sheet.length(step.offcut)}" if step.offcut else "no offcut"
    weight = "bold" if step.fate == "keep" else "normal"
    advice = ": ".join(filter(None, [offcut, step.advice]))
    room = max(_WIDTH - _INDENT - _width(advice, _TEXT_SIZE * _BOLD) - _GAP, 1)
    first, *rest = _wrapped(stock, _TEXT_SIZE * _BOLD, room)

    def draw_first(axes: Axes, middle: float) -> None:
        _write(axes, middle, f"{step.number}.", size=10, weight="bold")
        _write(axes, middle, first, _INDENT, weight="bold")
        _write(axes, middle, advice, _WIDTH, ha="right", weight=weight)

    others = (partial(_write, text=row, left=_INDENT, weight="bold") for row in rest)
    return [_Line(_LINE, draw_first), *(_Line(_LINE, draw) for draw in others)]


def _draw_bar(sheet: SawSheet, step: Step, scale: float, axes: Axes, middle: float) -> None:
    """``scale`` is the width on paper of one unit of length."""
    instance = sheet.instance
    end = _INDENT + scale * float(instance.stocks[step.cut.stock].length)
    _box(axes, _INDENT, end - _INDENT, middle, _BAR, facecolor="0.3")
    for place, span in enumerate(spans(instance, step.cut)):
        _draw_pieces(sheet, span, shade(place), scale, axes, middle)
    if width := scale * float(step.offcut):
        style = _OFFCUT_STYLES.get(step.fate, {})
        _box(axes, end - width, width, middle, _BAR, facecolor="white", **style)
        if step.fate == "keep":
            _name(axes, end - width, width, middle, [step.advice, step.fate])


def _draw_pieces(
    sheet: SawSheet, span: Span, colour: str, scale: float, axes: Axes, middle: float
) -> None:
    item = sheet.instance.items[span.order]
    length, label = sheet.length(item.length), printable(item.label)
    mark = label.partition(" ")[0]
    names = [f"{label}\n{length}".strip(), f"{mark}\n{length}".strip(), mark or length]
    parts = span.pieces if span.pieces <= MOST_DIVIDED else 1
    pitch = scale * span.pitch * span.pieces / parts
    width = pitch - scale * float(sheet.instance.kerf)
    for part in range(parts):
        left = _INDENT + scale * span.start + part * pitch
        _box(axes, left, width, middle, _BAR, facecolor=colour)
        if parts == span.pieces:
            _name(axes, left, width, middle, names)


def _name(axes: Axes, left: float, width: float, middle: float, names: list[str]) -> None:
    """Write the first name that fits a box, or else the last one upright if that fits."""
    style: dict[str, Any] = {"size": _BAR_TEXT_SIZE, "ha": "center", "va": "center"}
    for name in names:
        if max(_width(row, _BAR_TEXT_SIZE) for row in name.split("\n")) + 0.03 < width:
            _write(axes, middle, name, left + width / 2, linespacing=1.0, **style)
            return
    if _width(names[-1], _UPRIGHT_SIZE) < _BAR and width > _UPRIGHT_SIZE / 80:
        style.update(size=_UPRIGHT_SIZE, rotation=90)
        _write(axes, middle, names[-1], left + width / 2, **style)


@lru_cache(maxsize=4096)
def _width(text: str, size: float) -> float:
    font = FontProperties(size=size)
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0] / 72


def _write(axes: Axes, middle: float, text: str, left: float = 0, **style: Any) -> None:
    axes.text(left, middle, text, **{"size": _TEXT_SIZE, "va": "center_baseline", **style})


def _box(axes: Axes, left: float, width: float, middle: float, height: float, **style: Any) -> None:
    look: dict[str, Any] = {"edgecolor": "0.2", "linewidth": 0.5, **style}
    axes.add_artist(Rectangle((left, middle - height / 2), width, height, **look))
