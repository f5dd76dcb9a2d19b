import pandas as pd
import pytest

from cutbench.bench.gate.samples import GateSample, Measurements, SampleKey
from cutbench.bench.gate.speed import CALIBRATION, relative_times, slowdowns

KEY = SampleKey("s", "i")


@pytest.mark.parametrize(
    ("workload", "run", "time"),
    [
        ((0.02, 0.02), (0.1, 0.1), 5),
        ((0.06, 0.06), (0.3, 0.3), 5),  # A slower machine.
        ((0.08, 0.02), (0.4, 0.1), 5),  # A busy one.
        ((0.02, 0.02), (0.3, 0.1), 15),  # A solver that waits.
    ],
)
def test_a_time_follows_the_solver_and_not_the_machine(workload, run, time):
    rows = [(CALIBRATION, CALIBRATION, 1, *workload), (*KEY, 1, *run)]
    runs = pd.DataFrame(rows, columns=["solver", "instance", "cost", "seconds", "cpu_seconds"])
    assert relative_times(runs) == {KEY: time}


@pytest.mark.parametrize(
    ("before", "now", "ratios"), [(1, 3, [3]), (1, 1.9, []), (3, 1, []), (0.001, 0.01, [])]
)
def test_only_a_loss_beyond_the_limit_and_beyond_noise_counts(before, now, ratios):
    sides = (
        Measurements({KEY: GateSample(True, {"feasible": 20}, {}, time=time)}, {})
        for time in (before, now)
    )
    assert list(slowdowns(*sides, 2).values()) == ratios
