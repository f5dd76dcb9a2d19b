"""Which format a text is in, judged by the shape of its first lines."""

import re
from pathlib import PurePath

from ...model import InputError, Instance
from ...model.numbers import exact, show
from ..advice import Answer, Question, notes
from ..decoding import NotAnInstance
from ..options import ReadOptions
from .ampl import is_ampl
from .benchmark import READERS
from .json_file import is_instance_json
from .packingsolver import is_packingsolver
from .tokens import Tokens, first_lines, without_comments

AS_CUT_LIST = Answer({"format": "cutlist"}, "if it is a cut list")

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
#: As in MiniZinc's and OPL's data files.
_ARRAY = re.compile(r"^ *\w+ *= *\[", re.MULTILINE)
_HEAD = 20_000
_LOOKED_AT = 12
_FEW_SIZES = 20


def detect_format(text: str, path: PurePath, options: ReadOptions) -> str:
    """The format that the content shows. Where it fits two, the suffix and the flags decide."""
    suffix = path.suffix.lower()
    if suffix in (".vbp", ".mvp") and not options.columns:
        return suffix[1:]
    form = _by_shape(text) or ("json" if suffix == ".json" else None)
    if form == "json":
        if not is_instance_json(text):
            raise NotAnInstance("this JSON has no 'items'")
        return form
    if options.columns:
        return "cutlist"
    if form is None:
        if is_ampl(text):
            return "ampl"
        if _ARRAY.search(text[:_HEAD]):
            raise NotAnInstance("it is in no known format, though it looks like a model's data")
        return "packingsolver" if is_packingsolver(text, path.name) else "cutlist"
    if form == "matrix":
        raise NotAnInstance("it is a matrix of zeros and ones, with no lengths to cut")
    if form in ("bpp", "csp") and suffix != f".{form}":
        return _among_bare_numbers(form, text, suffix in (".csv", ".tsv"), options)
    return form


def _among_bare_numbers(form: str, text: str, is_table: bool, options: ReadOptions) -> str:
    """Tell ``bpp`` and ``csp`` from a list whose first number happens to count the others."""
    lines = first_lines(text, _FEW_SIZES + 2)
    if options.stocks and len(lines[0]) > 1:
        return "cutlist"
    if len(lines) == _FEW_SIZES + 2 and not is_table:
        return form  # So many are hardly counted by chance.
    try:
        (instance,) = READERS[form](Tokens(text))
    except InputError:
        return "cutlist" if is_table and options.stocks else form
    if form == "csp":
        _check_two_sizes(lines)
    elif options.stocks and instance.items:
        return _bpp_or_list(instance, is_table, options)
    elif is_table:
        notes.warning("read as bpp, so the second number is the stock; a cut list needs --stock")
    return form


def _bpp_or_list(bpp: Instance, is_table: bool, options: ReadOptions) -> str:
    """Decide whether the first two numbers are the count and the stock, or two more pieces."""
    own, sizes = bpp.stocks[0].length, [item.length for item in bpp.items]
    given = max(row.length.to(options.unit or row.length.unit) for row in options.stock_rows())
    if max(sizes) > own or (is_table and own < given):
        return "cutlist"
    # A list would hardly count its pieces by chance and also have one as long as the stock.
    if own > given or (not is_table and (own == given or 10 * bpp.pieces < min(sizes))):
        return "bpp"
    raise Question(
        f"{bpp.pieces} and {show(own)} may be the number of pieces and the stock, or two pieces",
        [Answer({"format": "bpp"}, "if they are not pieces"), AS_CUT_LIST],
    )


def _check_two_sizes(lines: list[list[str]]) -> None:
    """Ask if the text may be ``csp-rows`` with two sizes, which has the shape of ``csp``."""
    if list(map(len, lines)) != [1, 1, 2, 2] or not "".join(lines[2] + lines[3]).isdecimal():
        return
    first, second = [int(word) for word in lines[2]], [int(word) for word in lines[3]]
    # Demands are mostly far smaller than sizes.
    if min(first) > 2 * max(second) and max(first) <= exact(lines[1][0], "the stock"):
        raise Question(
            f"{first[0]} and {first[1]} may be a size and its demand, or two sizes",
            [Answer({"format": "csp"}), Answer({"format": "csp-rows"}, "for two sizes")],
        )


def _by_shape(text: str) -> str | None:
    """A benchmark format, ``json``, ``matrix``, or `None` for anything else."""
    lines = first_lines(text, _LOOKED_AT)
    if not lines:
        return None
    start = " ".join(lines[0][:3])
    if re.match(r"\{|\[\s*($|[{\]])", start):
        return "json"
    if re.match(r"[Ll]\s*=", start):
        return "umetani"
    if start.startswith("'") and len(lines) > 1 and _is_count(lines[1][0]):
        return "named-csp"
    if len(lines[0]) == 1 and any(map(str.isalpha, start)):
        return _under_a_name(lines[1:5])
    if not _is_count(lines[0][0]) or not all(map(_NUMBER.fullmatch, lines[0])):
        return None
    count = int(lines[0][0])
    if len(lines[0]) > 1:
        return _with_header_on_one_line(text, lines, count)
    return _with_count_alone(lines, count) if len(lines) > 1 else None


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) < 20


def _under_a_name(lines: list[list[str]]) -> str | None:
    """The format of a text that starts with a name, told from a cut list with a title."""
    widths = [len(line) if all(map(_NUMBER.fullmatch, line)) else 0 for line in lines]
    if widths[:3] == [1, 1, 2] and _is_count(lines[0][0]):
        # One size is followed by the next name. In a list, "1 450" would be a length.
        return "named-csp" if widths[3:] == [2] or lines[0] == ["1"] else None
    return "orlib" if widths[:2] == [3, 1] and _is_count(lines[0][1]) else None


def _with_count_alone(lines: list[list[str]], count: int) -> str | None:
    widths = [len(line) for line in lines]
    if not _NUMBER.fullmatch(lines[1][0]):
        return "orlib" if widths[1:3] == [1, 3] else None
    if widths[1] == 3:
        return "multistock"
    if count > 2 and widths[2:] == [count, count]:
        return "csp-rows"
    rows = widths[2:]
    if count > 1 and sum(rows) == count and rows.count(2) < len(rows):
        return "bpp"
    # By majority, so that one faulty line is reported as such.
    return "csp" if rows and 2 * rows.count(2) >= len(rows) else "bpp"


def _with_header_on_one_line(text: str, lines: list[list[str]], count: int) -> str | None:
    """The format whose count is exactly right. Any other such text may be a bare cut list."""
    body = [word for line in lines[1:] for word in line]
    if len(lines[0]) == 2 and len(body) > 3 and set(body) <= {"0", "1"}:
        return "matrix"
    words = len(without_comments(text).split(maxsplit=2 * count + 2)) - 2
    if words == count and not (len(lines) > 1 and all(len(line) == 2 for line in lines)):
        return "bpp"
    return "csp" if words == 2 * count and all(len(line) == 2 for line in lines) else None
