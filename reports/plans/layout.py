"""Where the pieces of a cut lie on its stock, and their colours in a cutting diagram."""

from typing import NamedTuple

from ...model import Cut, Instance

SHADES = ("#cfe3f3", "#f6c79f", "#8fd0b8", "#f3e3ee", "#9db8dc", "#f4efa8", "#dba7c4", "#dddddd")
"""Light enough for black text. Orders take them in turn, so the labels tell orders apart."""


def shade(number: int) -> str:
    return SHADES[number % len(SHADES)]


def pieces_in_order(instance: Instance, cut: Cut) -> list[tuple[int, int]]:
    """The cut's (order, count) pairs, longest first."""
    lengths = instance.problem.lengths
    return sorted(cut.pieces, key=lambda piece: -lengths[piece[0]])


class Span(NamedTuple):
    """Where the pieces of one order lie on a stock, in the user's units."""

    order: int
    pieces: int
    start: float
    pitch: float
    """A piece's length with its kerf."""


def spans(instance: Instance, cut: Cut) -> list[Span]:
    """Where each order of the cut lies: the longest first, after the trim."""
    found, start = [], float(instance.trim)
    for order, pieces in pieces_in_order(instance, cut):
        pitch = float(instance.items[order].length + instance.kerf)
        found.append(Span(order, pieces, start, pitch))
        start += pitch * pieces
    return found
