"""The instances that have a name rather than a file: built in, or drawn by a generator."""

from typing import NamedTuple

from ..model import Instance, Number
from ..model.errors import at
from .built_in import hinterding_khan as paper
from .built_in import liang
from .generators import GENERATORS, parse_generator
from .generators.cutgen import CLASSES
from .optima import known_optimum
from .public.catalogue import public_sets

BUILT_IN_SETS = {
    "paper": "The ten problems of Hinterding and Khan (1994)",
    "paper-printed": "Their problem 5 as printed, with 2220 for 2200",
    "liang": "Problems 6a to 10a of Liang, Yao, Newton and Hoffman (2002)",
    "cutgen1": "Umetani's 1,800 instances, drawn again with CUTGEN1 (Gau and Wäscher, 1995)",
}
_MEMBERS = {
    "paper": (paper.NAMES, paper.paper_instance),
    "paper-printed": (paper.PRINTED_NAMES, paper.paper_instance),
    "liang": (liang.NAMES, liang.liang_instance),
}


class Loaded(NamedTuple):
    instance: Instance
    set_name: str
    planted: Number | None = None
    """The least cost, if a generator built it in."""

    @property
    def optimum(self) -> Number | None:
        """The least cost in the user's units, planted or on record."""
        return known_optimum(self.instance) if self.planted is None else self.planted


class Listed(NamedTuple):
    name: str
    kind: str
    """``instance``, ``set``, ``public set`` or ``generator``."""
    summary: str


def built_in(text: str) -> list[Loaded]:
    """The built-in instance or set of that name, or nothing."""
    if text == "cutgen1":
        classes = (f"cutgen:type={number},count=100" for number in range(1, CLASSES + 1))
        return [loaded for spec in classes for loaded in generated(spec)]
    return [
        Loaded(build(name), set_name)
        for set_name, (names, build) in _MEMBERS.items()
        for name in names
        if text in (name, set_name)
    ]


def generated(spec: str) -> list[Loaded]:
    """The instances that a text such as ``triplets:count=20`` draws."""
    with at(spec):
        set_name, generator = parse_generator(spec)
        prefix = f"{set_name}_s{generator.seed}"
        return [
            Loaded(Instance(stocks, items, name=f"{prefix}_{number}"), set_name, optimum)
            for number, (stocks, items, optimum) in enumerate(generator.instances(), start=1)
        ]


def stated_count(name: str) -> int:
    """How many instances a generator or a public set stands for, without making them, or else 1."""
    if name.partition(":")[0] in GENERATORS and "#" not in name:
        with at(name):
            return int(parse_generator(name)[1].count)
    return sum(public.instances for public in public_sets().get(name, ())) or 1


def list_instances() -> list[Listed]:
    """Every name that can stand for instances."""
    listed = []
    for set_name, summary in BUILT_IN_SETS.items():
        listed.append(Listed(set_name, "set", summary))
        if set_name in _MEMBERS:
            listed += [_listed(loaded.instance) for loaded in built_in(set_name)]
    for name, sets in public_sets().items():
        count = sum(public.instances for public in sets)
        kind = "open-stacks matrices" if sets[0].patterns else "instances"
        source = sets[0].credit.partition(";")[0] if len(sets) == 1 else f"{len(sets)} sets"
        state = "fetched" if all(public.location.is_dir() for public in sets) else "not fetched"
        listed.append(Listed(name, "public set", f"{count:,} {kind}: {source}; {state}"))
    return listed + [Listed(name, "generator", g.summary) for name, g in GENERATORS.items()]


def _listed(instance: Instance) -> Listed:
    stocks = ", ".join(str(stock.length) for stock in instance.stocks)
    summary = f"{instance.pieces} pieces of {len(instance.items)} lengths from stock {stocks}"
    return Listed(instance.name, "instance", summary)
