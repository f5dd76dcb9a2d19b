import numpy as np
import pytest

import cutbench
from cutbench.instances.optima import recorded_front
from cutbench.model import score, verify
from cutbench.solvers.core.budget import Limits
from cutbench.solvers.core.protocol import Context
from cutbench.solvers.genetic import nsga2
from cutbench.solvers.registry import resolve


def front(instance, evaluations, seed=0):
    context = Context(seed, Limits(evaluations=evaluations).start())
    outcome = resolve("group-nsga2").solve(instance, context)
    assert outcome.evaluations == evaluations
    plans = [*outcome.plans, outcome.plan]
    for plan in plans:
        verify(instance, plan)
    return [(m.max_stacks, m.cost) for m in (score(instance, plan) for plan in plans)]


def test_a_lower_rank_wins_and_then_the_greater_crowding_distance():
    # The first rank spans 10 by 100. Its inner points have the distances 0.2 + 0.3 and 0.9 + 0.8.
    points = np.array([(1, 80), (3, 75), (0, 100), (10, 0), (2, 70), (11, 101)])
    inner, second_rank, end, other_end, lonely, third_rank = nsga2.crowded_fitness(points)
    assert end == other_end > lonely > inner > second_rank > third_rank
    assert lonely - inner == pytest.approx(1.7 - 0.5)


@pytest.mark.parametrize("name", ["hk1a", "hk2a"])
def test_it_finds_the_proved_front_of_a_small_problem_from_two_stacks_up(name):
    instance = cutbench.load(name)
    costs = [point.cost for point in recorded_front(instance)]
    proved = [(k, cost) for k, cost in enumerate(costs, 1) if k > 1 and cost < costs[k - 2]]
    assert [point for point in front(instance, 30_000) if point[0] > 1] == proved


@pytest.mark.parametrize("name", ["hk4", "hk5a"])
def test_no_plan_of_the_front_beats_another_and_more_evaluations_lose_none(name):
    instance = cutbench.load(name)
    early, late = front(instance, 1050), front(instance, 5000)
    for points in early, late:
        stacks, costs = zip(*points, strict=True)
        assert list(stacks) == sorted(set(stacks))
        assert list(costs) == sorted(set(costs), reverse=True)
    assert early != late
    assert all(any(k <= stacks and c <= cost for k, c in late) for stacks, cost in early)


def test_where_the_engine_pauses_makes_no_difference(monkeypatch):
    instance = cutbench.load("hk5")
    usual = front(instance, 1500)
    monkeypatch.setattr("cutbench.solvers.genetic.driver.CHUNK_SECONDS", 0)
    assert front(instance, 1500) == usual
