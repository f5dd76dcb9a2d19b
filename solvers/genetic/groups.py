"""A sequence of groups in one array: the chromosome of every grouping GA.

A group is the pieces cut from one stock. For p pieces in n groups the array has 2p + 2 entries:

    [0]            n
    [1 : n + 2]    the index at which each group starts, then the one at which the last ends
    [p + 2 :]      the pieces, group after group
"""

import struct
from collections.abc import Iterable, Sized
from itertools import accumulate, pairwise

import numpy as np

from ...model.plan import Pieces
from ..kernels.jit import Ints, kernel_without_allocation


def zeros(*shape: int) -> Ints:
    return np.zeros(shape, np.int64)


def groups_width(pieces: int) -> int:
    return 2 * pieces + 2


def as_lists(groups: Ints) -> list[list[int]]:
    values: list[int] = groups.tolist()
    return [values[values[group + 1] : values[group + 2]] for group in range(values[0])]


def write_starts(groups: Ints, lists: Iterable[Sized]) -> None:
    """Write the number and the starts of groups as long as these lists, skipping empty ones."""
    starts = list(accumulate(filter(None, map(len, lists)), initial=len(groups) // 2 + 1))
    struct.pack_into(f"{len(starts) + 1}q", groups.data, 0, len(starts) - 1, *starts)


def pieces_of(groups: Ints) -> Ints:
    """A view of all the pieces, group after group."""
    return groups[len(groups) // 2 + 1 :]


def group_starts(groups: Ints) -> Ints:
    """Where each group starts in `pieces_of`, and then where the last ends."""
    starts: Ints = groups[1 : groups[0] + 2] - groups[1]
    return starts


def counted_pieces(orders: Ints, starts: Ints) -> list[Pieces]:
    """Each group's pieces as a `Cut` lists them, from each piece's order and `group_starts`."""
    span = int(orders.max()) + 1
    offsets = span * np.arange(len(starts))
    keys, counts = np.unique(orders + offsets[:-1].repeat(np.diff(starts)), return_counts=True)
    pairs = tuple(zip((keys % span).tolist(), counts.tolist(), strict=True))
    return [pairs[start:end] for start, end in pairwise(keys.searchsorted(offsets).tolist())]


@kernel_without_allocation
def clear(groups: Ints) -> None:
    groups[0] = 0
    groups[1] = len(groups) // 2 + 1


@kernel_without_allocation
def places(groups: Ints, group: int) -> range:
    """The indices of one group's pieces."""
    return range(groups[group + 1], groups[group + 2])


@kernel_without_allocation
def all_fit(groups: Ints, sizes: Ints, capacity: int, piece_limit: int) -> bool:
    """Whether each group has from one piece up to the limit, and is within the capacity."""
    for group in range(groups[0]):
        if not 0 < groups[group + 2] - groups[group + 1] <= piece_limit:
            return False
        load = 0
        for place in places(groups, group):
            load += sizes[groups[place]]
            if load > capacity:
                return False
    return True


@kernel_without_allocation
def append_group(target: Ints, source: Ints, group: int) -> None:
    end = target[target[0] + 1]
    for place in places(source, group):
        target[end] = source[place]
        end += 1
    target[0] += 1
    target[target[0] + 1] = end


@kernel_without_allocation
def append_bins(groups: Ints, pieces: Ints, bins: Ints, bin_count: int) -> None:
    """Add a group for each bin, given the bin of each piece. This is a counting sort."""
    ends = groups[groups[0] + 2 :]
    for bin_ in range(bin_count):
        ends[bin_] = 0
    for index in range(len(pieces)):
        ends[bins[index]] += 1
    start = groups[groups[0] + 1]
    for bin_ in range(bin_count):
        start, ends[bin_] = start + ends[bin_], start
    for index in range(len(pieces)):
        groups[ends[bins[index]]] = pieces[index]
        ends[bins[index]] += 1
    groups[0] += bin_count


@kernel_without_allocation
def copy(target: Ints, source: Ints) -> None:
    # A slice assignment would take seconds to compile.
    for index in range(len(source)):
        target[index] = source[index]
