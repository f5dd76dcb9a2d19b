"""The roles of rows and columns, and the words that announce them.

The words themselves are in ``data/cut_list_words.toml``.
"""

import re
import tomllib
import unicodedata
from collections.abc import Sequence
from enum import Enum, StrEnum, auto
from functools import lru_cache

from .. import DATA
from ..lengths import UNIT_NAMES, is_numeric


class RowRole(Enum):
    """What a row is for."""

    PIECE = auto()
    STOCK = auto()
    REMNANT = auto()
    """Stock that counts once and is free, unless its row says otherwise."""
    SETTING = auto()
    """It states a rule such as the kerf, a stock, or the unit."""
    BESIDE = auto()
    """A table's row that holds no piece, but a stock or a setting in a column of its own."""
    HEADER = auto()
    MATERIAL = auto()
    """It states the material of the rows below it, as ``Material: Oak`` does."""
    TITLE = auto()
    """A text alone, which may be such a material."""
    TOTAL = auto()
    DISABLED = auto()
    """It is switched off, or asks for no piece."""
    NOTE = auto()
    """A comment, or anything else that is not used."""


class Role(StrEnum):
    """What a column is for."""

    LENGTH = auto()
    INCHES = auto()
    """The rest of a length whose own column has only the feet."""
    FRACTION = auto()
    UNIT = auto()
    QUANTITY = auto()
    LABEL = auto()
    MARK = auto()
    """It goes before the label."""
    DESCRIPTION = auto()
    """It goes after a label that is itself a mark."""
    MATERIAL = auto()
    SECTION = auto()
    """It divides a material, as a thickness does."""
    KIND = auto()
    """It can make a row a stock or a setting."""
    ENABLED = auto()
    STOCK = auto()
    STOCK_MATERIAL = auto()
    AVAILABLE = auto()
    COST = auto()
    SETTING = auto()
    SURPLUS = auto()
    """Each order's own."""
    OTHER = auto()
    """Not used, for a known reason: it holds totals, angles or the rows' numbers, say."""
    UNKNOWN = ""


#: The roles of the rows that list a stock, and of all the entries that are stock.
STOCK_ROWS = (RowRole.STOCK, RowRole.REMNANT)
STOCKS = (*STOCK_ROWS, RowRole.BESIDE)
#: The roles of the columns that may also say what a row is cut from.
DESCRIBING = (Role.UNKNOWN, Role.MARK, Role.LABEL, Role.DESCRIPTION, Role.KIND)
#: The ranks of a header that only contains a word for length, and of one that is vaguer still.
LOOSE, VAGUE = 2, 3
#: The rank of a label such as "Description", which may name a material rather than a piece.
DESCRIPTIVE = 3
#: What may stand around a quantity, as in ``x6`` and ``6 pcs``.
COUNTED = re.compile(
    r"^[x×]\s*(?=\d)|(?<=\d)\s?([x×]|pcs?|pieces?|ea|each|off|nos?|stk|st|stück|szt|ks|шт)\.?$",
    re.IGNORECASE,
)
#: A cell that says that it has no value.
NO_VALUE = re.compile(r"n/?a|n\.a\.|none|[-–—]*", re.IGNORECASE)
NUMBER_OR_FORMULA = re.compile(r"\d|(^| )=\w")

_LONGEST = 200
_MOST_WORDS = 6
_BRACKETS = re.compile(r"[(\[].*")
_WORDS = tomllib.loads((DATA / "cut_list_words.toml").read_text("utf-8"))
_PHRASES = {
    phrase.strip(): (Role(role), rank)
    for role, groups in _WORDS["columns"].items()
    for rank, group in enumerate(groups)
    for phrase in group.split(",")
}
_RULES = {name.strip(): key for key, own in _WORDS["settings"].items() for name in own.split(",")}
TOPICS = {
    topic: re.compile(re.sub(r"\n *", "", pattern.replace("{sums}", _WORDS["topics"]["sums"])))
    for topic, pattern in _WORDS["topics"].items()
}


class Heading:
    """What a cell says as a column's header, or as the name of a setting.

    ``rank`` is 0 for the surest names of the ``role``. ``rule`` is the key of a setting's rule.
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.words = words(text)
        self.phrase = _without_units(self.words)
        self.unbracketed = _without_units(words(_BRACKETS.sub("", text[:_LONGEST])))
        self.unit = self.rule = ""
        whole = " ".join(self.words)
        units = [UNIT_NAMES[word] for word in self.words if word in UNIT_NAMES]
        # In "length in mm" the first unit is a preposition, and "ft-in" settles nothing.
        if units and units[-2:] != ["ft", "in"] and whole not in _PHRASES:
            self.unit = units[-1]
        # "Length 2" has as good a claim as "Length".
        unnumbered = re.sub(r"^((length|qty|quantity)\b.*) \d+$", r"\1", self.unbracketed)
        known = [each for each in (whole, self.phrase, unnumbered) if each in _PHRASES]
        if self.phrase in _RULES or (not known and unnumbered in _RULES):
            self.role, self.rank = Role.SETTING, 0
            self.rule = _RULES.get(self.phrase) or _RULES[unnumbered]
        elif known:
            self.role, self.rank = _PHRASES[known[0]]
        elif units and not self.phrase:
            self.role, self.rank = Role.LENGTH, VAGUE
        else:
            self.role, self.rank = self._role_among_other_words()

    def says(self, *topics: str) -> bool:
        """Whether the words match any of these topics of the data file."""
        return any(TOPICS[topic].search(self.phrase) for topic in topics)

    @property
    def is_bar_length(self) -> bool:
        """Whether the header could be that of the stock or of the pieces."""
        return bool(TOPICS["bar_length"].search(self.unbracketed))

    @property
    def is_mark(self) -> bool:
        """Whether the header is surely that of a mark, and not just of a position."""
        return (self.role, self.rank) == (Role.MARK, 0) or "mark" in self.words

    @property
    def is_leg(self) -> bool:
        """Whether the header is that of a part of a piece's length, such as ``Length A``."""
        return self.says("length") and (self.role, self.rank) == (Role.LENGTH, VAGUE)

    def _role_among_other_words(self) -> tuple[Role, int]:
        if len(self.phrase.split()) > _MOST_WORDS:
            return Role.UNKNOWN, 0
        length, quantity = self.says("length"), self.says("quantity")
        if length != quantity and not self.says("not_a_piece"):
            if quantity:
                return Role.QUANTITY, 1
            return Role.LENGTH, VAGUE if self.says("leg") else LOOSE
        if not (length or quantity or self.says("not_a_material")):
            if self.says("material"):
                return Role.MATERIAL, 1
            if self.says("section") and not self.says("unrelated"):
                return Role.SECTION, 1
        return Role.UNKNOWN, 0


heading = lru_cache(maxsize=4096)(Heading)


def words(text: str) -> list[str]:
    """The words of a cell, in lower case and without accents. ``CutLength`` is two."""
    text = text[:_LONGEST].replace("″", '"').replace("′", "'")
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    letters = unicodedata.normalize("NFKD", re.sub("[⌀∅]", "ø", spaced).casefold())
    folded = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    return re.findall(r"[^\W_]+|(?<!\w)[\"'](?!\w)|\"$", folded)


def _without_units(parts: list[str]) -> str:
    return " ".join(word for word in parts if word not in UNIT_NAMES)


def unit_named(text: str) -> str:
    """The unit, if that is all that the text says."""
    return UNIT_NAMES.get(text.strip("()[]. ").lower(), "")


def unit_announced(title: str) -> str:
    """The unit in ``All dimensions in cm`` or ``Cut list (inches)``."""
    match = TOPICS["unit_title"].search(" ".join(words(title)))
    if match and match[1] in UNIT_NAMES:
        return UNIT_NAMES[match[1]]
    match = re.fullmatch(r"\D*[(\[](?:in )?(\w+)[)\]]", title[:_LONGEST])
    is_about_lengths = heading(title).role in (Role.UNKNOWN, Role.LENGTH, Role.STOCK)
    return unit_named(match[1]) if match and is_about_lengths else ""


@lru_cache(maxsize=4096)
def rows_titled(text: str) -> RowRole | None:
    """The role of the rows that a title such as ``Offcuts`` announces."""
    title = " ".join(words(_BRACKETS.sub("", text[:_LONGEST])))
    for role in *STOCK_ROWS, RowRole.PIECE:
        if TOPICS[f"{role.name.lower()}_title"].fullmatch(title):
            return role
    return None


def mentions_total(cells: Sequence[str]) -> bool:
    """Whether any cell has a word for a total. The first test is a quick one."""
    may = TOPICS["sums"].search(" ".join(cells).casefold())
    return bool(may) and any(heading(cell).says("sum") for cell in cells)


def is_number(text: str) -> bool:
    """Whether the text is a length, a number or a count such as ``6 pcs``."""
    return is_numeric(COUNTED.sub("", text))


def unit_after(text: str) -> str:
    """The unit, if the text is a number with a unit of length."""
    return unit_named(re.split(r"[\d\s]", text)[-1]) if is_numeric(text) else ""


def is_off(text: str) -> bool:
    """Whether the cell of an Enabled column leaves its row out."""
    return bool(TOPICS["switched_off"].fullmatch(text.lower()))


def has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
