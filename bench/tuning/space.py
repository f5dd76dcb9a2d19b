"""The values that a parameter may take in a trial: a list of choices, or a range."""

import math
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from ...model import InputError
from ...solvers.core.parameters import as_text
from ...solvers.core.protocol import Parameter
from ..suite.entries import ParameterValue, dotted
from ..suite.keys import Keys, read_table

ParameterValues = dict[str, ParameterValue]
"""A value for each parameter that is tuned. An empty one is the solver's default."""

_DIGITS = 4


class Choices(NamedTuple):
    """The values that a parameter may take, listed."""

    values: tuple[ParameterValue, ...]

    @property
    def extremes(self) -> tuple[ParameterValue, ...]:
        """The values that the solver must accept."""
        return self.values

    def __str__(self) -> str:
        return f"in {{{', '.join(map(as_text, self.values))}}}"


class Range(NamedTuple):
    """The numbers from ``low`` to ``high``: the whole ones, if ``low`` is an ``int``."""

    low: float
    high: float
    log: bool = False
    step: float | None = None

    @property
    def extremes(self) -> tuple[ParameterValue, ...]:
        return self.low, self.high

    def holds(self, value: float) -> bool:
        """Whether the value is within the range, and on one of its steps if it has any."""
        if not self.low <= value <= self.high:
            return False
        if self.step is None and not isinstance(self.low, int):
            return True
        steps = (value - self.low) / (self.step or 1)
        return math.isclose(steps, round(steps))

    def rounded(self, value: float) -> float:
        """The value with the few digits that a paper would print, if the range is wide enough."""
        if isinstance(value, int):
            return value
        short = float(f"{value:.{12 if self.step else _DIGITS}g}")
        near = abs(short - value) <= (self.high - self.low) / 1000
        return short if near and self.low <= short <= self.high else value

    def __str__(self) -> str:
        steps = f" in steps of {self.step:.12g}" if self.step else ""
        scale = " on a log scale" if self.log else ""
        return f"from {self.low:.12g} to {self.high:.12g}{steps}{scale}"


Domain = Choices | Range
Space = dict[str, Domain]


def flat_space(table: object) -> dict[str, object]:
    """What a ``space`` table gives for each parameter, with an operator's under dotted names.

    A user's solver may have a number called ``mutation``, whose range is no operator's table.
    """
    if not isinstance(table, Mapping) or not table:
        raise InputError("a space is a table, as in space = {population = {low = 10, high = 200}}")
    flat: dict[str, object] = {}
    for key, value in table.items():
        low = value.get("low") if isinstance(value, Mapping) else None
        is_range = low is not None and not isinstance(low, Mapping | list)
        flat |= {key: value} if is_range else dotted({key: value})
    return flat


def read_domain(given: object, default: Parameter) -> Domain:
    """Read the choices or the range that is given for a parameter with this default.

    A range is of whole numbers if its own numbers are, unless the default is a fraction.
    """
    if isinstance(given, list) and given:
        for value in given:
            if not isinstance(value, ParameterValue) or "," in str(value) or value == "":
                raise InputError(f"a choice is one number, truth value or word, not {value!r}")
        return Choices(tuple({as_text(value): value for value in given}.values()))
    if not isinstance(given, Mapping):
        raise InputError(f"expected a list of choices or a table with low and high, not {given!r}")
    numbers = read_table(given, _RANGE_KEYS)
    log = numbers.pop("log", False)
    for key in ("low", "high"):
        if key not in numbers:
            raise InputError(f"{key} must be a number")
    if isinstance(default, float) or any(isinstance(n, float) for n in numbers.values()):
        numbers = {key: float(number) for key, number in numbers.items()}
    return _checked(Range(log=log, **numbers))


def _number(key: str, value: float) -> float:
    if type(value) not in (int, float) or not abs(value) < 2**53:
        raise InputError(f"{key} must be a number, not {value!r}")
    return value


def _log(value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"log must be true or false, not {value!r}")
    return value


_RANGE_KEYS: Keys = {
    "low": partial(_number, "low"),
    "high": partial(_number, "high"),
    "log": _log,
    "step": partial(_number, "step"),
}


def _checked(given: Range) -> Range:
    if given.low > given.high:
        raise InputError(f"low is {given.low}, which is above high, {given.high}")
    if given.log and (given.low <= 0 or given.step is not None):
        raise InputError("a log scale needs a low above zero, and takes no step")
    if given.step is not None:
        steps = (given.high - given.low) / given.step if given.step > 0 else 0.5
        if not math.isclose(steps, round(steps)):
            raise InputError("step must be above zero, and lead from low to high exactly")
    return given
