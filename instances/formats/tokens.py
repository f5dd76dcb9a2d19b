"""The words of a benchmark file, taken in turn, with the line of each for messages."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from reprlib import repr as brief
from typing import TypeVar

from ...model import InputError, Number
from ...model.limits import within
from ...model.numbers import positive, whole
from ..limits import MANY_ROWS, MAX_LINES

T = TypeVar("T")

_WORD = re.compile(r"'[^'\n]{0,200}'|[^\s=]+")
_COMMENT = re.compile(r"^[ \t]*#.*", re.MULTILINE)


def without_comments(text: str) -> str:
    """Lines that begin with ``#`` are blanked, so that the others keep their numbers."""
    return _COMMENT.sub("", text) if "#" in text else text


class Tokens:
    """Words are split at any white space or ``=``. A name in single quotes is one word."""

    def __init__(self, text: str) -> None:
        within(text.count("\n"), MAX_LINES, "lines")
        self._text = without_comments(text)
        self._matches = _WORD.finditer(self._text)
        self._next = next(self._matches, None)
        self._position = 0

    def __bool__(self) -> bool:
        return self._next is not None

    def fault(self, cause: object) -> InputError:
        """The error for the word that was taken last."""
        line = self._text.count("\n", 0, self._position) + 1
        return InputError(f"line {line}: {cause}")

    def word(self, what: str) -> str:
        if (match := self._next) is None:
            raise self.fault(f"the file ends before {what}")
        self._position, self._next = match.start(), next(self._matches, None)
        return match[0]

    def take(self, check: Callable[[object, str], T], what: str) -> T:
        word = self.word(what)
        try:
            return check(int(word) if word.isdecimal() and len(word) < 20 else word, what)
        except InputError as error:
            raise self.fault(error) from None

    def length(self, what: str) -> Number:
        return self.take(positive, what)

    def sizes(self, count: int) -> Iterator[Number]:
        """So many lengths, each taken only when it is asked for."""
        return (self.length(f"size {number} of {count}") for number in range(1, count + 1))

    def count(self, what: str, limit: int) -> int:
        """The declared number of ``what``, refused at once if it passes the limit."""
        count = self.take(whole, f"the number of {what}")
        try:
            within(count, limit, what)
        except InputError as error:
            raise self.fault(error) from None
        return count

    def ahead(self, count: int) -> list[str]:
        """The next words, split at white space alone. They are not taken."""
        rest = "" if self._next is None else self._text[self._next.start() :]
        return rest.split(maxsplit=count)[:count]

    def long_table(self, rows: int, width: int) -> list[str]:
        """The words of the next rows, if they are all there and enough for `check_totals`."""
        words = self.ahead(rows * width) if rows >= MANY_ROWS else []
        return words if len(words) == rows * width else []

    def ends_line(self) -> bool:
        """Whether the word that was taken last is the last of its line."""
        return self._next is None or "\n" in self._text[self._position : self._next.start()]

    def finish(self, declared: str) -> None:
        if self:
            extra = self.word("")
            raise self.fault(f"{brief(extra)} follows the {declared} that the file declares")


def first_lines(text: str, count: int) -> list[list[str]]:
    """The words of the first lines that hold any."""
    lines = islice(re.finditer(r"\S.*", without_comments(text)), count)
    return [line[0].split(maxsplit=MAX_LINES) for line in lines]
