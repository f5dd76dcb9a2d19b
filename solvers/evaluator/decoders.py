"""From numbered pieces to groups and their scores, by the kernels of the paper's GAs.

With several stock lengths, a group is cut from the shortest that holds it. Until then it has the
room of the longest, except under `PAPER`, where it has that of the shortest for its first piece.
"""

from ..genetic.groups import all_fit, append_bins, clear, copy
from ..genetic.hinterding_khan.arrays import ProblemArrays, Workspace
from ..genetic.hinterding_khan.encoding import first_fit, next_fit
from ..genetic.hinterding_khan.fitness import fitness, stacks_and_length
from ..genetic.hinterding_khan.parameters import GaSettings
from ..kernels.jit import Ints, kernel_without_allocation

FIRST_FIT, NEXT_FIT, BEST_FIT, PAPER, GIVEN_GROUPS = range(5)
DECODERS = {"first-fit": FIRST_FIT, "next-fit": NEXT_FIT, "best-fit": BEST_FIT, "paper": PAPER}
FAULTY = -1


@kernel_without_allocation
def evaluate(
    decoder: int,
    groups: Ints,
    numbers: Ints,
    problem: ProblemArrays,
    settings: GaSettings,
    work: Workspace,
) -> tuple[float, int, int]:
    """Write the numbered pieces' groups, and give their fitness, stacks and length of stock.

    Under `GIVEN_GROUPS`, ``groups`` already says where each group starts.
    The length is `FAULTY` if the numbers are no permutation, or a given group cannot be cut.
    """
    pieces = work.loose
    if not _list_orders(numbers, problem.order_of, pieces, work.picks):
        return 0.0, 0, FAULTY
    if decoder == GIVEN_GROUPS:
        copy(groups[groups[1] :], pieces)
        if not all_fit(groups, problem.sizes, problem.capacities[-1], problem.piece_limit):
            return 0.0, 0, FAULTY
    else:
        clear(groups)
        if decoder == NEXT_FIT:
            next_fit(groups, pieces, problem, work.bins)
        elif decoder == BEST_FIT:
            _best_fit(groups, pieces, problem, work)
        else:
            shortest = 0 if decoder == PAPER else len(problem.capacities) - 1
            first_fit(groups, pieces, problem, problem.capacities[shortest:], False, work)
    stacks, length = stacks_and_length(groups, problem, work.left)
    return fitness(groups, problem, settings, work.left), stacks, length


@kernel_without_allocation
def _list_orders(numbers: Ints, order_of: Ints, orders: Ints, seen: Ints) -> bool:
    """Write the order of each numbered piece, and say whether every piece occurs once."""
    for number in range(len(numbers)):
        seen[number] = False
    for place, number in enumerate(numbers):
        if not 0 <= number < len(numbers) or seen[number]:
            return False
        seen[number] = True
        orders[place] = order_of[number]
    return True


@kernel_without_allocation
def _best_fit(groups: Ints, pieces: Ints, problem: ProblemArrays, work: Workspace) -> None:
    """Append new groups, putting each piece in the fullest that has room, the first among equals.

    Only the groups that can take another piece are searched. They are kept sorted by their room.
    """
    rooms, ranked = work.left, work.picks
    smallest = problem.capacities[-1]
    for size in problem.sizes:
        smallest = min(smallest, size)
    opened = usable = 0
    for index in range(len(pieces)):
        size = problem.sizes[pieces[index]]
        rank = usable
        while rank > 0 and rooms[ranked[rank - 1]] >= size:
            rank -= 1
        if rank < usable:
            group = ranked[rank]
        else:
            group, opened, usable = opened, opened + 1, usable + 1
            rooms[group], work.held[group] = problem.capacities[-1], 0
        work.bins[index] = group
        work.held[group] += 1
        rooms[group] -= size
        if rooms[group] >= smallest and work.held[group] < problem.piece_limit:
            _move_down(ranked, rank, group, rooms)
        else:
            usable -= 1
            for place in range(rank, usable):
                ranked[place] = ranked[place + 1]
    append_bins(groups, pieces, work.bins, opened)


@kernel_without_allocation
def _move_down(ranked: Ints, rank: int, group: int, rooms: Ints) -> None:
    """Move a group whose room has shrunk from this rank to its place, by room and then number."""
    while rank > 0 and (rooms[ranked[rank - 1]], ranked[rank - 1]) > (rooms[group], group):
        ranked[rank] = ranked[rank - 1]
        rank -= 1
    ranked[rank] = group
