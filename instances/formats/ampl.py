"""The data section of a cutting stock or bin packing model in AMPL or GLPK's MathProg.

The model is not read, so a parameter is known by the names that the textbooks give it. Any other
may be a rule, and is refused.
"""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import repeat
from typing import Any

from ...model import InputError, Instance, Item, Stock
from ...model.errors import at, shortened
from ...model.limits import within
from ...model.rules import SETTINGS
from ..decoding import NotAnInstance
from ..lengths import is_numeric
from ..limits import MANY_ROWS, MAX_LINES, check_totals

_COMMENT_OR_TEXT = re.compile(r"""('[^'\n]*'|"[^"\n]*")|#.*|/\*(?s:.*?)(?:\*/|\Z)""")
_WORD = re.compile(r"""'[^'\n]*'|"[^"\n]*"|:=|[:;=]|[^\s,:;=\[\]]+""")
_START = re.compile(r"^[ \t]*(data\s*;|(param|set)\b[^;\n]{0,200}(:=|;)|param\s*:)", re.MULTILINE)
_DATA = re.compile(r"(?:^|;)[ \t]*data\s*;", re.MULTILINE)
_MODEL = re.compile(r"^[ \t]*(var|minimize|maximize|subject to|s\.t\.)\s", re.MULTILINE)

# Names are compared in lower case and without underscores.
_STOCK = re.compile(
    r"(roll|raw|stock|master|bar|bin|rod|board|jumbo|max|total)s?(roll)?(width|length|len|size|cap"
    r"|capacity)|(width|length)(raw|roll|stock)|[wlcb]|[wlb]max|width|length|cap|capacity|roll|raw"
)
_COUNT = re.compile(r"[mn]|(n|nb|num|number)(of)?(width|item|order|size|piece|length|type)s?")
_SIZES = re.compile(r"[wlsa]|len|(item|piece|order|cut|final)?(width|length|size|weight)s?")
_DEMANDS = re.compile(
    r"[dbqn]|nord|dem|qty|req|(order|demand|requirement|amount)s?|quantity|required"
)
_RULES = {rule.key.replace("_", ""): rule.key for rule in SETTINGS}
_RULES |= {"overrun": "surplus", "nmax": "max_pieces", "knives": "max_pieces"}


@dataclass
class _Data:
    scalars: dict[str, str] = field(default_factory=dict)
    vectors: dict[str, dict[str, str]] = field(default_factory=dict)
    defaults: dict[str, str] = field(default_factory=dict)
    sets: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)

    def declare(self, name: str, line: int) -> None:
        if name in self.lines:
            raise InputError(f"{shortened(name)!r} is given twice")
        self.lines[name] = line

    def unmodelled(self, name: str) -> InputError:
        kind = "set" if name in self.sets else "param"
        return InputError(
            f"line {self.lines[name]}: {kind} {shortened(name)} is not modelled; delete it if it "
            "is no part of the problem, or call it roll_width, width or demand if it is that"
        )


def is_ampl(text: str) -> bool:
    return _START.search(text) is not None


def read_ampl(text: str) -> list[Instance]:
    """The instance in a ``.dat`` file, or after ``data;`` in a model."""
    data = _parsed(text)
    if not data.vectors and not data.sets:
        raise NotAnInstance("it has no AMPL data with widths to cut")
    items = _items(data)
    rules: dict[str, Any] = {}
    stocks: list[Stock] = []
    for name, value in data.scalars.items():
        plain = _plain(name)
        with at(f"line {data.lines[name]}: param {shortened(name)}"):
            if _COUNT.fullmatch(plain) and value == str(len(items)):
                continue
            if plain in _RULES:
                key = _RULES[plain]
                rules[key] = next(rule for rule in SETTINGS if rule.key == key).read(value)
                continue
            if _STOCK.fullmatch(plain) and not stocks:
                stocks.append(Stock(value))
                continue
            if _COUNT.fullmatch(plain):
                raise InputError(
                    f"it is {shortened(value)}, but {len(items)} widths are listed; if it is a "
                    "number of rolls, it is not modelled, so delete it"
                )
        raise data.unmodelled(name)
    if not stocks:
        raise InputError("no param gives the stock's length; add one called roll_width")
    return [Instance(stocks, items, **rules)]


def _plain(name: str) -> str:
    return name.lower().replace("_", "")


def _items(data: _Data) -> list[Item]:
    demands = [name for name in data.vectors if _DEMANDS.fullmatch(_plain(name))]
    sizes = [name for name in data.vectors if _SIZES.fullmatch(_plain(name))]
    if not sizes and len(demands) == 2 and "b" in demands:
        sizes = [demands.pop(demands.index("b"))]  # In the trim loss models, b is the breadth.
    for name in data.vectors:
        if name not in (*demands[:1], *sizes[:1]):
            raise data.unmodelled(name)
    if demands and len(data.vectors[demands[0]]) >= MANY_ROWS:
        _check_ahead(data, data.vectors[sizes[0]] if sizes else {}, data.vectors[demands[0]])
    keys = list(dict.fromkeys(key for vector in data.vectors.values() for key in vector))
    for name, members in data.sets.items():
        if not set(keys) <= set(members) or list(data.sets).index(name):
            raise data.unmodelled(name)
        keys = members
    numbered = keys in ([str(n + first) for n in range(len(keys))] for first in (0, 1))
    by_width = any(_SIZES.fullmatch(_plain(name)) for name in data.sets) or not numbered
    if not sizes and not (demands and by_width):
        raise InputError("the data must give widths with their demands, as params width and demand")

    def value(name: str, key: str) -> str:
        if (found := data.vectors[name].get(key, ".")) != ".":
            return found
        if name not in data.defaults:
            raise InputError(f"param {shortened(name)} has no value for it")
        return data.defaults[name]

    items = []
    for key in keys:
        with at(f"line {data.lines[(sizes or demands)[0]]}: {shortened(key)!r}"):
            size = value(sizes[0], key) if sizes else key
            demand = value(demands[0], key) if demands else 1
            items.append(Item(size, demand, "" if is_numeric(key) else key))
    return items


def _check_ahead(data: _Data, sizes: dict[str, str], demands: dict[str, str]) -> None:
    """Refuse long data that passes a limit. Without ``sizes``, the keys are the widths."""
    lengths = [value for name, value in data.scalars.items() if _STOCK.fullmatch(_plain(name))]
    stocks = []
    with suppress(InputError):  # It is reported with its line later.
        stocks = [Stock(length) for length in lengths[:1]]
    widths = map(sizes.get, demands, repeat("")) if sizes else demands
    check_totals(stocks, zip(widths, demands.values(), strict=True))


def _parsed(text: str) -> _Data:
    within(text.count("\n"), MAX_LINES, "lines")
    text = _COMMENT_OR_TEXT.sub(lambda match: match[1] or " " + "\n" * match[0].count("\n"), text)
    start = match.end() if (match := _DATA.search(text)) else 0
    if _MODEL.search(text, start):
        raise NotAnInstance("it is an AMPL model with no data section")
    data, line = _Data(), text.count("\n", 0, start) + 1
    statement: list[str] = []
    for word in _WORD.finditer(text, start):
        if not statement:
            line, start = line + text.count("\n", start, word.start()), word.start()
        if (token := word[0]) != ";":
            statement.append(":=" if token == "=" else token.strip("'\""))
        elif statement == ["end"]:
            return data
        elif statement:
            with at(f"line {line}"):
                _take(statement, line, data)
            statement = []
    if statement not in ([], ["end"]):
        raise InputError(f"line {line}: the statement does not end with ';'")
    return data


def _take(statement: list[str], line: int, data: _Data) -> None:
    kind, *rest = statement
    if kind not in ("param", "set") or not rest:
        raise InputError(f"expected param or set, not {shortened(kind)!r}")
    # The sign is optional after a single name.
    split = rest.index(":=") if ":=" in rest else 3 if rest[1:2] == ["default"] else 1
    head, values = rest[:split], [word for word in rest[split:] if word != ":="]
    default = None
    if "default" in head[:-1]:
        index = head.index("default")
        default, head = head[index + 1], head[:index] + head[index + 2 :]
    if kind == "param" and head[:1] == [":"]:
        names = head[3:] if head[2:3] == [":"] else head[1:]
        _take_table(names, values, line, data)
        if head[2:3] == [":"]:
            data.declare(head[1], line)
            data.sets[head[1]] = list(data.vectors[names[0]])
    elif len(names := head) != 1:
        name = shortened(" ".join(head[:1]))
        raise InputError(f"{kind} {name} has more than one index, which is not modelled; delete it")
    elif kind == "set":
        data.declare(head[0], line)
        data.sets[head[0]] = _distinct(values)
    elif len(values) == 1:
        data.declare(head[0], line)
        data.scalars[head[0]] = values[0]
    else:
        _take_table(names, values, line, data)
    if default is not None:
        data.defaults |= dict.fromkeys(names, default)


def _take_table(names: list[str], values: list[str], line: int, data: _Data) -> None:
    """Rows of a key and then a value for each name."""
    width = len(names) + 1
    if not names or len(values) % width:
        raise InputError(
            f"each row of param {shortened(' '.join(names))} must have a key and one value a name"
        )
    keys = _distinct(values[::width])
    for offset, name in enumerate(names, start=1):
        data.declare(name, line)
        data.vectors[name] = dict(zip(keys, values[offset::width], strict=True))


def _distinct(keys: list[str]) -> list[str]:
    if len(set(keys)) < len(keys):
        ((key, _),) = Counter(keys).most_common(1)
        raise InputError(f"{shortened(key)!r} is listed twice")
    return keys
