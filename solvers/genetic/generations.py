"""What happened inside a run: a row of statistics at the end of a generation.

The engines keep it in compiled code. When the rows are full every second one is dropped, and they
are then written half as often. Counts are cumulative, so none is lost by that.
"""

import math
from typing import NamedTuple

import numpy as np

from ..core.protocol import GA_COLUMNS, Generations
from ..kernels.jit import Floats, Ints, kernel_without_allocation
from .diversity import MOST_PAIRS, Sample, draw_members, new_sample
from .groups import zeros

_EVALUATIONS = GA_COLUMNS.index("evaluations")
_FIRST_COUNT = GA_COLUMNS.index("mutation_children")

MOST_ROWS = 128
_FIRST_STRIDE = 1
_FEWEST_PAIRS = 2

GENERATION, SETTLED, _ROWS, _STRIDE = range(4)
"""The places of ``Record.counts``."""


class Record(NamedTuple):
    """A run's statistics so far."""

    rows: Floats
    children: Ints
    """By the number of parents: the children, those that improved, and those that survived."""
    fates: Ints
    """Whether each recent child improved, and whether it survived. Child n is in row n % len."""
    counts: Ints
    """The generation, the children whose fate is settled, the rows, and the generations per row."""
    sample: Sample
    evaluations_per_pair: int
    """Diversity rests on one pair of members for this many evaluations, which bounds its cost."""


def new_record(
    order_of: Ints, pieces: int, members: int, evaluations_per_pair: int, seed: int
) -> Record:
    """An empty record, for a GA whose gene g is a piece of the order ``order_of[g]``."""
    counts = zeros(4)
    counts[_STRIDE] = _FIRST_STRIDE
    rows, sample = np.zeros((MOST_ROWS, len(GA_COLUMNS))), new_sample(order_of, pieces, seed)
    return Record(rows, zeros(3, 3), zeros(members, 2), counts, sample, evaluations_per_pair)


def as_columns(record: Record) -> Generations:
    """The rows written so far."""
    return dict(zip(GA_COLUMNS, record.rows[: record.counts[_ROWS]].T.tolist(), strict=True))


@kernel_without_allocation
def settle_child(record: Record, parents: int, improved: bool, survived: bool) -> None:
    """Count the next child: whether it is fitter than its parents, and whether it is a member."""
    record.children[parents, 0] += 1
    record.children[parents, 1] += improved
    record.children[parents, 2] += survived
    row = record.counts[SETTLED] % len(record.fates)
    record.fates[row, 0], record.fates[row, 1] = improved, survived
    record.counts[SETTLED] += 1


@kernel_without_allocation
def end_generation(record: Record) -> bool:
    """Count a generation, and say whether a row is due for it."""
    counts = record.counts
    counts[GENERATION] += 1
    return bool((counts[GENERATION] - 1) % counts[_STRIDE] == 0)


@kernel_without_allocation
def draw_pairs(record: Record, evaluations: int, members: int) -> int:
    """Draw the pairs of members that the next row's diversity rests on, and give their number."""
    written = record.counts[_ROWS]
    since = evaluations - (int(record.rows[written - 1, _EVALUATIONS]) if written else 0)
    pairs = min(max(since // record.evaluations_per_pair, _FEWEST_PAIRS), MOST_PAIRS)
    draw_members(record.sample, pairs, members)
    return pairs


@kernel_without_allocation
def write_row(
    record: Record, evaluations: int, fitness: Floats, members: Ints, diversity: float
) -> None:
    """Add the row of the generation that has just ended. ``members`` index ``fitness``."""
    counts = record.counts
    if counts[_ROWS] == MOST_ROWS:
        _drop_every_second_row(record)
    best, total = -math.inf, 0.0
    for member in members:
        best = max(best, fitness[member])
        total += fitness[member]
    row = record.rows[counts[_ROWS]]
    row[0], row[1] = counts[GENERATION] - 1, evaluations
    row[2], row[3], row[4] = best, total / len(members), diversity
    for count in range(6):
        row[_FIRST_COUNT + count] = record.children[1 + count // 3, count % 3]
    counts[_ROWS] += 1


@kernel_without_allocation
def _drop_every_second_row(record: Record) -> None:
    for row in range(MOST_ROWS // 2):
        for column in range(record.rows.shape[1]):
            record.rows[row, column] = record.rows[2 * row, column]
    record.counts[_ROWS] = MOST_ROWS // 2
    record.counts[_STRIDE] *= 2
