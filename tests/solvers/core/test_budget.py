import math

import pytest

from cutbench.solvers.core import budget as budget_module
from cutbench.solvers.core.budget import Budget, BudgetExhausted, Limits


@pytest.fixture
def clock(monkeypatch):
    seconds = [100.0]
    monkeypatch.setattr(budget_module, "now", lambda: seconds[0])
    return seconds


def test_the_steps_of_a_part_are_charged_to_the_whole_rounded_up():
    whole = Budget(10)
    part = whole.part(steps_per_unit=100)
    charged = []
    for steps in (1, 99, 1, 250):
        part.spend(steps)
        charged.append(whole.used)
    assert charged == [1, 1, 2, 4]
    assert part.left == 1000 - 351


def test_a_part_ends_before_the_whole():
    whole = Budget(10)
    whole.spend(2)
    part = whole.part(0.5)
    part.spend(4)
    assert (part.exhausted(), whole.exhausted(), whole.evaluations) == ("evaluations", None, 4)


def test_the_evaluation_after_the_last_is_refused():
    budget = Budget(2)
    budget.begin_evaluation(ticks=5)
    budget.begin_evaluation(ticks=5)
    with pytest.raises(BudgetExhausted):
        budget.begin_evaluation(ticks=5)
    assert (budget.used, budget.ticks) == (2, 10)


def test_a_part_gets_its_share_of_the_time_that_is_left(clock):
    whole = Limits(time_limit=10).start()
    clock[0] += 2
    part = whole.part(time_share=0.25)
    assert part.seconds_left() == 2
    clock[0] += 2
    assert (part.exhausted(), whole.exhausted(), whole.timed_out) == ("time", None, True)


def test_the_time_kept_back_is_the_longest_asked_for(clock):
    budget = Limits(time_limit=10).start()
    for seconds in (1, 3, 2):
        budget.keep_back(seconds)
    assert budget.seconds_left() == 7
    assert budget.before_last_step(0.5, most_seconds=2).seconds_left() == 5


def test_without_limits_every_part_is_unlimited():
    part = Limits().start().before_last_step(0.1).part(0.5)
    assert (part.evaluations, part.seconds_left(), part.exhausted()) == (None, math.inf, None)
