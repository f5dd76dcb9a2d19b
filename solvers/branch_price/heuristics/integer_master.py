"""Plans from an integer programme over the few patterns that a better plan can afford.

A plan costs the LP's value plus the reduced costs of its cuts. Where the gap is small, few patterns
have a reduced cost within it, so HiGHS can branch on them all. It works in floating point, so its
plans are taken and its bounds are not.
"""

from collections.abc import Iterable

from ....model import Cut
from ...core.incumbent import Incumbent
from ...lp.master import HighsMaster
from ...lp.rounding import completed, round_down
from ..node import Node
from ..relaxation import Relaxation

_PATTERNS_AN_ORDER, _SPARE_PATTERNS = 6, 500
_FIRST_NODES = 500
_TICKS_A_PIVOT = 60


class IntegerMaster:
    """Attempts that each have twice the nodes of the last. ``start`` is the root LP's solution."""

    def __init__(self, incumbent: Incumbent, start: Iterable[Cut]) -> None:
        self._incumbent, self._start = incumbent, start
        self._nodes = _FIRST_NODES

    def step(self) -> bool:
        """Make one attempt, and say whether another could succeed."""
        incumbent, problem = self._incumbent, self._incumbent.problem
        budget, most = incumbent.budget, _PATTERNS_AN_ORDER * len(problem.sizes) + _SPARE_PATTERNS
        patterns = Relaxation(incumbent, self._start).affordable_patterns(most)
        if not 0 < len(patterns) <= most:
            return False
        budget.begin_evaluation(10 * len(patterns))
        master = HighsMaster(problem)
        master.add(patterns)
        root = Node.root(problem, incumbent.bound)
        master.require(root.demands, root.low, root.high, exactly=True)
        usage, stopped = master.solve_whole(incumbent.cutoff, self._nodes, budget.seconds_left())
        budget.ticks += master.pivots * _TICKS_A_PIVOT
        if usage:
            incumbent.offer(completed(problem, round_down(problem, usage)))
        self._nodes *= 2
        return stopped
