"""The problem and the working memory of a run, as arrays."""

from typing import NamedTuple

import numpy as np

from ....model import Problem
from ...kernels.jit import Ints, Words
from ...kernels.rng import new_rng
from ...packing.first_fit import new_tree
from ..groups import zeros

NO_SLOT = -1
"""In place of a slot of the population: a missing parent, or a child that was discarded."""


class ProblemArrays(NamedTuple):
    """What is to be cut, and from what. A piece is the index of its order."""

    sizes: Ints
    lengths: Ints
    demands: Ints
    order_of: Ints
    """The order of each piece, with the pieces numbered order by order."""
    capacities: Ints
    """Of the different stock lengths, shortest first."""
    stock_lengths: Ints
    piece_limit: int


class Workspace(NamedTuple):
    """Scratch arrays. None carries anything from one child to the next, except ``rng``."""

    rng: Words
    loose: Ints
    """Pieces that wait to be grouped."""
    bins: Ints
    """The new group of each loose piece."""
    tree: Ints
    """First fit's tree of free room."""
    left: Ints
    """A count for each order or allele."""
    picks: Ints
    """A value for each gene."""
    held: Ints
    """The number of pieces in each new group."""


def distinct_stocks(problem: Problem) -> Ints:
    """The first stock of each length, shortest first."""
    return np.unique(problem.stock_lengths, return_index=True)[1]


def problem_arrays(problem: Problem) -> ProblemArrays:
    sizes, lengths, demands = np.array([problem.sizes, problem.lengths, problem.demands], np.int64)
    order_of = np.repeat(np.arange(len(demands), dtype=np.int64), demands)
    stocks = np.array([problem.capacities, problem.stock_lengths], np.int64)
    capacities, stock_lengths = stocks.take(distinct_stocks(problem), axis=1)
    return ProblemArrays(
        sizes, lengths, demands, order_of, capacities, stock_lengths, problem.piece_limit
    )


def new_workspace(pieces: int, seed: int) -> Workspace:
    loose, bins, left, picks, held = zeros(5, pieces)
    return Workspace(new_rng(seed), loose, bins, new_tree(pieces), left, picks, held)
