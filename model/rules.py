"""The rules that an instance may use, each declared once.

The JSON form, the digest, the flags, the verifier, known optima and what executables are told all
follow from `RULES`. A new `Setting` also needs a field of its name in `Instance` and `ReadOptions`,
and in `Problem` unless it is a length. No solver honours a rule until it lists it.

A solver's version covers this file, so whatever only people read is marked `for_display`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from .numbers import Number, non_negative, show, whole
from .plan import Cut
from .problem import Problem
from .stacks import stack_profile
from .surplus import Surplus, pieces_made, read_surplus
from .text import counted, for_display

if TYPE_CHECKING:
    from .instance import Instance

Value = Number | str
"""The value of a `Setting`."""


class Rule(ABC):
    """Something that an instance may ask for beyond bin packing."""

    words: str
    """They complete the sentence "This solver cannot honour ..."."""

    @for_display
    def __repr__(self) -> str:
        return f"<rule: {self.words}>"

    @abstractmethod
    def stated(self, instance: Instance) -> bool:
        """Whether the instance uses the rule at all, even to no effect."""

    @abstractmethod
    def binds(self, problem: Problem) -> bool:
        """Whether a solver that ignored the rule could give a wrong answer to this problem."""

    @abstractmethod
    def fault(self, instance: Instance, cuts: Sequence[Cut]) -> str | None:
        """How cuts that fit and meet the demand break the stated rule, if they do."""

    def keeps_optimum(self, problem: Problem, cost: int) -> bool:
        """Whether the least cost on record for these sizes and stocks holds under the rule."""
        return not self.binds(problem)


class Setting(Rule):
    """A rule with one value for the whole instance. By default the value is a count from one."""

    key: str
    """Its name in JSON, in suites and in Python."""
    title: str
    """Its name in messages, as in "the stack limit"."""
    metavar: str
    help: str
    """With ``metavar``, how ``--help`` describes its flag."""
    default: Number | None = None
    metric: str | None = None
    """The metric of a plan that the value limits, if there is one."""
    noun: str
    """What the value counts, in the singular, as in "at most 1 open stack"."""
    meaning: str
    """Words that complete "K is ...", such as "the limit on open stacks"."""
    is_length = False
    """A length may be given in any unit. A suite cannot list several values of it."""
    is_count = True
    """Any other value is text in flags and in tables."""

    @property
    @for_display
    def flag(self) -> str:
        """Its flag on the command line."""
        return "--" + self.key.replace("_", "-")

    @property
    @for_display
    def symbol(self) -> str:
        """What stands for the value in a label such as ``K=3``."""
        return self.metavar

    def read(self, value: object) -> Value | None:
        """The checked value, from a number or its text."""
        return None if value is None else whole(value, for_display(f"the {self.title}"), 1)

    def value(self, instance: Instance) -> Value | None:
        """Its value in the instance."""
        value: Value | None = getattr(instance, self.key)
        return value

    @for_display
    def shown(self, instance: Instance) -> int | str:
        """The value of a stated rule, as it sets instances apart in tables and captions."""
        value = self.value(instance)
        if isinstance(value, Fraction):
            return show(value)
        return value if isinstance(value, int) else str(value)

    @for_display
    def phrase(self, shown: int | str) -> str:
        """Words for a value that complete "the instance with ..."."""
        return f"at most {counted(int(shown), self.noun)}"

    def for_problem(self, instance: Instance) -> object:
        """The field of the rule's name in the `Problem`."""
        return self.value(instance)

    def stated(self, instance: Instance) -> bool:
        return self.value(instance) != self.default


class _Amount(Setting):
    """A length or a cost, which need not be whole. It adds nothing for the verifier to check."""

    default: Number | None = 0
    is_count = False
    metavar = for_display("X")

    def read(self, value: object) -> Number | None:
        if value is None:
            return self.default
        return non_negative(value, for_display(f"the {self.title}"))

    def binds(self, problem: Problem) -> bool:
        return False

    def fault(self, instance: Instance, cuts: Sequence[Cut]) -> None:
        return None


class _Loss(_Amount):
    """A length lost in cutting, which is part of the `Problem`'s sizes and of what a cut needs."""

    is_length = True

    def __init__(self, key: str, help: str) -> None:
        self.key = key
        self.title = self.words = for_display(key)
        self.help = help


class _MinOffcut(_Amount):
    """The shortest offcut to keep. It changes ``scrap``, but no plan's validity or cost."""

    key = "min_offcut"
    default = None
    is_length = True
    title = for_display("shortest offcut to keep")
    words = for_display("a shortest offcut to keep")
    metavar = for_display("LENGTH")
    help = for_display("Keep an offcut of at least this length. A shorter one is scrap.")


class _SetupCost(_Amount):
    key = "setup_cost"
    title = for_display("setup cost")
    symbol = for_display("setup")
    words = for_display("a setup cost")
    meaning = for_display("the cost of each distinct pattern")
    help = for_display("Add X to the cost for each distinct pattern.")

    @for_display
    def phrase(self, shown: int | str) -> str:
        return f"a setup cost of {shown}"

    def binds(self, problem: Problem) -> bool:
        return problem.setup_cost > 0


class _StockRule(Rule):
    """A fact about the stocks. No plan can break it, and recorded optima allow for it."""

    def fault(self, instance: Instance, cuts: Sequence[Cut]) -> None:
        return None

    def keeps_optimum(self, problem: Problem, cost: int) -> bool:
        return True


class _SeveralStocks(_StockRule):
    words = for_display("several stock lengths")

    def stated(self, instance: Instance) -> bool:
        return len(instance.stocks) > 1

    def binds(self, problem: Problem) -> bool:
        return len(set(problem.stock_lengths)) > 1


class _StockPrices(_StockRule):
    words = for_display("stock prices")

    def stated(self, instance: Instance) -> bool:
        return any(stock.cost != stock.length for stock in instance.stocks)

    def binds(self, problem: Problem) -> bool:
        """Whether some stock's cost for a unit of length differs from the first stock's."""
        stocks = list(zip(problem.costs, problem.stock_lengths, strict=True))
        first_cost, first_length = stocks[0]
        return any(cost * first_length != first_cost * length for cost, length in stocks)


class _Supply(Rule):
    words = for_display("a finite supply of stock")

    def stated(self, instance: Instance) -> bool:
        return any(stock.available is not None for stock in instance.stocks)

    def binds(self, problem: Problem) -> bool:
        pieces = problem.pieces
        return any(supply is not None and supply < pieces for supply in problem.supply)

    def fault(self, instance: Instance, cuts: Sequence[Cut]) -> str | None:
        used: Counter[int] = Counter()
        for cut in cuts:
            used[cut.stock] += cut.repeat
        for index, stock in enumerate(instance.stocks):
            if stock.available is not None and used[index] > stock.available:
                return for_display(
                    f"the supply of stock {show(stock.length)} is {stock.available}, "
                    f"but the plan uses {used[index]}"
                )
        return None

    def keeps_optimum(self, problem: Problem, cost: int) -> bool:
        # No plan of this cost can use more of a stock than the cost would buy.
        return all(
            supply is None or supply >= min(problem.pieces, cost // max(price, 1))
            for price, supply in zip(problem.costs, problem.supply, strict=True)
        )


class _Limit(Setting):
    """A setting whose value is the most that a plan may have of something."""

    found: str
    """How a message words the ``count`` that passes the limit, and the ``number`` of its cut."""

    @abstractmethod
    def counts(self, cuts: Sequence[Cut]) -> Iterable[int]:
        """What is limited: a count for each cut, or one for the whole plan."""

    def fault(self, instance: Instance, cuts: Sequence[Cut]) -> str | None:
        limit = getattr(instance, self.key)
        for number, count in enumerate(self.counts(cuts), start=1):
            if count > limit:
                found = self.found.format(number=number, count=count)
                return for_display(f"{found}, but the limit is {limit}")
        return None


class _StackLimit(_Limit):
    key = "max_stacks"
    metric = "max_stacks"
    title = for_display("stack limit")
    words = for_display("a limit on open stacks")
    noun = for_display("open stack")
    meaning = for_display("the limit on open stacks")
    found = for_display("cut {number} needs {count} open stacks")
    metavar = for_display("K")
    help = for_display("At most K orders open at once.")

    def binds(self, problem: Problem) -> bool:
        return problem.max_stacks is not None and problem.max_stacks < len(problem.sizes)

    def counts(self, cuts: Sequence[Cut]) -> Iterable[int]:
        return (stacks.during for stacks in stack_profile(cuts))


class _PatternLimit(_Limit):
    key = "max_patterns"
    metric = "patterns"
    title = for_display("pattern limit")
    words = for_display("a limit on patterns")
    noun = for_display("pattern")
    meaning = for_display("the limit on patterns")
    found = for_display("the plan has {count} patterns")
    metavar = for_display("P")
    help = for_display("At most P distinct patterns.")

    def binds(self, problem: Problem) -> bool:
        return problem.max_patterns is not None and problem.max_patterns < problem.pieces

    def counts(self, cuts: Sequence[Cut]) -> Iterable[int]:
        return [len({cut.pattern for cut in cuts})]


class _PieceLimit(_Limit):
    key = "max_pieces"
    title = for_display("piece limit")
    words = for_display("a limit on the pieces from one stock")
    noun = for_display("piece")
    meaning = for_display("the limit on pieces from one stock")
    found = for_display("cut {number} has {count} pieces")
    metavar = for_display("N")
    help = for_display("At most N pieces from one stock.")

    @for_display
    def phrase(self, shown: int | str) -> str:
        return f"{super().phrase(shown)} from a stock"

    def binds(self, problem: Problem) -> bool:
        """Whether the longest stock holds more of the shortest pieces than the limit allows."""
        if problem.max_pieces is None:
            return False
        most = problem.most_pieces if SURPLUS.binds(problem) else problem.demands
        room = max(problem.capacities)
        pieces = 0
        for order in sorted(range(len(most)), key=problem.sizes.__getitem__):
            count = room // problem.sizes[order]
            if (limit := most[order]) is not None:
                count = min(count, limit)
            room -= count * problem.sizes[order]
            pieces += count
        return pieces > problem.max_pieces

    def counts(self, cuts: Sequence[Cut]) -> Iterable[int]:
        return (sum(count for _, count in cut.pieces) for cut in cuts)


class _Surplus(Setting):
    """The one rule that allows more plans. An item's own value overrides the instance's."""

    key = "surplus"
    default = 0
    is_count = False
    title = for_display("surplus")
    symbol = for_display("surplus")
    words = for_display("surplus pieces")
    meaning = for_display("the limit on pieces above an order's demand")
    metavar = for_display("N|N%|any")
    help = for_display("The pieces that an order may get above its demand.")
    _BY_ORDER = for_display("by order")

    def read(self, value: object) -> Surplus:
        return 0 if value is None else read_surplus(value)

    def stated(self, instance: Instance) -> bool:
        return any(self._of_orders(instance))

    @for_display
    def shown(self, instance: Instance) -> int | str:
        values = set(self._of_orders(instance))
        return values.pop() if len(values) == 1 else self._BY_ORDER

    @for_display
    def phrase(self, shown: int | str) -> str:
        if shown == self._BY_ORDER:
            return "each order's own surplus"
        return "any surplus" if shown == "any" else f"a surplus of at most {shown} an order"

    def for_problem(self, instance: Instance) -> tuple[int | None, ...]:
        if not self.stated(instance):
            return ()
        extras = tuple(item.allowance(instance.surplus) for item in instance.items)
        return extras if set(extras) != {0} else ()

    def binds(self, problem: Problem) -> bool:
        """Whether surplus pieces can improve a plan, which they do only by saving patterns."""
        return bool(problem.surplus) and patterns_matter(problem)

    def fault(self, instance: Instance, cuts: Sequence[Cut]) -> str | None:
        made = pieces_made(cuts)
        for order, item in enumerate(instance.items):
            extra = item.allowance(instance.surplus)
            if extra is not None and made[order] > item.demand + extra:
                return for_display(
                    f"the demand for length {item} is {item.demand} with a surplus of at most "
                    f"{extra}, but the plan cuts {made[order]}"
                )
        return None

    def _of_orders(self, instance: Instance) -> list[Surplus]:
        """The surplus of each order."""
        default = instance.surplus
        return [default if item.surplus is None else item.surplus for item in instance.items]


KERF: Setting = _Loss("kerf", for_display("The width of the saw cut between pieces."))
TRIM: Setting = _Loss("trim", for_display("The length squared off each stock's ends."))
SEVERAL_STOCKS: Rule = _SeveralStocks()
PRICES: Rule = _StockPrices()
SUPPLY: Rule = _Supply()
STACK_LIMIT: Setting = _StackLimit()
PATTERN_LIMIT: Setting = _PatternLimit()
PIECE_LIMIT: Setting = _PieceLimit()
SURPLUS: Setting = _Surplus()
SETUP_COST: Setting = _SetupCost()
MIN_OFFCUT: Setting = _MinOffcut()

RULES = (
    KERF,
    TRIM,
    SEVERAL_STOCKS,
    PRICES,
    SUPPLY,
    STACK_LIMIT,
    PATTERN_LIMIT,
    PIECE_LIMIT,
    SURPLUS,
    SETUP_COST,
    MIN_OFFCUT,
)
SETTINGS = tuple(rule for rule in RULES if isinstance(rule, Setting))


def binding_rules(problem: Problem) -> list[Rule]:
    """The rules that a solver must honour to be given this problem."""
    return [rule for rule in RULES if rule.binds(problem)]


def stated_rules(instance: Instance) -> list[Rule]:
    """The rules that the instance uses, even to no effect."""
    return [rule for rule in RULES if rule.stated(instance)]


def patterns_matter(problem: Problem) -> bool:
    """Whether the number of patterns can make a plan invalid or dearer."""
    return PATTERN_LIMIT.binds(problem) or SETUP_COST.binds(problem)


def cost_is_length(instance: Instance) -> bool:
    """Whether a plan's cost is the length of its stocks, so that its waste follows from it."""
    return not (PRICES.stated(instance) or SETUP_COST.stated(instance))


def is_priced(problem: Problem) -> bool:
    """Whether a plan of the least cost need not have the least waste, so that cost is compared."""
    return PRICES.binds(problem) or SETUP_COST.binds(problem) or not any(problem.costs)
