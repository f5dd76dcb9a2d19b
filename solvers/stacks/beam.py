"""A beam search that builds a plan in cutting sequence, and so never passes the limit.

A state is what is left to cut. A step cuts one pattern some number of times. States that have used
about the same length of stock share a layer, which keeps those of least rank: the cost so far plus
the value of the pieces left. Patterns are sampled: a random head that continues an open order, and
then the order that best fills the rest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model import Cut
from ..core.budget import Budget
from ..kernels.jit import Floats, Ints, Words, kernel_without_allocation
from ..kernels.rng import below, uniform

_CHUNK = 1_000_000
_WINDOW = 128
_CELLS = 20_000_000


class BeamTask(NamedTuple):
    """What is to be cut. With nothing open, the first order that is left goes next."""

    sizes: Ints
    demands: Ints
    """In the whole plan: an order is open while some but not all of its demand is left."""
    values: Floats
    capacities: Ints
    costs: Floats
    """The last stock is a spare that holds any piece and never runs out."""
    prices: Floats
    """The costs that rank a state, which are higher for a stock in short supply."""
    keys: Ints
    """A random number for each order and stock. A state's hash is linear in what it has left."""
    limit: int
    piece_limit: int
    after_only: bool
    """The measure is ``max_open``: an order takes no place in the cut that finishes it."""
    open_cost: float
    """Added to a rank for each open order."""
    trials: int
    layer_length: float
    layers: int
    """Layers that stand for a length of stock. Past them, each step takes one more."""


# A node's links: the node before it, and the step between them.
_PARENT, _STOCK, _REPEAT = range(3)
# A node's sums.
_COST, _LENGTH = range(2)


class _Beam(NamedTuple):
    """The nodes. Layer t has those from t × width on, and the last is the best finished plan."""

    left: NDArray[np.int32]
    """For each node, the demand left of each order and then the supply left of each stock."""
    links: Ints
    sums: Floats
    ranks: Floats
    hashes: Ints
    filled: Ints
    worst: Ints
    """For each layer, its node of highest rank."""
    width: int


class _SampledPattern(NamedTuple):
    """The pattern being sampled, and the orders that it may draw on."""

    take: Ints
    members: Ints
    orders: Ints
    """Those with demand left: the open ones first."""
    stocks: Ints


def widest(task: BeamTask) -> int:
    """The greatest width that fits in memory."""
    return max(1, _CELLS // (_depth(task) * (len(task.keys) + 14)))


def _depth(task: BeamTask) -> int:
    return task.layers + 4 * len(task.sizes) + 64


def search(task: BeamTask, left: Ints, width: int, rng: Words, budget: Budget) -> list[Cut] | None:
    """The cheapest way found to cut the demand that is left, from the supply that is left."""
    orders, nodes = len(task.sizes), _depth(task) * width + 1
    beam = _Beam(
        np.empty((nodes, len(left)), np.int32),
        np.empty((nodes, 3), np.int64),
        np.empty((nodes, 2)),
        np.empty(nodes),
        np.empty(nodes, np.int64),
        np.zeros(_depth(task), np.int64),
        np.zeros(_depth(task), np.int64),
        width,
    )
    beam.left[0], beam.sums[0], beam.ranks[0], beam.hashes[0], beam.filled[0] = left, 0, 0, 0, 1
    beam.ranks[-1] = beam.sums[-1, _COST] = np.inf
    sample = _SampledPattern(*np.zeros((len(_SampledPattern._fields), len(left)), np.int64))
    node = 0
    while node < nodes - 1:
        if budget.exhausted():
            return None
        node, work = _advance(task, beam, sample, node, rng)
        budget.spend(work)
    if beam.ranks[-1] == np.inf:
        return None
    cuts = []
    while node:
        parent, stock, repeat = beam.links[node].tolist()
        counts = (beam.left[parent, :orders] - beam.left[node, :orders]) // repeat
        pieces = tuple([(order, int(counts[order])) for order in np.flatnonzero(counts).tolist()])
        cuts.append(Cut(stock, pieces, repeat))
        node = parent
    return cuts[::-1]


@kernel_without_allocation
def _advance(
    task: BeamTask, beam: _Beam, sample: _SampledPattern, node: int, rng: Words
) -> tuple[int, int]:
    """Expand nodes from this one on, for a chunk of work. Returns the next node and the work."""
    work, orders, end = 0, len(task.sizes), len(beam.ranks) - 1
    while node < end and work < _CHUNK:
        layer = node // beam.width
        if node - layer * beam.width >= beam.filled[layer]:
            node = (layer + 1) * beam.width
            continue
        if beam.sums[node, _COST] < beam.sums[end, _COST]:
            left = beam.left[node]
            opened = stocks = 0
            for order in range(orders):
                sample.orders[opened] = order
                opened += (left[order] > 0) & (left[order] < task.demands[order])
            active = opened
            for order in range(orders):
                sample.orders[active] = order
                active += left[order] == task.demands[order]
            for stock in range(len(task.costs)):
                sample.stocks[stocks] = stock
                stocks += left[orders + stock] > 0
            work += 4 * len(left)
            for trial in range(task.trials * (1 if beam.filled[layer] > 1 else 4)):
                # The first trial takes the spare, so that every state has a successor.
                stock = sample.stocks[below(rng, max(stocks - 1, 1)) if trial else stocks - 1]
                work += _sample(task, beam, sample, node, stock, opened, active, rng)
        node += 1
    return node, work


@kernel_without_allocation
def _sample(
    task: BeamTask,
    beam: _Beam,
    sample: _SampledPattern,
    node: int,
    stock: int,
    opened: int,
    active: int,
    rng: Words,
) -> int:
    """Grow one random head, offering each stage of it with its best tail. Returns the work."""
    left, take = beam.left[node], sample.take
    room, free, size, work = task.capacities[stock], task.limit - opened, 0, 8
    slots = task.piece_limit
    place = below(rng, opened if opened or node else active)
    for _ in range(2 + min(active, 2 * task.limit + 8)):
        order = sample.orders[place]
        count = _most(task, left[order], order, room, slots, free) if take[order] == 0 else 0
        if count:
            fresh = place >= opened
            if (free > 0 or not fresh) and uniform(rng) < 0.75:
                count = 1 + below(rng, count)
            free += (task.after_only and count == left[order]) - fresh
            room, slots = room - count * task.sizes[order], slots - count
            take[order], sample.members[size] = count, order
            size += 1

            tail, extra, scanned = _best_tail(
                task, left, sample, room, slots, free, opened, active, rng
            )
            sample.members[size] = tail
            members = size + (extra > 0 and take[tail] == 0)
            take[tail] += extra
            work += scanned + _offer_pattern(
                task, beam, sample, node, stock, members, opened, active, rng
            )
            take[tail] -= extra
            if not extra:
                break
        elif not size:
            break
        work += 4
        only_open = opened and (uniform(rng) < 0.6 or not (free > 0 or task.after_only))
        place = below(rng, opened if only_open else active)
    for member in range(size):
        take[sample.members[member]] = 0
    return work


@kernel_without_allocation
def _most(task: BeamTask, left: int, order: int, room: int, slots: int, free: int) -> int:
    """The most pieces of an order that can join the pattern."""
    size = task.sizes[order]
    if size > room:
        return 0
    count = min(left if left * size <= room else room // size, slots)
    if free <= 0 and left == task.demands[order]:
        return count if task.after_only and count == left else 0
    return count


@kernel_without_allocation
def _best_tail(
    task: BeamTask,
    left: NDArray[np.int32],
    sample: _SampledPattern,
    room: int,
    slots: int,
    free: int,
    opened: int,
    active: int,
    rng: Words,
) -> tuple[int, int, int]:
    """The most valuable order and count to add, of the open orders and a window of the others."""
    fresh = active - opened if free > 0 or task.after_only else 0
    window = min(fresh, _WINDOW, 1 + below(rng, 2 * fresh))
    start = below(rng, fresh)
    tail, extra, best = 0, 0, 0.0
    for place in range(opened + window):
        if place >= opened:
            place += start if place + start < active else start - fresh
        order = sample.orders[place]
        count = _most(task, left[order] - sample.take[order], order, room, slots, free)
        if count * task.values[order] > best:
            tail, extra, best = order, count, count * task.values[order]
    return tail, extra, opened + window


@kernel_without_allocation
def _offer_pattern(
    task: BeamTask,
    beam: _Beam,
    sample: _SampledPattern,
    node: int,
    stock: int,
    members: int,
    opened: int,
    active: int,
    rng: Words,
) -> int:
    """Offer the sample repeated as often as it can be, and some random number of times fewer."""
    left, supply = beam.left[node], len(task.sizes) + stock
    most: int = left[supply]
    during, value, key = opened, 0.0, task.keys[supply]
    for order in sample.members[:members]:
        most = min(most, left[order] // sample.take[order])
        during += left[order] == task.demands[order]
        value += sample.take[order] * task.values[order]
        key += sample.take[order] * task.keys[order]
    most = most if during <= task.limit else 1
    fewer = most - 1 - below(rng, min(most - 1, 2) if uniform(rng) < 0.5 else most - 1)
    work, end = 12 + 4 * members, len(beam.ranks) - 1
    for repeat in (most, fewer):
        if repeat < 1:
            break
        closed = 0
        for order in sample.members[:members]:
            closed += left[order] == repeat * sample.take[order]
        cost = beam.sums[node, _COST] + repeat * task.costs[stock]
        length = beam.sums[node, _LENGTH] + repeat * task.capacities[stock]
        layer = int(min(length / task.layer_length + 0.5, task.layers))
        if closed == active:
            # Of equally cheap plans, the one with the emptiest last stock is nearest to a better.
            rank = cost + 1e-4 * value
            child = end if rank < beam.ranks[end] else -1
        elif layer > node // beam.width or repeat == most:
            rank = beam.ranks[node] + repeat * (task.prices[stock] - value)
            rank += (during - opened - closed) * task.open_cost
            layer = max(layer, node // beam.width + 1)
            child, scanned = _admit(beam, layer, rank, beam.hashes[node] + repeat * key)
            work += scanned
        else:
            break
        if child < 0:
            continue
        for index in range(len(left)):
            beam.left[child, index] = left[index]
        for order in sample.members[:members]:
            beam.left[child, order] -= repeat * sample.take[order]
        beam.left[child, supply] -= repeat
        links, sums = beam.links[child], beam.sums[child]
        links[_PARENT], links[_STOCK], links[_REPEAT] = node, stock, repeat
        sums[_COST], sums[_LENGTH], beam.ranks[child] = cost, length, rank
        work += len(left) // 4
    return work


@kernel_without_allocation
def _admit(beam: _Beam, layer: int, rank: float, key: int) -> tuple[int, int]:
    """Claim a node of the layer for a state, or give -1. Also returns the work."""
    if layer >= len(beam.filled):
        return -1, 0
    first, filled = layer * beam.width, beam.filled[layer]
    if filled == beam.width and rank >= beam.ranks[beam.worst[layer]]:
        return -1, 0
    child = first + filled if filled < beam.width else beam.worst[layer]
    hashes, twin = beam.hashes[first : first + filled], -1
    for index in range(filled):
        twin = index if hashes[index] == key else twin
    if twin >= 0:
        child = first + twin
        if rank >= beam.ranks[child] - 1e-12:
            return -1, filled // 8
    elif filled < beam.width:
        beam.filled[layer] += 1
    beam.ranks[child], beam.hashes[child] = rank, key
    if beam.filled[layer] < beam.width:
        return child, filled // 8
    worst, highest = first, -np.inf
    for other in range(first, first + beam.width):
        if beam.ranks[other] > highest:
            worst, highest = other, beam.ranks[other]
    beam.worst[layer] = worst
    return child, filled // 2
