"""Fed the same random numbers, the plain operators make the compiled ones' children."""

import math
import random
from collections import Counter
from copy import deepcopy
from types import SimpleNamespace

import numpy as np
import pytest
from reference_ga import Xoshiro

import cutbench
from cutbench import Instance, Item, Stock, operators
from cutbench.solvers.genetic.falkenauer.selection import CREATE, CROSS, MUTATE_CLONE
from cutbench.solvers.genetic.falkenauer.state import admit, new_state
from cutbench.solvers.genetic.gga_cgt.method import algorithm
from cutbench.solvers.genetic.gga_cgt.parameters import CgtParameters
from cutbench.solvers.genetic.groups import as_lists, groups_width, zeros
from cutbench.solvers.genetic.hinterding_khan import breeding, encoding, fitness
from cutbench.solvers.genetic.hinterding_khan.arrays import NO_SLOT, problem_arrays
from cutbench.solvers.kernels.rng import new_rng
from cutbench.solvers.registry import resolve

ITEMS = [Item(length, 1 + length % 3) for length in (11, 17, 23, 30, 42, 45, 58)]
ONE_STOCK = [cutbench.load("hk4a"), Instance([Stock(100)], ITEMS, kerf=1.5, trim=2)]
ONE_STOCK.append(Instance([Stock(100)], ITEMS, max_pieces=3))
SEVERAL = [cutbench.load("hk4"), Instance(map(Stock, [100, 20, 60, 60]), ITEMS, kerf=1.5, trim=2)]


class KernelRandom(random.Random):
    def __init__(self, seed):
        self.random = Xoshiro(seed).random

    def _randbelow(self, count):
        return int(self.random() * count)


def steady_state(spec, instance):
    settings = resolve(spec).settings.settings("contiguity" in spec)
    return breeding.new_state(problem_arrays(instance.problem), settings, seed=0)


def compiled_child(state, seed, slot, first=NO_SLOT, second=NO_SLOT):
    """The chromosome that the GA writes to a slot, from the parents in these slots."""
    state.work.rng[:] = new_rng(seed)
    breeding.breed(state, slot, first, second)
    return state.population.genes[slot]


@pytest.mark.parametrize(
    ("spec", "function"),
    [
        ("group-ga:mutation=group", operators.group_mutation),
        ("group-ga:mutation=rar", operators.remove_and_reinsert),
        ("order-ga:mutation=rar", operators.remove_and_reinsert),
        ("order-ga:mutation=swap", operators.swap),
        ("group-ga:crossover=grouping", operators.grouping_crossover),
        ("group-ga:crossover=uniform", operators.uniform_grouping_crossover),
        ("order-ga", operators.uniform_order_crossover),
    ],
)
def test_an_operator_makes_the_compiled_child_and_leaves_its_parents(spec, function):
    grouped = spec.startswith("group")
    read = as_lists if grouped else np.ndarray.tolist
    for instance in ONE_STOCK + SEVERAL * grouped:
        state = steady_state(spec, instance)
        for seed in range(25):
            first = compiled_child(state, seed + 100, 0)
            second = compiled_child(state, seed + 200, 1)
            rng, parents = KernelRandom(seed), [read(first), read(second)]
            if "mutation" in spec:
                child = compiled_child(state, seed, 2, first=0)
                rng.random()  # The engine draws which mutation to use.
                del parents[1]
            else:
                child = compiled_child(state, seed, 2, first=0, second=1)
            keywords = {"instance": instance} if "group" in function.__name__ else {}
            before = deepcopy(parents)
            assert function(*parents, rng=rng, **keywords) == read(child)
            assert parents == before


@pytest.mark.parametrize("instance", ONE_STOCK + SEVERAL)
def test_the_encoder_and_the_fitnesses_are_the_compiled_ones(instance):
    for spec, function in [
        ("group-ga", operators.fitness),
        ("group-ga-contiguity", operators.contiguity_fitness),
    ]:
        state = steady_state(spec, instance)
        child, (problem, settings, work) = compiled_child(state, 3, 0), state[1:4]
        groups = operators.encode(problem.order_of.tolist(), instance=instance, rng=KernelRandom(3))
        assert groups == as_lists(child)
        expected = fitness.fitness(child, problem, settings, work.left)
        assert function(groups, instance=instance) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("instance", ONE_STOCK)
def test_the_decoder_is_the_compiled_one(instance):
    state = steady_state("order-ga", instance)
    sequence = compiled_child(state, 100, 0)
    groups = zeros(groups_width(instance.pieces))
    encoding.decode(groups, sequence, state.problem, state.settings, state.work)
    assert operators.decode(sequence.tolist(), instance=instance) == as_lists(groups)


def test_a_group_fits_with_its_kerfs_and_the_trim():
    instance = Instance([Stock(10), Stock(5)], [Item(4, 2), Item(4.5, 1)], kerf=1, trim=1)
    assert operators.fits([0, 0], instance=instance)
    assert not operators.fits([0, 1], instance=instance)


def spread(capacity, low, high, seed):
    lengths = random.Random(seed).sample(range(low, high), 25)
    return Instance([Stock(capacity)], [Item(length, 1 + length % 3) for length in lengths])


# Short stocks give many swaps, and long ones wrap round the bands of the compiled search.
BIN_PACKING = [*ONE_STOCK[:2], spread(150, 20, 100, 0), spread(10**4, 500, 4000, 1)]
BIN_PACKING.append(spread(10**9, 10**8, 6 * 10**8, 2))


@pytest.mark.parametrize("instance", BIN_PACKING)
def test_gga_cgts_operators_make_the_compiled_children_and_leave_their_parents(instance):
    cgt, made = algorithm(CgtParameters(population=20)), Counter()
    state = new_state(instance.problem, cgt.layout, seed=0)
    pieces = [order for order, item in enumerate(instance.items) for _ in range(item.demand)]

    def read(row):
        """The kernels take a group's pieces from its last to its first."""
        groups = as_lists(state.population.genes[row])
        return [state.pieces.order[group[::-1]].tolist() for group in groups]

    for seed in range(300):
        job = cgt.select(state, cgt.settings)
        operator, rng = state.jobs.operator[job], KernelRandom(seed)
        parents = read(state.jobs.parent[job]), read(state.jobs.mate[job])
        before = deepcopy(parents)
        if operator == CREATE:
            child = operators.large_first(pieces, instance=instance, rng=rng)
        elif operator == CROSS:
            child = operators.gene_level_crossover(*parents, instance=instance)
        else:
            run = SimpleNamespace(cloned=operator == MUTATE_CLONE)
            child = operators.adaptive_mutation(parents[0], instance=instance, rng=rng, run=run)
        state.rng[:] = new_rng(seed)
        cgt.breed(state, cgt.settings, job)
        admit(state, job, math.nan)
        row = state.jobs.replaced[job]
        assert sorted(map(sorted, child)) == sorted(map(sorted, read(row)))
        fitness = operators.mean_squared_fill(child, instance=instance)
        assert fitness == pytest.approx(state.population.fitness[row], abs=1e-12)
        assert parents == before
        made[operator] += 1
    assert len(made) == 4


@pytest.mark.parametrize("instance", ONE_STOCK + SEVERAL)
def test_gga_cgts_operators_serve_any_group_ga_under_its_rules(instance):
    own = {"mutation": operators.adaptive_mutation, "crossover": operators.gene_level_crossover}
    result = cutbench.solve(instance, cutbench.solver("group-ga", **own), evaluations=300)
    assert result.status == "feasible", result.message


@pytest.mark.parametrize("mutation", [operators.group_mutation, operators.adaptive_mutation])
def test_no_operator_packs_for_a_stock_of_which_none_is_available(mutation):
    instance = Instance([Stock(200, available=0), Stock(100), Stock(90, available=0)], ITEMS)
    assert not operators.fits([5, 6], instance=instance)
    assert operators.metrics([[6]], instance=instance).cost == 100
    # No plan of these meets the bound that would end the run.
    hk5a = cutbench.load("hk5a")
    instance = Instance([*hk5a.stocks, Stock(3 * hk5a.stocks[0].length, available=0)], hk5a.items)
    result = cutbench.solve(instance, cutbench.solver("hgga", mutation=mutation), evaluations=200)
    assert (result.status, result.evaluations) == ("feasible", 200), result.message


def test_a_rate_of_change_below_one_is_refused_as_in_the_compiled_ga():
    with pytest.raises(ValueError, match="must be at least 1, not -1"):
        operators.adaptive_mutation([[0]], instance=SEVERAL[0], rng=None, change_rate=-1)
