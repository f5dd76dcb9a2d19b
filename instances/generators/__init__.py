"""Seeded generators, named as in ``triplets:pieces=60,seed=1,count=20``."""

from dataclasses import asdict, fields
from typing import Any

from ...model.errors import unknown
from ...model.limits import within
from ...model.numbers import non_negative, show, whole
from ...model.text import parse_settings
from ..limits import MAX_DRAWS, MAX_GENERATED
from .cutgen import Cutgen, cutgen_class
from .drawn import Perfect, Planted, Triplets, Uniform

GENERATORS: dict[str, type[Any]] = {
    "uniform": Uniform,
    "triplets": Triplets,
    "cutgen": Cutgen,
    "planted": Planted,
    "perfect": Perfect,
}
"""Each is a dataclass of parameters with ``seed`` and ``count``, whose first field is the size.

Its ``instances()`` take ``draws`` random numbers each, and ``summary`` describes it in a listing.
"""


def parse_generator(spec: str) -> tuple[str, Any]:
    """The name of the class and its parameters, checked against the limits. Nothing is drawn."""
    kind, _, rest = spec.partition(":")
    if kind not in GENERATORS:
        raise unknown("generator", kind, GENERATORS)
    generator = GENERATORS[kind]
    values = _values(kind, rest)
    number = values.pop("type", None)
    of_class = {} if number is None else cutgen_class(number)
    parameters = generator(**of_class | values)
    whole(parameters.count, "count", 1)
    within(parameters.count, MAX_GENERATED, "instances")
    within(parameters.count * parameters.draws, MAX_DRAWS, "random draws")

    settings = {k: v for k, v in asdict(parameters).items() if k not in ("seed", "count")}
    defaults = asdict(generator()) | of_class
    size, *others = settings
    head = f"{kind}{settings[size]}" if number is None else f"{kind}-type{number:02}"
    changed = [
        f"{key}{show(settings[key])}"
        for key in (others if number is None else settings)
        if settings[key] != defaults[key]
    ]
    return "-".join([head, *changed]).replace("/", "over"), parameters


def _values(kind: str, text: str) -> dict[str, Any]:
    types = {field.name: field.type for field in fields(GENERATORS[kind])}
    if kind == "cutgen":
        types["type"] = int
    values: dict[str, Any] = {}
    for key, value in parse_settings(filter(str.strip, text.split(","))).items():
        if key not in types:
            raise unknown("parameter", key, types)
        values[key] = whole(value, key) if types[key] is int else non_negative(value, key)
    return values
