"""The diversity of a population, defined on which pieces share a stock and not on their encoding.

The distance between two plans is the share of the pieces that are cut in a pattern which the other
plan lacks, or has fewer times. Pieces of one order are alike, and sequence does not count.
Diversity is the mean distance between two members.

Comparing all pairs would take longer than a generation. So members are drawn at random, and each is
compared with the one before it, which estimates that mean without bias.
"""

from typing import NamedTuple

import numpy as np

from ..kernels.jit import Ints, Words, kernel_without_allocation
from ..kernels.rng import below, new_rng
from .groups import places, zeros

MOST_PAIRS = 100

_HASH_SEED = 2015


class Sample(NamedTuple):
    """The patterns of the last two plans drawn, in two hash tables that take turns."""

    words: Words
    """A random word for each gene. A pattern's key is the sum of its pieces' words."""
    keys: Words
    copies: Ints
    """How often the plan has the pattern whose key is in the same place. Zero is a free place."""
    drawn: Ints
    """The members to compare, each with the one before it."""
    rng: Words
    """Apart from the GA's, so that measuring changes no run."""


def new_sample(order_of: Ints, pieces: int, seed: int) -> Sample:
    """Room to compare plans of this many pieces, where gene g is a piece of ``order_of[g]``."""
    words = np.random.PCG64(_HASH_SEED).random_raw(order_of.max() + 1)
    shape = 2, 1 << (2 * pieces).bit_length()
    keys, copies = np.zeros(shape, np.uint64), zeros(*shape)
    return Sample(words[order_of], keys, copies, zeros(MOST_PAIRS + 1), new_rng(seed + 1))


@kernel_without_allocation
def draw_members(sample: Sample, pairs: int, members: int) -> None:
    """Draw enough members for this many pairs, and none twice in a row."""
    drawn = sample.drawn
    drawn[0] = below(sample.rng, members)
    for pair in range(pairs):
        drawn[pair + 1] = (drawn[pair] + 1 + below(sample.rng, members - 1)) % members


@kernel_without_allocation
def distance_from_last(sample: Sample, groups: Ints, drawn: int) -> float:
    """Take in a plan that follows ``drawn`` others, and give its distance from the last, or 0."""
    keys, copies = sample.keys[drawn % 2], sample.copies[drawn % 2]
    last_keys, last_copies = sample.keys[1 - drawn % 2], sample.copies[1 - drawn % 2]
    for place in range(len(copies)):
        copies[place] = 0
    pieces = apart = 0
    for group in range(groups[0]):
        key = np.uint64(0)
        for place in places(groups, group):
            key += sample.words[groups[place]]
        place = _find(keys, copies, key)
        keys[place] = key
        copies[place] += 1
        count = groups[group + 2] - groups[group + 1]
        pieces += count
        apart += count * (copies[place] > last_copies[_find(last_keys, last_copies, key)])
    return apart / pieces if drawn else 0.0


@kernel_without_allocation
def _find(keys: Words, copies: Ints, key: np.uint64) -> int:
    """The place of a key, or else the free place for it, by linear probing."""
    mask = len(keys) - 1
    place = np.int64(key >> np.uint64(32)) & mask
    while copies[place] and keys[place] != key:
        place = (place + 1) & mask
    return int(place)
