import itertools
import math

import numpy as np
import pytest
from scipy import stats as scipy_stats

from cutbench.bench.analysis.inference import statistics as stats
from cutbench.bench.analysis.inference.rank_sum import RankSum
from cutbench.bench.analysis.inference.statistics import Sample

INF = math.inf


def test_holm_steps_down_and_never_decreases():
    assert stats.holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])
    assert stats.holm([0.6, 0.7]) == [1, 1]


def test_a_test_that_could_not_be_made_still_counts_for_holm():
    assert stats.holm([None, 0.02]) == [None, 0.04]


def test_a12_counts_pairs_with_ties_as_half():
    a, b = [1, 2, 2, INF], [2, 3, INF]
    pairs = [(x > y) + (x == y) / 2 for x in a for y in b]
    assert stats.a12(a, b) == sum(pairs) / 12


def test_mann_whitney_of_separated_samples_is_two_in_all_arrangements():
    assert stats.mann_whitney([1, 2, 3, 4], [5, 6, 7, INF]).p == pytest.approx(2 / math.comb(8, 4))


@pytest.mark.parametrize("seed", range(5))
def test_mann_whitney_with_ties_equals_the_count_of_arrangements(seed):
    values = np.random.default_rng(seed).choice([0, 1, 2, INF], 11)
    ranks = scipy_stats.rankdata(values)
    sums = np.array([sum(chosen) for chosen in itertools.combinations(ranks, 5)])
    less, greater = np.mean(sums <= ranks[:5].sum()), np.mean(sums >= ranks[:5].sum())
    found = [
        *RankSum.of(values[:5], values[5:]).tails(),
        stats.mann_whitney(values[:5], values[5:]).p,
    ]
    assert found == pytest.approx([less, greater, min(1, 2 * min(less, greater))])


def test_ties_do_not_make_a_small_sample_more_significant_than_is_possible():
    assert stats.mann_whitney([0] * 5, [1] * 5).p == pytest.approx(2 / math.comb(10, 5))


def test_mann_whitney_on_many_tied_runs_is_exact():
    # The normal approximation gives 0.042.
    p = stats.mann_whitney([0] * 36 + [1] * 4, [0] * 40).p
    assert p == pytest.approx(2 * math.comb(40, 4) / math.comb(80, 4))


def test_a_family_that_no_result_could_pass_says_how_many_runs_it_needs():
    apart = (np.arange(5.0), np.arange(5.0) + 9)
    assert stats.corrected_mann_whitney([apart] * 6)[0].p == pytest.approx(6 * 2 / 252)
    assert stats.corrected_mann_whitney([apart] * 7)[0][:2] == (None, stats.TooFew("runs", 6))


def test_friedman_is_not_misled_by_two_untied_instances():
    # The same one of ten solvers is last on both by chance one time in ten. χ² gives 0.035.
    values = [[1] + [0] * 9] * 2 + [[0] * 10] * 6
    assert stats.friedman(values).p == pytest.approx(0.1, abs=0.015)


@pytest.mark.parametrize("seed", range(5))
def test_wilcoxon_with_ties_and_failures_equals_the_count_of_sign_flips(seed):
    rng = np.random.default_rng(seed)
    a, b = rng.choice([0, 1, 2, 3, INF], (2, 11))
    differences = np.array([x - y for x, y in zip(a, b, strict=True) if x != y])
    ranks = scipy_stats.rankdata(abs(differences))
    observed = ranks @ np.sign(differences)
    flips = np.array(list(itertools.product([-1, 1], repeat=len(ranks)))) @ ranks
    test = stats.wilcoxon(a, b)
    assert test.p == pytest.approx(np.mean(abs(flips) >= abs(observed)))
    assert test.statistic == observed


def test_wilcoxon_on_many_instances_is_scipy_s():
    a, b = np.random.default_rng(0).normal(size=(2, 300))
    assert stats.wilcoxon(a, b).p == pytest.approx(
        scipy_stats.wilcoxon(a, b, method="exact").pvalue
    )


def test_rounding_error_is_a_tie():
    assert stats.wins_ties_losses([0.1 + 0.2, 1, INF, INF], [0.3, 2, INF, 5]) == (1, 2, 1)


def test_friedman_with_one_order_everywhere_has_its_largest_statistic():
    values = [[1, 2, INF]] * 6
    assert stats.friedman(values) == pytest.approx((math.exp(-6), "", 12))
    assert stats.mean_ranks(values).tolist() == [1, 2, 3]


def test_the_critical_difference_is_that_of_demsar_s_example():
    assert stats.critical_difference(4, 14) == pytest.approx(1.25, abs=0.005)


@pytest.mark.parametrize(
    ("test", "reason"),
    [
        (stats.mann_whitney([3] * 9, [3] * 9), "all tied"),
        (stats.mann_whitney([INF] * 9, [INF] * 9), "all tied"),
        (stats.mann_whitney([1], [2] * 50), "too few runs"),
        (stats.mann_whitney([1, 2, 3], [4, 5, 6]), "too few runs"),
        (stats.wilcoxon([1] * 9, [1] * 9), "all tied"),
        (stats.wilcoxon([1] * 5, [2] * 5), "too few instances (6 needed)"),
        (stats.friedman([[1, 1, 1]] * 9), "all tied"),
        (stats.friedman([[1, 2, 3]] * 5), "too few instances (6 needed)"),
        (stats.friedman([[1, 2]] * 9), "fewer than three solvers"),
        (stats.welch_test(Sample(1, 0, 5), Sample(1, 0, 5)), "all tied"),
        (stats.welch_test(Sample(1, 0, 1), Sample(2, 1, 5)), "too few runs"),
    ],
)
def test_a_test_that_cannot_be_made_says_why(test, reason):
    assert (test.p, str(test.reason)) == (None, reason)


def test_welch_s_test_and_interval_are_scipy_s():
    a, b = [1.0, 2.5, 3.1, 4.0], [2.0, 6.0, 7.5, 9.0, 12.0]
    expected = scipy_stats.ttest_ind(a, b, equal_var=False)
    assert stats.welch_test(Sample.of(a), Sample.of(b)).p == pytest.approx(expected.pvalue)
    interval = stats.welch_interval(Sample.of(a), Sample.of(b))
    assert interval == pytest.approx(tuple(expected.confidence_interval()))


def test_equivalence_needs_the_whole_interval_inside_the_margin():
    assert stats.tost(Sample(1, 0.001, 20), Sample(1.002, 0.001, 20), 0.01).p < 0.001
    assert stats.tost(Sample(1, 0.1, 20), Sample(1.002, 0.1, 20), 0.01).p > 0.05
