"""CUTGEN1 (Gau and Wäscher, 1995), in the arithmetic that reproduces Umetani's 1,800 files."""

import math
import struct
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from itertools import islice

from ...model import InputError, Item, Number, Stock
from ...model.limits import MAX_ORDERS, MAX_PIECES, MAX_STEPS, within
from .drawn import Generated, check_ahead

CLASSES = 18
_MODULUS = 2**31 - 1
_SIZE_RANGES = (("0.01", "0.2"), ("0.01", "0.8"), ("0.2", "0.8"))


@dataclass(frozen=True)
class Cutgen:
    summary = "Gau and Wäscher's CUTGEN1; type=1..18 picks a class"

    orders: int = 10
    length: int = 1000
    low: Number = Fraction("0.01")
    high: Number = Fraction("0.2")
    demand: int = 10
    seed: int = 1994
    count: int = 1

    def __post_init__(self) -> None:
        if not 0 < self.low <= self.high <= 1:
            raise InputError("low and high are shares of the length, with 0 < low <= high <= 1")
        if self.low * self.length < 1 or self.length > MAX_STEPS:
            raise InputError(f"length must be from 1 / low to {MAX_STEPS:,}")
        if not 0 < self.seed < _MODULUS:
            raise InputError(f"the seed must be from 1 to {_MODULUS - 1}")
        if not self.orders or not self.demand:
            raise InputError("orders and demand must be at least 1")
        within(self.orders, MAX_ORDERS, "orders")
        within(self.orders * self.demand, MAX_PIECES, "pieces")
        spread = math.floor((self.high - self.low) * self.length)
        check_ahead(self.orders, spread, self.orders * self.demand, self.length)

    @property
    def draws(self) -> int:
        return 2 * self.orders

    def instances(self) -> Iterator[Generated]:
        """The instances of a class follow each other in one stream."""
        stream = park_miller(self.seed)
        low, high, length = float(self.low), float(self.high), self.length
        for _ in range(self.count):
            draws = islice(stream, self.orders)
            sizes = [min(math.floor((low + (high - low) * r) * length + r), length) for r in draws]
            shares = list(islice(stream, self.orders))
            demands = _demands(shares, self.orders * self.demand)
            yield Generated([Stock(length)], list(map(Item, sorted(sizes, reverse=True), demands)))


def cutgen_class(number: int) -> dict[str, Number]:
    """The parameters of Umetani's class of that number."""
    if not 1 <= number <= CLASSES:
        raise InputError(f"type must be from 1 to {CLASSES}, not {number}")
    low, high = _SIZE_RANGES[(number - 1) // 6]
    return {
        "low": Fraction(low),
        "high": Fraction(high),
        "orders": (10, 20, 40)[(number - 1) % 6 // 2],
        "demand": (10, 100)[(number - 1) % 2],
    }


def park_miller(seed: int) -> Iterator[float]:
    while True:
        seed = 16807 * seed % _MODULUS
        yield seed / _MODULUS


def _demands(shares: list[float], total: int) -> list[int]:
    """Share out the total, in single precision. In double, three published files differ."""
    shares = [_single(share) for share in shares]
    whole = reduce(lambda so_far, share: _single(so_far + share), shares)
    demands = [
        max(1, math.floor(_single(_single(_single(share / whole) * total) + 0.5)))
        for share in shares[:-1]
    ]
    return [*demands, max(1, total - sum(demands))]


def _single(value: float) -> float:
    return float(struct.unpack("f", struct.pack("f", value))[0])
