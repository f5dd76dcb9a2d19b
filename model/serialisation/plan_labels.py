"""Which order each piece of a plan belongs to, where its label does not say it in full.

A cut list's mark goes before the name, as in ``P1 Rail``. A saved plan may have the name alone,
the mark alone or no label at all, and then one label can stand for several orders.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ..instance import Instance
from ..numbers import Number
from ..plan import Cut


class Piece(NamedTuple):
    """A piece as a plan names it. The label is empty if it has none."""

    length: Number
    label: str


class LabelledCut(NamedTuple):
    """A cut whose pieces have not yet been given to orders."""

    stock: int
    pieces: Counter[Piece]
    repeat: int


def possible_orders(instance: Instance, cuts: Sequence[LabelledCut]) -> dict[Piece, list[int]]:
    """The orders that each piece could belong to, with any that has its very label first.

    An order goes to the longest of the plan's labels that its own ends with, in whole words. So
    ``P2 Top Rail`` goes to ``Rail`` only if no piece of that length says ``Top Rail``. After
    those comes a label that its own starts with.
    """
    used = {piece for cut in cuts for piece in cut.pieces}
    claimed: dict[Piece, list[int]] = defaultdict(list)
    fitting: dict[Piece, list[int]] = defaultdict(list)
    for order, item in enumerate(instance.items):
        parts = (Piece(item.length, part) for part in dict.fromkeys(_parts_of(item.label)))
        for rank, piece in enumerate(filter(used.__contains__, parts)):
            fitting[piece].append(order)
            if rank == 0:
                place = 0 if piece.label == item.label else len(claimed[piece])
                claimed[piece].insert(place, order)
    # A plan may also call one order by two labels, if the shorter can mean no other.
    return {piece: orders for piece, orders in fitting.items() if len(orders) == 1} | claimed


def _parts_of(label: str) -> Iterator[str]:
    """The label's endings and then its beginnings, longest first, and lastly no label."""
    words = label.split(" ")
    yield from (" ".join(words[first:]) for first in range(len(words)))
    yield from (" ".join(words[:end]) for end in reversed(range(len(words))))


def served_in_turn(
    instance: Instance, cuts: Sequence[LabelledCut], possible: Mapping[Piece, Sequence[int]]
) -> list[list[Cut]]:
    """Each cut's parts, when a piece goes to the first of its orders that still lacks one."""
    made: Counter[Piece] = Counter()
    for cut in cuts:
        for piece, count in cut.pieces.items():
            made[piece] += count * cut.repeat
    queues = {piece: _shares(instance, possible[piece], total) for piece, total in made.items()}
    return [list(_parts(cut, queues)) for cut in cuts]


def _shares(instance: Instance, orders: Sequence[int], total: int) -> deque[tuple[int, int]]:
    """(order, pieces) pairs. The last order takes all that is left, for the verifier to judge."""
    spare = max(total - sum(instance.items[order].demand for order in orders), 0)
    shares: deque[tuple[int, int]] = deque()
    for order in orders[:-1]:
        item = instance.items[order]
        most = item.allowance(instance.surplus)
        surplus = spare if most is None else min(spare, most)
        shares.append((order, item.demand + surplus))
        spare -= surplus
    shares.append((orders[-1], total))
    return shares


def _parts(cut: LabelledCut, queues: Mapping[Piece, deque[tuple[int, int]]]) -> Iterator[Cut]:
    """The cut, split wherever an order is finished. No step is made for each repeat."""
    left = cut.repeat
    while left:
        alike = (queues[piece][0][1] // count for piece, count in cut.pieces.items())
        repeat = max(min([left, *alike]), 1)
        counts: Counter[int] = Counter()
        for piece, needed in cut.pieces.items():
            while needed:
                order, share = queues[piece].popleft()
                taken = min(needed, share)
                counts[order] += taken
                needed -= taken
                if share > taken * repeat:
                    queues[piece].appendleft((order, share - taken * repeat))
        yield Cut.of(cut.stock, counts, repeat)
        left -= repeat
