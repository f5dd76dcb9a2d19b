"""The driver, on the real engines and on one that improves when it is told to."""

from dataclasses import replace

import pytest

import cutbench
from cutbench.instances.loading import load
from cutbench.model import Cut, Instance, Item, Plan, Stock
from cutbench.solvers.core.budget import Budget, Limits
from cutbench.solvers.core.protocol import Context
from cutbench.solvers.genetic import driver, reporter
from cutbench.solvers.registry import resolve

GAS = ["group-ga", "group-ga-contiguity", "order-ga", "order-ga-contiguity"]
GAS += ["group-nsga2", "hgga", "hgga:variant=falkenauer", "gga-cgt"]
HK5A = load("hk5a")
FOUR_PIECES = Instance([Stock(4)], [Item(1, 4)]).problem


class Scripted(reporter.Best):
    """An engine that packs the four pieces in fewer stocks at the evaluations 1, 30 and 70."""

    done = 0

    @property
    def best(self):
        return self

    def advance(self, evaluations):
        before, stocks = self.done, {1: 4, 30: 2, 70: 1}
        self.done = min([before + evaluations, *(gain for gain in stocks if gain > before)])
        if self.done in stocks:
            self.cost, self.found_at = stocks[self.done], self.done
        return self.done - before

    def plan(self):
        return Plan([Cut.of(0, {0: 4 // self.cost}, self.cost)])

    def finish(self):
        return {}


def drive(budget, **options):
    reports = []
    context = Context(budget=budget, report=reports.append)
    outcome = driver.drive(Scripted(**options), FOUR_PIECES, context)
    return outcome, [report.found_at for report in reports]


def test_each_urgent_improvement_is_reported_and_the_bound_ends_the_run():
    outcome, reported = drive(Budget(1000), bound=FOUR_PIECES.costs[0], urgent=True)
    assert (outcome.evaluations, outcome.stopped_by, reported) == (70, "finished", [1, 30, 70])


def test_improvements_that_were_not_reported_are_returned_with_their_evaluations(monkeypatch):
    monkeypatch.setattr(reporter, "REPORTING_SHARE", 1e-12)
    outcome, reported = drive(Budget(100))
    assert (outcome.plan.cuts[0].repeat, reported) == (1, [1])
    dated = [(evaluations, plan.cuts[0].repeat) for plan, evaluations, _ in outcome.improvements]
    assert (dated, outcome.sampled) == ([(30, 2), (70, 1)], False)


def test_a_run_whose_time_would_go_on_verifying_skips_plans_and_says_so(monkeypatch):
    for name in "REPORTING_SHARE", "TRACING_SHARE", "LEAST_TRACING_SECONDS":
        monkeypatch.setattr(reporter, name, 0.0)
    outcome, _ = drive(Limits(time_limit=60, evaluations=100).start())
    assert (outcome.plan.cuts[0].repeat, outcome.found_at, outcome.sampled) == (1, 70, True)


@pytest.mark.parametrize("spec", [*GAS, "group-ga+seq"])
def test_at_any_evaluation_the_trace_has_the_cost_of_a_run_with_that_budget(spec):
    instance = "liang8a" if spec.startswith(("order", "gga")) else "hk5"
    run = cutbench.solve(instance, spec, seed=2, evaluations=700)
    assert run.exact_trace
    changes = [point.evaluations for point in run.trace]
    assert len(changes) > 1
    # Around a change a late or an early point shows, and between them a missing one.
    around = [k - before for k in changes[:3] + changes[-2:] for before in (0, 1) if k > before]
    for k in {*around, *range(20, run.evaluations, 110)}:
        traced = [point.cost for point in run.trace if point.evaluations <= k][-1]
        shorter = cutbench.solve(instance, spec.removesuffix("+seq"), seed=2, evaluations=k)
        assert traced == shorter.metrics.cost, k


def test_a_run_without_limits_gets_the_default_evaluations():
    run = cutbench.solve(HK5A, "group-ga")
    assert (run.evaluations, run.stopped_by) == (100 * HK5A.pieces, "evaluations")


@pytest.mark.parametrize("spec", GAS)
def test_where_the_clock_is_read_makes_no_difference(spec, monkeypatch):
    def outcome():
        found = resolve(spec).solve(HK5A, Context(seed=5, budget=Budget(900)))
        return replace(found, improvements=())  # The clock decides which were reported before.

    usual = outcome()
    monkeypatch.setattr(driver, "CHUNK_SECONDS", 0.0)
    assert outcome() == usual


@pytest.mark.parametrize("spec", GAS)
def test_an_expired_deadline_still_gives_a_plan(spec):
    outcome = resolve(spec).solve(HK5A, Context(budget=Budget(deadline=0.0)))
    assert (outcome.evaluations, outcome.stopped_by) == (1, "time")
    assert outcome.plan.cuts


def test_free_stock_does_not_end_a_search_for_fitness():
    free = Instance([Stock(10, cost=0)], [Item(4, 5)])
    outcome = resolve("group-ga").solve(free, Context(budget=Budget(200)))
    assert (outcome.evaluations, outcome.stopped_by, outcome.bound) == (200, "evaluations", None)
