"""The four GAs, each with the parameters that the paper prints above its table of results."""

from ....model import Problem
from ....model.rules import PIECE_LIMIT, SEVERAL_STOCKS
from ...core.budget import Limits
from ...core.method import Method
from ...core.protocol import Context
from ..driver import genetic_method
from .engine import SteadyStateEngine
from .parameters import GroupParameters, OrderParameters

AnyParameters = GroupParameters | OrderParameters


def default_budget(problem: Problem) -> Limits:
    """100 evaluations a piece, about the paper's most, up to 300 million pieces evaluated."""
    pieces = max(problem.pieces, 20)
    return Limits(evaluations=max(min(100 * pieces, 300_000_000 // pieces), 1))


def _method(defaults: AnyParameters, *, contiguity: bool) -> Method[AnyParameters]:
    def start(problem: Problem, context: Context, parameters: AnyParameters) -> SteadyStateEngine:
        return SteadyStateEngine(problem, context, parameters.settings(contiguity))

    grouped = isinstance(defaults, GroupParameters)
    return genetic_method(
        start,
        defaults,
        handles={SEVERAL_STOCKS, PIECE_LIMIT} if grouped else {PIECE_LIMIT},
        objective="contiguity_fitness" if contiguity else "fitness",
        default_budget=default_budget,
    )


GROUP = _method(
    GroupParameters(
        population=75,
        replacement_rate=0.5,
        crossover_rate=0.3,
        poisson_mean=4.0,
        crossover="grouping",
        mutation="group",
    ),
    contiguity=False,
)
GROUP_CONTIGUITY = _method(
    GroupParameters(
        population=100,
        replacement_rate=0.7,
        crossover_rate=0.7,
        poisson_mean=4.0,
        crossover="uniform",
        mutation="both",
    ),
    contiguity=True,
)
ORDER = _method(
    OrderParameters(
        population=100, replacement_rate=0.1, crossover_rate=0.0, poisson_mean=4.0, mutation="rar"
    ),
    contiguity=False,
)
ORDER_CONTIGUITY = _method(
    OrderParameters(
        population=100, replacement_rate=0.7, crossover_rate=0.9, poisson_mean=5.0, mutation="rar"
    ),
    contiguity=True,
)
