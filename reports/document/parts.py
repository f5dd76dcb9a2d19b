"""The sections of a report, and the paragraphs and figures that stand beside its tables."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import TYPE_CHECKING, TypeVar

from .table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure as Canvas

TITLE = "Cutting stock benchmark"
COLUMN_WIDTH = 3.4
"""Inches: one column of a two-column journal."""

B = TypeVar("B")


@dataclass(frozen=True)
class Figure:
    """A figure that is drawn only when it is saved. ``name`` is the stem of its files."""

    name: str
    caption: str
    draw: Callable[["Canvas"], None]
    """Draws on an empty matplotlib figure, with the project's style in force. It may resize it."""
    size: tuple[float, float] = (COLUMN_WIDTH, 2.5)


class Source(str):
    """A paragraph that is an entry of the list of references."""

    key: str
    label: str
    """As the text cites it: ``Falkenauer, 1996``."""

    def __new__(cls, key: str, label: str, text: str) -> "Source":
        source = super().__new__(cls, text)
        source.key, source.label = key, label
        return source


Prose = list[str | Sequence[Source]]
"""Pieces of text, and between them the sources that are cited after the word before."""


class Cited(str):
    """A paragraph with citations. It reads as author and year, and LaTeX cites the keys."""

    parts: Prose

    def __new__(cls, *parts: str | Sequence[Source]) -> "Cited":
        kept: Prose = [
            p if isinstance(p, str) else sorted(p, key=attrgetter("label")) for p in parts if p
        ]
        texts = (p if isinstance(p, str) else f" ({'; '.join(s.label for s in p)})" for p in kept)
        cited = super().__new__(cls, "".join(texts))
        cited.parts = kept
        return cited


Block = str | Table | Figure
"""A string is a paragraph of plain text."""


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    method: Cited | None = None
    """What the methods paragraph says of the statistics that this section really holds."""


def blocks_of(sections: Iterable[Section], kind: type[B]) -> Iterator[B]:
    """All the tables, or all the figures, in order."""
    return (block for section in sections for block in section.blocks if isinstance(block, kind))


def joined(*sentences: str) -> str:
    """The sentences as one text. Any of them may be empty."""
    return " ".join(filter(None, sentences))


def slug(text: str) -> str:
    """Lower-case ASCII letters, digits and hyphens: safe as a file's name and as a LaTeX label."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    return "-".join(re.findall(r"[a-z0-9]+", letters))[:60].rstrip("-")
