"""Falkenauer's two classes, and two more whose stocks are cut up without waste."""

import math
import random
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from ...model import InputError, Item, Stock
from ...model.limits import MAX_ORDERS, MAX_STEPS, MAX_STOCKS, MAX_TOTAL_STEPS, within
from ...model.numbers import Number
from ..limits import MANY_ROWS

Between = Callable[[int, int], int]
"""Draws a whole number from a range that includes both ends."""


class Generated(NamedTuple):
    stocks: list[Stock]
    items: list[Item]
    optimum: int | None = None


@dataclass(frozen=True)
class _Drawn:
    pieces: int = 60
    seed: int = 0
    count: int = 1

    @property
    def draws(self) -> int:
        return self.pieces

    def streams(self, kind: str) -> Iterator[Between]:
        return _streams(f"{kind} {self.pieces} {self.seed}", self.count)


def check_ahead(drawn: int, spread: int, pieces: int, length: int) -> None:
    """Refuse what many sizes drawn from ``spread`` neighbouring values are all but sure to give.

    Their step will be 1, and the number of distinct ones within 1% of its expectation.
    """
    if drawn >= MANY_ROWS and spread > 1:
        within(length, MAX_STEPS, "steps of length")
        within(length * pieces, MAX_TOTAL_STEPS, "steps of total length")
        if (orders := round(-spread * math.expm1(-drawn / spread))) > 1.01 * MAX_ORDERS:
            within(orders, MAX_ORDERS, "expected orders")


def _streams(seed: str, count: int) -> Iterator[Between]:
    """A random stream for each instance, so that a larger count keeps the earlier instances."""
    return (_stream(f"{seed} {index}") for index in range(count))


def _stream(seed: str) -> Between:
    # Python promises the same sequence for a seed from random() only, not from randint().
    source = random.Random(seed)
    return lambda low, high: low + int(source.random() * (high - low + 1))


def _items(sizes: Iterable[int]) -> list[Item]:
    """The orders, longest first, so that their sequence shows nothing of a planted plan."""
    return [Item(size, demand) for size, demand in sorted(Counter(sizes).items(), reverse=True)]


@dataclass(frozen=True)
class Uniform(_Drawn):
    summary = "Falkenauer's uniform class"

    pieces: int = 120
    length: int = 150
    low: int = 20
    high: int = 100

    def __post_init__(self) -> None:
        if not 1 <= self.low <= self.high <= self.length:
            raise InputError("the sizes need 1 <= low <= high <= length")
        check_ahead(self.pieces, self.high - self.low + 1, self.pieces, self.length)

    def instances(self) -> Iterator[Generated]:
        for between in self.streams("uniform"):
            sizes = (between(self.low, self.high) for _ in range(self.pieces))
            yield Generated([Stock(self.length)], _items(sizes))


@dataclass(frozen=True)
class Triplets(_Drawn):
    summary = "Falkenauer's triplets, with a planted optimum"

    def __post_init__(self) -> None:
        if self.pieces % 3:
            raise InputError(f"pieces must be a multiple of 3, not {self.pieces}")

    def instances(self) -> Iterator[Generated]:
        """Each stock of 1000 is cut into three, with the ranges in the OR-Library's files."""
        stocks = self.pieces // 3
        for between in self.streams("triplets"):
            sizes = []
            for _ in range(stocks):
                rest = 1000 - between(350, 499)
                second = between(250, (rest - 1) // 2)
                sizes += [1000 - rest, second, rest - second]
            yield Generated([Stock(1000)], _items(sizes), 1000 * stocks)


@dataclass(frozen=True)
class Planted(_Drawn):
    summary = "Several stock lengths, with a planted optimum"

    stocks: int = 3
    length: int = 1000

    def __post_init__(self) -> None:
        if not 20 <= self.length <= MAX_STEPS:
            raise InputError(f"length must be from 20 to {MAX_STEPS:,}")
        if not 1 <= self.stocks <= self.length // 4:
            raise InputError("stocks must be from 1 to a quarter of the length")
        within(self.stocks, MAX_STOCKS, "stock types")
        # The sizes are spread unevenly, but more widely than over a tenth of the length.
        check_ahead(self.pieces, self.length // 10, self.pieces, self.length)

    @property
    def draws(self) -> int:
        return self.pieces + self.stocks

    def instances(self) -> Iterator[Generated]:
        """Stocks are cut into two to four pieces without waste, so their length is the optimum."""
        longest = self.length
        for between in self.streams("planted"):
            lengths = {longest}
            while len(lengths) < self.stocks:
                lengths.add(between(longest // 2, longest))
            stocks = sorted(lengths, reverse=True)
            sizes: list[int] = []
            while left := self.pieces - len(sizes):
                stock = stocks[between(0, len(stocks) - 1)]
                sizes += _cut_up(stock, min(between(2, 4), left), longest // 10, between)
            yield Generated([Stock(length) for length in stocks], _items(sizes), sum(sizes))


def _cut_up(length: int, pieces: int, shortest: int, between: Between) -> list[int]:
    spare = length - pieces * shortest
    marks = sorted(between(0, spare) for _ in range(pieces - 1))
    return [shortest + end - start for start, end in pairwise([0, *marks, spare])]


@dataclass(frozen=True)
class Perfect:
    """The kind of Carmona-Arroyo and others' BPPvu_c, whose classes have 60 × ``high`` stocks."""

    summary = "Long stocks cut up at random, as in BPPvu_c, with a planted optimum"

    stocks: int = 30
    length: int = 1_000_000
    high: Number = Fraction(1, 2)
    seed: int = 0
    count: int = 1

    def __post_init__(self) -> None:
        if self.stocks < 1:
            raise InputError("stocks must be at least 1")
        if self.high > 1 or self._longest < 1:
            raise InputError("high must be at most 1, and high times length at least 1")
        within(self.length, MAX_STEPS, "steps of length")
        check_ahead(self.draws, self._longest, self.draws, self.length)

    @property
    def _longest(self) -> int:
        return int(self.high * self.length)

    @property
    def draws(self) -> int:
        """About the number of pieces."""
        return self.stocks * (1 + 2 * self.length // (self._longest + 1))

    def instances(self) -> Iterator[Generated]:
        """Pieces are drawn until one passes the end of the stock, and that one is cut short."""
        for between in _streams(f"perfect {self.stocks} {self.seed}", self.count):
            sizes = []
            for _ in range(self.stocks):
                left = self.length
                while left:
                    sizes.append(min(between(1, self._longest), left))
                    left -= sizes[-1]
            yield Generated([Stock(self.length)], _items(sizes), self.stocks * self.length)
