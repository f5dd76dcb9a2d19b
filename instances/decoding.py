"""A file's bytes, and the text in them whatever program saved it."""

import logging
import re
from pathlib import Path

from ..model import InputError
from .limits import MAX_FILE_BYTES

log = logging.getLogger(__name__)

#: What spreadsheets and editors save. With every encoding allowed, short lists are misread more.
_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("gb18030", "big5hkscs", "cp932", "cp949", "mac-roman", "cp850", "cp866"),
)


class NotAnInstance(InputError):
    """The file is of no known format, as opposed to a faulty file of a known one."""


class PartOfInstance(NotAnInstance):
    """The file is read together with another, as PackingSolver's bins are with its items."""


def read_bytes(path: Path) -> bytes:
    """The content of a file or pipe, unless it passes the size limit."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {(error.strerror or str(error)).lower()}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file passes the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return data


def name_as_text(name: str) -> str:
    """A file's name as valid Unicode, with a question mark for each byte that is not."""
    return name.encode(errors="replace").decode()


def encoding_of(data: bytes) -> str:
    """The encoding that chardet finds. ASCII counts as UTF-8, and so does what it calls binary."""
    import chardet

    found = chardet.detect(
        data, max_bytes=MAX_FILE_BYTES, include_encodings=_ENCODINGS, compat_names=False
    )["encoding"]
    return "utf-8" if found in (None, "ascii") else str(found)


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text in the given encoding or else the one that is found, with plain line feeds."""
    name = encoding or encoding_of(data)
    try:
        text = data.decode(name)
    except UnicodeDecodeError as error:
        if not encoding:
            raise NotAnInstance("it is not a text file; save it as text or CSV") from None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: the text is not valid {name}") from None
    if not encoding and not name.startswith("utf"):
        log.warning("not UTF-8, so read as %s; if labels look wrong, give --encoding", name)
    text = re.sub("\r+\n|\r", "\n", text) if "\r" in text else text
    return text.replace("\ufeff", "").rstrip("\x1a\0")
