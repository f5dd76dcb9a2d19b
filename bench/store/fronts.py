"""A run's front as it is stored, and the facts of an instance by which fronts are scored.

Nothing here depends on any other run. docs/fronts.md defines the scale and the hypervolume.
"""

import json
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import NDArray

from ...instances.optima import recorded_front
from ...model import Instance
from ...model.rules import PATTERN_LIMIT

Points = Sequence[tuple[float, float]]
"""The ``max_stacks`` and the cost of each plan of a front."""
RecordedFront = Sequence[tuple[int, float, bool]]
"""The stacks, the cost and whether it is proved, for each point of a `recorded_front`."""

#: The columns of ``runs`` that score a run's front. Both are empty if it has no plan.
FRONT_COLUMNS = ("front_size", "hypervolume")

_MARGIN = Fraction(11, 10)


class FrontFacts(NamedTuple):
    """What an instance's fronts are scored against. Costs are in the user's units."""

    ideal: tuple[float, float]
    """One stack, and the cost of the pieces if nothing were wasted. No plan beats either."""
    reference_point: tuple[float, float]
    """The hypervolume's: a stack more than there are orders, and 1.1 times the cost of cutting each
    order alone on the stock where that is dearest."""
    one_stack_bound: float
    """A lower bound on the cost of a plan with one stack."""
    recorded: RecordedFront

    @classmethod
    def of(cls, instance: Instance) -> "FrontFacts":
        problem, unit = instance.problem, instance.problem.cost_unit
        stocks = set(zip(problem.capacities, problem.costs, strict=True))
        # Under a limit on patterns, a piece on each stock may be the only way to cut an order.
        most = 1 if PATTERN_LIMIT.binds(problem) else problem.max_pieces or problem.pieces
        dearest = least = 0
        for size, demand in zip(problem.sizes, problem.demands, strict=True):
            if fits := [(room // size, cost) for room, cost in stocks if room >= size]:
                dearest += max(-(-demand // min(fit, most)) * cost for fit, cost in fits)
                dearest += 2 * problem.setup_cost  # Its full stocks, and the last.
                by_count = -(-demand // max(fits)[0]) * min(cost for _, cost in fits)
                least += max(by_count, min(demand * cost // fit for fit, cost in fits))
        prices = (Fraction(cost, room) for room, cost in stocks if room > 0)
        material = problem.total_size * min(prices, default=Fraction(0))
        orders = len(problem.sizes)
        return cls(
            (min(orders, 1), float(material * unit)),
            (orders + 1, float(max(_MARGIN * dearest, material + Fraction(1, 10)) * unit)),
            float(least * unit),
            tuple((p.stacks, float(p.cost), p.proved) for p in recorded_front(instance)),
        )

    @classmethod
    def from_json(cls, text: str) -> "FrontFacts":
        ideal, reference_point, bound, recorded = json.loads(text)
        return cls(tuple(ideal), tuple(reference_point), bound, tuple(map(tuple, recorded)))

    def scaled(self, points: Points) -> NDArray[np.float64]:
        """The points on a scale where the ideal is (0, 0) and the reference point is (1, 1)."""
        (left, low), (right, high) = self.ideal, self.reference_point
        return np.array(
            [((s - left) / (right - left), (c - low) / (high - low)) for s, c in points]
        )

    def hypervolume(self, points: Points) -> float:
        return float(moocore.hypervolume(self.scaled(points), ref=(1, 1)))


def decode_points(stored: str | None, max_stacks: float, cost: float) -> Points:
    """A front's points from the column ``front_points``, and the run's own metrics.

    The column is empty if the front is the run's own plan alone.
    """
    return list(map(tuple, json.loads(stored))) if stored else [(max_stacks, cost)]
