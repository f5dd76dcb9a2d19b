"""One ``[[runs]]`` table of a suite, which runs all its solvers on all its instances."""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import product
from typing import Any

from ...instances.options import ReadOptions
from ...model import InputError
from ...model.errors import at, in_field
from ...model.numbers import positive, to_json, whole
from ...model.rules import Setting, Value
from ...solvers.core.budget import Limits
from ...system.memory import parse_size, show_size
from .entries import READING_KEYS, VARIED_RULES, InstanceSource, SolverEntry
from .keys import Keys, Reader, Table, as_list, given, only, read_table
from .size import check_runs

BUDGET_KEYS = ("time_limit", "evaluations")
_NO_LIMIT = "none"

RuleValues = tuple[tuple[str, tuple[Value | None, ...]], ...]
"""The key of each rule that is given, and the values to run it at."""


@dataclass(frozen=True)
class RunGroup:
    """A ``[[runs]]`` table with all that it inherits. In a list of values, None is no limit."""

    instances: tuple[InstanceSource, ...] = ()
    solvers: tuple[SolverEntry, ...] = ()
    seeds: Sequence[int] | None = None
    """None leaves the number to the command, since the gate takes more than `run` does."""
    time_limit: tuple[float | None, ...] = (None,)
    evaluations: tuple[int | None, ...] = (None,)
    memory_limit: int | None = None
    rules: RuleValues = ()
    options: ReadOptions = field(default_factory=ReadOptions)
    """The reading keys. Each source holds them too, so these serve the sources that flags add."""

    def updated(self, table: Table) -> "RunGroup":
        """The group with a table's keys in place of its own.

        This is the one way in for a file's tables, for flags and for Python's keywords. A reading
        key also replaces that of each source that the group has already.
        """
        values = read_table(table, _KEYS, others=READING_KEYS)

        reading = only(table, READING_KEYS)
        options = self.options.updated(reading)
        if "instances" in values:
            with in_field("instances"):
                sources = [InstanceSource.parse(entry, options) for entry in values["instances"]]
        else:
            sources = [
                replace(source, options=source.options.updated(reading))
                for source in self.instances
            ]
        values["instances"] = tuple(sources)

        new_rules = {key: values.pop(key) for key in VARIED_RULES if key in values}
        rules = only(dict(self.rules) | new_rules, VARIED_RULES)
        return replace(self, **values, rules=tuple(rules.items()), options=options)

    def to_table(self) -> dict[str, Any]:
        """The keys from which `updated` makes this group out of an empty one."""
        table: dict[str, Any] = {
            "instances": [source.to_entry(self.options) for source in self.instances],
            "solvers": [solver.to_entry() for solver in self.solvers],
            "seeds": None if self.seeds is None else _written_seeds(self.seeds),
            "time_limit": _written_limits(self.time_limit),
            "evaluations": _written_limits(self.evaluations),
            **{key: _written_limits(values) for key, values in self.rules},
            "memory_limit": None if self.memory_limit is None else show_size(self.memory_limit),
        }
        return given(table) | self.options.to_keys()

    def seeded(self, count: int) -> "RunGroup":
        """The group with this many seeds, unless it gives its own."""
        return replace(self, seeds=range(count)) if self.seeds is None else self

    @property
    def limits(self) -> list[Limits]:
        """Each combination of a time limit and a number of evaluations."""
        return [Limits(*limits) for limits in product(self.time_limit, self.evaluations)]

    @property
    def variant_count(self) -> int:
        """How many combinations its limits and its rules' values have."""
        rules = math.prod(len(values) for _, values in self.rules)
        return len(self.time_limit) * len(self.evaluations) * rules

    def rule_settings(self) -> Iterator[dict[str, Any]]:
        """Each combination of the rules' values, by the rules' keys."""
        rules = dict(self.rules)
        for values in product(*rules.values()):
            yield dict(zip(rules, values, strict=True))


def _solvers(value: object) -> tuple[SolverEntry, ...]:
    return tuple(SolverEntry.parse(entry) for entry in as_list(value))


def _seeds(value: object) -> Sequence[int]:
    """Read a list of seeds, or a count, which stands for the seeds from zero."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        count = whole(value, "the number of seeds", 1)
        check_runs(count)
        return range(count)
    seeds = tuple(dict.fromkeys(whole(seed, "a seed") for seed in as_list(value)))
    if not seeds or max(seeds) >= 2**63:
        raise InputError("seeds must be a count, or a list of numbers from 0 to 2^63 - 1")
    return seeds


def _written_seeds(seeds: Sequence[int]) -> int | list[int]:
    from_zero = all(map(operator.eq, seeds, range(len(seeds))))
    return len(seeds) if from_zero else list(seeds)


def _limits(key: str, read: Callable[[object], object]) -> Reader:
    """The reader of one limit or of a list of them."""

    def read_all(value: object) -> tuple[object, ...]:
        values = as_list(value)
        if not values:
            raise InputError(f"the suite gives no {key}")
        return tuple(None if each in (None, _NO_LIMIT) else read(each) for each in values)

    return read_all


def _written_limits(values: Sequence[object]) -> object:
    if len(values) == 1:
        return values[0]
    return [_NO_LIMIT if value is None else value for value in values]


def _seconds(value: object) -> float:
    return float(positive(value, "the time limit"))


def _evaluations(value: object) -> int | None:
    return Limits(evaluations=whole(value, "evaluations", 1)).evaluations


def _memory_limit(value: object) -> int | None:
    with at("memory_limit"):
        return None if value == _NO_LIMIT else parse_size(value)


def _rule_value(rule: Setting, value: object) -> Value | float | None:
    with at(rule.flag):
        checked = rule.read(value)
    if isinstance(checked, int) and checked >= 2**63:
        raise InputError(f"the {rule.title} must be from 1 to 2^63 - 1, not {checked}")
    return to_json(checked) if isinstance(checked, Fraction) else checked


_KEYS: Keys = {
    "instances": as_list,
    "solvers": _solvers,
    "seeds": _seeds,
    "time_limit": _limits("time_limit", _seconds),
    "evaluations": _limits("evaluations", _evaluations),
    "memory_limit": _memory_limit,
    **{key: _limits(key, partial(_rule_value, rule)) for key, rule in VARIED_RULES.items()},
}
GROUP_KEYS = (*_KEYS, *READING_KEYS)
