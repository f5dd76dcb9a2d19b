"""Local search for a packing of pieces into given stocks, compiled.

Pieces that have no place wait in a pool, and a move trades up to two pieces of one stock for up to
two of the pool, as in Buljubašić and Vasquez's CNS_BP. In place of their tabu list each size has a
weight. A move must lower the weight of the pool, and when none does, the sizes in the pool gain
weight. So the pieces that are hard to place push out the ones that are easy.

The last two stocks stay empty until the whole pool fits them. That keeps the pool varied, and
gathers the spare room in one place.
"""

from typing import NamedTuple

import numpy as np

from ...kernels.jit import Floats, Ints, Words, kernel_without_allocation
from ...kernels.rng import below, uniform
from ...packing.first_fit import NO_BIN, close_bin, fit, open_bin, reset

WINDOW = 12
"""Pairs are drawn from this many pieces of a stock, or of the pool, at a time."""
OFFERS = 1 + WINDOW * (WINDOW + 1) // 2
"""The most offers that the pool can make: nothing, a piece or a pair."""
_SPLIT_STEPS = 1000
_DECAY = 0.05


class Packing(NamedTuple):
    """The stocks and the pool. Stock b holds ``held[b, :pieces[b]]``, as indices of sizes."""

    sizes: Ints
    weights: Floats
    room: Ints
    pieces: Ints
    held: Ints
    pool: Ints
    waiting: Ints
    """One number: the pool is ``pool[:waiting[0]]``."""
    piece_limit: int
    place_weight: int
    """What a piece weighs beyond its size, for the place that it takes under a piece limit."""


class Offers(NamedTuple):
    """What the pool can give, rising in both size and weight. ``first`` and ``second`` are places
    in the pool, or −1. After those come its single pieces, for a stock with one place left."""

    size: Ints
    weight: Floats
    first: Ints
    second: Ints


def new_offers() -> Offers:
    size, first, second = np.zeros((3, OFFERS + WINDOW), np.int64)
    return Offers(size, np.zeros(OFFERS + WINDOW), first, second)


@kernel_without_allocation
def first_fit(packing: Packing, tree: Ints) -> None:
    """Move each piece of the pool, in order, to the first stock with room for it."""
    reset(tree, len(packing.room))
    for room in packing.room[:-2]:
        open_bin(tree, room)
    left = 0
    for place in range(packing.waiting[0]):
        piece = packing.pool[place]
        size = packing.sizes[piece]
        stock = fit(tree, size)
        if stock != NO_BIN:
            packing.held[stock, packing.pieces[stock]] = piece
            packing.pieces[stock] += 1
            packing.room[stock] -= size
            if packing.pieces[stock] == packing.piece_limit:
                close_bin(tree, stock)
        else:
            packing.pool[left] = piece
            left += 1
    packing.waiting[0] = left


@kernel_without_allocation
def _draw_window(rng: Words, pieces: Ints, count: int) -> int:
    """Bring a random window of the pieces to the front, and give its length."""
    if count <= WINDOW:
        return count
    for place in range(WINDOW):
        other = place + below(rng, count - place)
        pieces[place], pieces[other] = pieces[other], pieces[place]
    return WINDOW


@kernel_without_allocation
def _list_offers(packing: Packing, offers: Offers, rng: Words) -> int:
    """List the offers that no smaller offer outweighs, and count them."""
    pool, sizes, weights = packing.pool, packing.sizes, packing.weights
    offers.size[0], offers.weight[0], offers.first[0], offers.second[0] = 0, 0.0, -1, -1
    listed = 1
    for first in range(_draw_window(rng, pool, packing.waiting[0])):
        for second in range(-1, first):
            size, weight = sizes[pool[first]], weights[pool[first]]
            if second >= 0:
                size, weight = size + sizes[pool[second]], weight + weights[pool[second]]
            at = listed
            while offers.size[at - 1] > size:
                at -= 1
            if offers.weight[at - 1] >= weight:
                continue
            for k in range(listed, at, -1):
                offers.size[k], offers.weight[k] = offers.size[k - 1], offers.weight[k - 1]
                offers.first[k], offers.second[k] = offers.first[k - 1], offers.second[k - 1]
            offers.size[at], offers.weight[at] = size, weight
            offers.first[at], offers.second[at] = first, second
            listed += 1
    kept = 1
    for k in range(1, listed):
        if offers.weight[k] > offers.weight[kept - 1]:
            offers.size[kept], offers.weight[kept] = offers.size[k], offers.weight[k]
            offers.first[kept], offers.second[kept] = offers.first[k], offers.second[k]
            kept += 1
    for place in range(min(packing.waiting[0], WINDOW)):
        at = kept + place
        offers.size[at], offers.weight[at] = sizes[pool[place]], weights[pool[place]]
        offers.first[at], offers.second[at] = place, -1
    return kept


@kernel_without_allocation
def _best_trade(
    packing: Packing, offers: Offers, listed: int, stock: int, rng: Words
) -> tuple[int, int, int, int]:
    """The offer that gains most, or 0; the places of the pieces that leave; the trades tried."""
    held, sizes, weights = packing.held[stock], packing.sizes, packing.weights
    window = _draw_window(rng, held, packing.pieces[stock])
    heaviest = offers.weight[listed - 1]
    gain, best, out_first, out_second = heaviest * 1e-12, 0, -1, -1
    places = packing.piece_limit - packing.pieces[stock]
    for first in range(-1 if places else 0, window):
        room, weight = packing.room[stock], 0.0
        if first >= 0:
            room, weight = room + sizes[held[first]], weights[held[first]]
        if weight >= heaviest:
            continue
        for second in range(-1, max(first, 0)):
            freed, lost = room, weight
            if second >= 0:
                freed, lost = room + sizes[held[second]], weight + weights[held[second]]
            offer = 0
            if places + (first >= 0) + (second >= 0) > 1:
                for k in range(1, listed):
                    offer += offers.size[k] <= freed
            else:
                for k in range(listed, listed + min(packing.waiting[0], WINDOW)):
                    if offers.size[k] <= freed and offers.weight[k] > offers.weight[offer]:
                        offer = k
            if offers.weight[offer] - lost > gain:
                gain, best = offers.weight[offer] - lost, offer
                out_first, out_second = first, second
    return best, out_first, out_second, 1 + window * (window + 1) // 2


@kernel_without_allocation
def _take(pieces: Ints, count: int, place: int) -> int:
    """Take out the piece at a place, and fill the hole with the last."""
    piece: int = pieces[place]
    pieces[place] = pieces[count - 1]
    return piece


@kernel_without_allocation
def _trade(
    packing: Packing, stock: int, entering: tuple[int, int], leaving: tuple[int, int]
) -> None:
    """Make a trade. Each pair of places must fall, so that filling one hole leaves the other."""
    held, pool = packing.held[stock], packing.pool
    count, waiting = packing.pieces[stock], packing.waiting[0]
    for place in leaving:
        if place >= 0:
            pool[waiting] = _take(held, count, place)
            packing.room[stock] += packing.sizes[pool[waiting]]
            count, waiting = count - 1, waiting + 1
    for place in entering:
        if place >= 0:
            held[count] = _take(pool, waiting, place)
            packing.room[stock] -= packing.sizes[held[count]]
            count, waiting = count + 1, waiting - 1
    packing.pieces[stock], packing.waiting[0] = count, waiting


@kernel_without_allocation
def _reweigh(packing: Packing, shake: float, rng: Words) -> None:
    sizes, weights = packing.sizes, packing.weights
    for piece in range(len(sizes)):
        weights[piece] += (sizes[piece] + packing.place_weight - weights[piece]) * _DECAY
    for place in range(packing.waiting[0]):
        piece = packing.pool[place]
        weights[piece] += (sizes[piece] + packing.place_weight) * shake * uniform(rng) ** 4


@kernel_without_allocation
def _empty_pool(packing: Packing) -> int:
    """Split the pool between the last two stocks, if a short search finds how. Gives its steps."""
    pool, sizes, waiting = packing.pool, packing.sizes, packing.waiting[0]
    last = len(packing.room) - 1
    least = -packing.room[last - 1]
    for place in range(waiting):
        least += sizes[pool[place]]
    if least > packing.room[last] or waiting > 2 * packing.piece_limit:
        return 1
    chosen = packing.held[last]
    depth = place = load = steps = 0
    while steps < _SPLIT_STEPS:
        if load >= least and waiting - depth <= packing.piece_limit:
            for k in range(depth - 1, -1, -1):
                chosen[k] = _take(pool, waiting, chosen[k])
                waiting -= 1
            for place in range(waiting):
                packing.held[last - 1, place] = pool[place]
            packing.pieces[last], packing.pieces[last - 1], packing.waiting[0] = depth, waiting, 0
            break
        if place == waiting:
            if depth <= (packing.room[last] == packing.room[last - 1]):
                break
            depth -= 1
            place = chosen[depth]
            load -= sizes[pool[place]]
        elif load + sizes[pool[place]] <= packing.room[last] and depth < packing.piece_limit:
            chosen[depth] = place
            depth, load = depth + 1, load + sizes[pool[place]]
        place, steps = place + 1, steps + 1
    return steps // 2


@kernel_without_allocation
def improve(packing: Packing, offers: Offers, rng: Words, shake: float, trades: int) -> int:
    """Search until the pool is empty or this many trades are tried. Gives the number tried.

    ``shake`` is the most weight that a piece gains at once, as a fraction of its size.
    """
    stocks = len(packing.room) - 2
    tried = _empty_pool(packing)
    while packing.waiting[0] and tried < trades and stocks:
        listed = _list_offers(packing, offers, rng)
        stock, offer = below(rng, stocks), 0
        tried += 8 * listed
        for _ in range(stocks):
            stock = stock + 1 if stock + 1 < stocks else 0
            offer, first, second, work = _best_trade(packing, offers, listed, stock, rng)
            tried += work
            if offer:
                _trade(packing, stock, (offers.first[offer], offers.second[offer]), (first, second))
                tried += _empty_pool(packing)
                break
        if not offer:
            _reweigh(packing, shake, rng)
    return tried
