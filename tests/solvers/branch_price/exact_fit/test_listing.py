import random
from itertools import combinations

import numpy as np

from cutbench.solvers.branch_price.exact_fit.listing import SinglePieces, list_patterns
from cutbench.solvers.core.budget import Budget


def drawn(seed):
    """Sizes, demands, a number of pieces, a range of loads, and every pattern that has those."""
    draw = random.Random(seed)
    top, count = draw.choice([30, 10**11]), draw.randint(1, 6)
    sizes = np.array(sorted(draw.sample(range(1, top), 6), reverse=True))
    demands = np.array([draw.randint(0, 3) for _ in sizes])
    subsets = set(combinations(np.repeat(range(6), demands).tolist(), count))
    high = sum(draw.choices(sizes.tolist(), k=count))
    loads = range(high - draw.choice([0, 1, top // 3, 2 * high]), high + 1)
    wanted = sorted(subset for subset in subsets if int(sizes[list(subset)].sum()) in loads)
    return sizes, demands, count, loads, wanted


def test_it_lists_each_pattern_in_the_range_once():
    listed = 0
    for seed in range(500):
        sizes, demands, count, loads, wanted = drawn(seed)
        found = list_patterns(SinglePieces.of(sizes, demands), count, loads, 1000, 1000, Budget())
        assert sorted(map(tuple, found.orders.tolist())) == wanted, seed
        assert found.loads.tolist() == sizes[found.orders].sum(axis=1).tolist()
        assert found.complete
        listed += len(wanted)
    assert listed > 1000


def test_a_list_that_is_cut_short_says_so():
    cut_short = 0
    for seed in range(300):
        sizes, demands, count, loads, wanted = drawn(seed)
        most, effort = [(3, 1000), (1000, 3)][seed % 2]
        found = list_patterns(SinglePieces.of(sizes, demands), count, loads, most, effort, Budget())
        assert set(map(tuple, found.orders.tolist())) <= set(wanted), seed
        if len(found.loads) < len(wanted):
            cut_short += 1
            assert not found.complete, seed
    assert cut_short > 30
