"""The exact model, the heuristic and their combination against exhaustive search."""

import math
import random
from dataclasses import replace
from functools import cache

import pytest
from brute_force import least_cost
from ortools.sat.python import cp_model

from cutbench.bench.plans.front import front
from cutbench.bench.run.execute import execute
from cutbench.model import Instance, Item, Stock, score, verify
from cutbench.solvers.core.budget import Budget, Limits
from cutbench.solvers.core.protocol import Context
from cutbench.solvers.integer.cp_sat import run_cp_sat
from cutbench.solvers.registry import resolve
from cutbench.solvers.stacks.exact import solve_exactly
from cutbench.solvers.stacks.limit import StackLimit, limited_bound
from cutbench.solvers.stacks.limited_search import LimitedSearch
from cutbench.solvers.stacks.model import StackModel
from cutbench.solvers.stacks.patterns import full_patterns

SEEDS = range(32)


def drawn(seed):
    """Four or five orders, often with several stocks, prices, finite supply, kerf or labels.

    They only just fit in a few of the first stock, so that a limit tends to cost something.
    """
    rng = random.Random(seed)
    items = [Item(rng.randint(3, 11), rng.randint(1, 3), label) for label in "abcde"[seed % 2 :]]
    kerf, trim, count = rng.choice([0, 0, 0.5]), rng.choice([0, 0, 1]), rng.choice([2, 3, 3])
    total = sum((item.length + kerf) * item.demand for item in items)
    longest = max(math.ceil(total / count - kerf), 11) + trim
    priced, scarce = rng.random() < 0.3, rng.random() < 0.4
    stocks = [
        Stock(
            length,
            cost=rng.randint(0, 9) if priced else None,
            available=rng.choice([None, count, count + 1]) if scarce else None,
        )
        for length in (longest, longest - rng.randint(2, 6))[: rng.choice([1, 1, 2])]
    ]
    return Instance(stocks, items, kerf=kerf, trim=trim)


@cache
def optimum(instance, limit):
    if limit.measure == "max_open":
        return least_cost(instance, max_open=limit.most)
    return least_cost(replace(instance, max_stacks=limit.most))


def cost_within(instance, limit, plan):
    verify(instance, plan)
    metrics = score(instance, plan)
    assert getattr(metrics, limit.measure) <= limit.most
    return metrics.cost


LIMITS = [
    StackLimit(1),
    StackLimit(2),
    StackLimit(3),
    *(StackLimit(most, "max_open") for most in (0, 1, 2)),
]


@pytest.mark.parametrize("limit", LIMITS, ids=str)
def test_the_model_proves_the_optimum_or_that_there_is_no_plan(limit):
    for seed in SEEDS:
        instance = drawn(seed)
        problem, least = instance.problem, optimum(instance, limit)
        costs = range(problem.pieces * max(problem.costs) + 1)
        answer = solve_exactly(problem, limit, costs, Context())
        if least is None:
            assert (answer.plan, answer.bound) == (None, costs.stop), seed
        else:
            assert cost_within(instance, limit, answer.plan) == least, seed
            assert answer.bound * problem.cost_unit == least, seed
            assert limited_bound(problem, limit) <= answer.bound, seed


@pytest.mark.parametrize("limit", [StackLimit(2), StackLimit(1, "max_open")], ids=str)
def test_the_limit_binds_on_several_of_the_seeded_instances(limit):
    assert (
        sum(optimum(each, limit) != optimum(each, StackLimit(5)) for each in map(drawn, SEEDS)) >= 6
    )


def test_the_general_model_for_max_open_is_right_where_that_limit_binds():
    """`solve_exactly` gives it only looser limits, which seldom bind on so few orders."""
    limit = StackLimit(1, "max_open")
    for instance in map(drawn, SEEDS[1::2]):
        groups = full_patterns(instance.problem, 1, 1000, Budget())
        model = StackModel(instance.problem, limit, groups, Budget())
        status, solver = run_cp_sat(model.sat, Budget(), lambda solution: None)
        solved = status == cp_model.OPTIMAL
        cost = cost_within(instance, limit, model.plan(solver)) if solved else None
        assert cost == optimum(instance, limit)


@pytest.mark.parametrize("limit", LIMITS, ids=str)
def test_the_heuristic_alone_reaches_the_optimum_of_small_instances(limit):
    for seed in SEEDS[:16]:
        instance = drawn(seed)
        least, search = optimum(instance, limit), LimitedSearch(instance.problem, limit, Context())
        if least is None:
            search.improve(10)
            assert search.plan is None, seed
        else:
            search.raise_bound(least // instance.problem.cost_unit)
            search.improve(500)
            assert cost_within(instance, limit, search.plan) == least, seed


@pytest.mark.parametrize("measure", ["max_stacks", "max_open"])
def test_a_front_has_every_optimum_and_ends_where_the_limit_costs_nothing(measure):
    for seed in SEEDS[:12]:
        instance = drawn(seed)
        found, free = (
            front(instance, measure=measure, time_limit=600),
            optimum(instance, StackLimit(5)),
        )
        if free is None:
            assert not found.points
            continue
        expected = {}
        for most in range(measure == "max_stacks", len(instance.items) + 1):
            expected[most] = optimum(instance, StackLimit(most, measure))
            if expected[most] == free:
                break
        costs = {limit: run.metrics and run.metrics.cost for limit, run in found.points}
        assert {0: None} | costs == {0: None} | expected, seed
        assert found.complete
        assert all(point.proved for point in found.points)


@pytest.mark.parametrize("solver", ["stacks-exact", "hybrid"])
def test_a_supply_that_is_enough_only_with_more_stacks_is_proved_too_small(solver):
    instance = Instance([Stock(10, available=2)], [Item(7, 2), Item(3, 2)], max_stacks=1)
    result = execute(instance, resolve(solver), budget=Limits(evaluations=5000))
    assert result.status == "infeasible"
    assert "max_stacks at most 1" in result.message


def test_an_interrupted_model_gives_no_false_bound():
    sizes, demands = (23, 31, 37, 41, 47, 53, 59), (9, 7, 8, 5, 6, 4, 7)
    problem = Instance([Stock(120)], map(Item, sizes, demands)).problem
    least = solve_exactly(problem, StackLimit(2), range(47), Context()).bound
    answers = [
        solve_exactly(problem, StackLimit(2), range(3, top), Context(budget=Budget(work)))
        for top in (least + 1, 47)
        for work in (1, 3, 10)
    ]
    assert any(answer.plan is None for answer in answers)
    assert all(answer.bound <= least for answer in answers)
