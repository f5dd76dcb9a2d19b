"""Any text as ASCII that pdflatex sets with no package, in either font encoding."""

import re
import unicodedata
from functools import lru_cache

from ...model.text import printable

# Each word is a character followed by the name of its command.
_LETTERS = "ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi"
_T1_LETTERS = "đdj ĐDJ ðdh ÐDH þth ÞTH ŋng ŊNG «guillemotleft »guillemotright „quotedblbase"
_IN_T1 = r"{{\fontencoding{{T1}}\selectfont{}}}"
"""The older encoding, OT1, lacks those letters and the ogonek. LaTeX itself declares both."""
_MATHS = (
    "≥geq ≤leq ≠neq ≈approx ±pm ×times ·cdot →rightarrow ∞infty √surd αalpha βbeta γgamma δdelta "
    "εvarepsilon θtheta λlambda μmu πpi ρrho σsigma τtau φvarphi χchi ωomega ΔDelta ΣSigma ΩOmega"
)
_SYMBOLS = {
    **{character: "\\" + character for character in "&%#_{}"},
    "$": r"\ensuremath{\$}",
    "\\": r"\ensuremath{\backslash}",
    "^": r"\^{}",
    "~": r"\~{}",
    "<": r"\ensuremath{<}",
    ">": r"\ensuremath{>}",
    "|": r"\ensuremath{|}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    # After \\ or a rule, a bracket or a star would be read as an argument.
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "–": "--{}",
    "—": "---{}",
    "‘": "`{}",
    "’": "'{}",
    "“": "``{}",
    "”": "''{}",
    "…": r"\dots{}",
    "−": r"\ensuremath{-}",
    "°": r"\ensuremath{^\circ}",
    "²": r"\ensuremath{^2}",
    "⁄": "/",
    **{pair[0]: rf"\ensuremath{{\{pair[1:]}}}" for pair in _MATHS.split()},
    **{pair[0]: rf"{{\{pair[1:]}}}" for pair in _LETTERS.split()},
    **{pair[0]: _IN_T1.format(f"\\{pair[1:]}") for pair in _T1_LETTERS.split()},
}
_COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327"
_ACCENTS = dict(zip(_COMBINING, "`'^~=u.\"rHvdc", strict=True))
_OGONEK = "\u0328"
_ACCENTS |= {_OGONEK: "k", "\u0326": "textcommabelow", "\u0331": "b"}
_LIGATURE = re.compile(r"([-',])(?=\1)")
_LONG_WORD = re.compile(r"\S{20,}")
_BREAK = "\0"


@lru_cache(maxsize=4096)
def escape(text: str) -> str:
    """The text as LaTeX. A character that the standard fonts lack is given as ``[U+4E2D]``."""
    text = unicodedata.normalize("NFC", printable(text))
    text = _LONG_WORD.sub(lambda word: _breakable(word[0]), text)
    parts = _LIGATURE.sub("\\1\n", text).split("\n")
    return "{}".join("".join(map(_character, part)) for part in parts)


def _breakable(word: str) -> str:
    """Let a long name break after its punctuation, or anywhere if it has none."""
    return _BREAK.join(re.findall(r"[^,:/+=_]{1,19}[,:/+=_;.)”]*|.", word))


def _character(character: str) -> str:
    if character == _BREAK:
        return r"\allowbreak{}"
    if character in _SYMBOLS:
        return _SYMBOLS[character]
    if character.isascii():
        return character
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base.isascii() and base.isalpha() and marks and all(mark in _ACCENTS for mark in marks):
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}"
        return _IN_T1.format(base) if _OGONEK in marks else base
    if all(part.isascii() or part in _SYMBOLS for part in (base, *marks)):
        return "".join(map(_character, (base, *marks)))
    return f"{{[}}U+{ord(character):04X}{{]}}"
