"""Writing ``runs.csv``, so that a spreadsheet takes every name for text."""

import re
from pathlib import Path
from typing import Any

import pandas as pd

from ...model.text import never_a_formula
from ...system.files import replacing

_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
_ROWS_AT_ONCE = 20_000


def write_csv(runs: pd.DataFrame, path: Path) -> None:
    """Save a frame, with no decimal point in a whole number and no text for a missing value.

    Formatting each distinct value once is several times faster than `DataFrame.to_csv`.
    """
    with replacing(path) as file:
        file.write(",".join(map(_field, runs.columns)) + "\n")
        for start in range(0, len(runs), _ROWS_AT_ONCE):
            part = runs.iloc[start : start + _ROWS_AT_ONCE]
            columns = [_fields(part[name]) for name in runs.columns]
            file.writelines(",".join(row) + "\n" for row in zip(*columns, strict=True))


def _fields(column: "pd.Series[Any]") -> list[str]:
    codes, values = column.factorize()
    texts = [*map(_field, values.tolist()), ""]  # A missing value has the code -1.
    return [texts[code] for code in codes.tolist()]


def _field(value: object) -> str:
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if not isinstance(value, str):
        return str(value)
    text = never_a_formula(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
