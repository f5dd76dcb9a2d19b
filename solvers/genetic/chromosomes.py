"""Chromosomes as a user's operator sees them, as lists of orders, and the check of its children."""

import struct
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from numbers import Integral
from reprlib import repr as brief
from typing import Any

import numpy as np

from ...model import Cut, Instance
from ...model.numbers import show
from ...model.text import for_display, listed
from ...model.verifier import length_needed
from ..kernels.jit import Ints, kernel_without_allocation, unchecked
from .groups import all_fit, as_lists, groups_width, write_starts, zeros

_MOST_NAMED = 5


class Chromosomes:
    """Turns a GA's genes into lists and back. The two never share memory.

    A ``grouped`` chromosome is laid out as in `groups`, and any other is a sequence of pieces.
    Gene g is a piece of the order ``order_of[g]``, or without that of the order g.
    """

    def __init__(self, instance: Instance, grouped: bool, order_of: Ints | None) -> None:
        problem = instance.problem
        self._instance, self._grouped, self._order_of = instance, grouped, order_of
        self._pieces = struct.Struct(f"{problem.pieces}q")
        self._first_piece = problem.pieces + 2 if grouped else 0
        self._genes = zeros(groups_width(problem.pieces) if grouped else problem.pieces)
        sizes, demands = np.array([problem.sizes, problem.demands], np.int64)
        counts = zeros(len(demands))
        self._limits = demands, counts, sizes, problem.largest_capacity, problem.piece_limit

    def read(self, genes: Ints) -> list[Any]:
        """The chromosome as a list of orders, or as a list of such lists."""
        if self._order_of is not None:
            genes = genes.copy()
            genes[self._first_piece :] = self._order_of[genes[self._first_piece :]]
        return as_lists(genes) if self._grouped else list(genes.tolist())

    def write(self, child: Any, parent: Ints) -> Ints | None:
        """The genes of an operator's answer until the next call, or None if it is no chromosome.

        Empty groups are dropped. Equal pieces get their genes in the sequence of ``parent``.
        """
        genes, start = self._genes, self._first_piece
        try:
            if self._grouped:
                groups = list(filter(len, child))
                self._pieces.pack_into(genes.data, 8 * start, *chain.from_iterable(groups))
                write_starts(genes, groups)
            else:
                self._pieces.pack_into(genes.data, 0, *child)
        except (TypeError, struct.error):
            return None
        if not unchecked(_is_valid)(genes, start, *self._limits):
            return None
        if self._order_of is not None:
            pieces, inherited = genes[start:], parent[start:]
            by_order = np.argsort(self._order_of[inherited], kind="stable")
            pieces[np.argsort(pieces, kind="stable")] = inherited[by_order]
        return genes

    @for_display
    def fault(self, child: Any) -> str:
        """What is wrong with an answer that `write` refused, to follow its operator's name."""
        return _fault(self._instance, child, self._grouped)


@kernel_without_allocation
def _is_valid(
    genes: Ints, start: int, demands: Ints, counts: Ints, sizes: Ints, capacity: int, limit: int
) -> bool:
    """Judge the genes alone, whatever the answer said of itself. Its pieces begin at ``start``."""
    for order in range(len(demands)):
        counts[order] = 0
    # There are as many pieces as were ordered, so none is lost unless another is repeated.
    for order in genes[start:]:
        if order < 0 or order >= len(demands) or counts[order] == demands[order]:
            return False
        counts[order] += 1
    if start == 0:
        return True
    if genes[0] > start - 2 or genes[genes[0] + 1] != len(genes):
        return False
    return all_fit(genes, sizes, capacity, limit)


def _fault(instance: Instance, child: Any, grouped: bool) -> str:
    groups = child if grouped else [child]
    container = "list of groups, each a list" if grouped else "flat list"
    shape = f"a {container} of indices into instance.items"
    if not _is_list(child) or not all(map(_is_list, groups)):
        return f"returned {brief(child)}, not {shape}"
    pieces = list(chain.from_iterable(groups))
    items = instance.items
    for piece in pieces:
        if not isinstance(piece, Integral):
            return f"returned {brief(child)}, not {shape}: it holds {brief(piece)}"
        if not 0 <= int(piece) < len(items):
            return f"returned the index {piece}, but the items are 0 to {len(items) - 1}"
    found = Counter(map(int, pieces))
    ordered = Counter(dict(enumerate(instance.problem.demands)))
    faults = []
    for verb, wrong in ("lost", ordered - found), ("repeated", found - ordered):
        if wrong:
            names = [f"{count} × {items[order]} (item {order})" for order, count in wrong.items()]
            faults.append(f"{verb} {listed(names, _MOST_NAMED)}")
    return ", and ".join(faults) or _overfilled(instance, groups)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _overfilled(instance: Instance, groups: Sequence[Sequence[int]]) -> str:
    counts = list(map(len, groups))
    if (most := max(counts)) > instance.problem.piece_limit:
        limit = instance.max_pieces
        return f"put {most} pieces in group {counts.index(most)}, but the limit is {limit}"
    needs = [length_needed(instance, Cut.of(0, list(group))) for group in groups]
    worst = needs.index(max(needs))
    longest = max(instance.stocks[stock].length for stock in instance.problem.available_stocks)
    if needs[worst] <= longest:
        return "returned a child that changed as it was read"
    losses = " with kerf and trim" if instance.kerf or instance.trim else ""
    return (
        f"overfilled group {worst}, {brief(list(map(int, groups[worst])))}: it needs "
        f"{show(needs[worst])}{losses}, and the longest stock is {show(longest)}"
    )
