"""Taking the paths of the author's machine out of any text that an archive holds."""

import logging
import os
import pickle
import pickletools
import re
import sys
import tempfile
from collections.abc import Iterable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

log = logging.getLogger(__name__)

_START = r"(?<![\w./~-])"
_ROOT = r"(?:file://|~[\w-]*)?/|[A-Za-z]:\\"
_WORD = r"""[^\s/\\:,;'"()<>\[\]]+"""
_SOURCES = (".py", ".pyc")
_QUOTED_PATH = re.compile(r"""(['"])/[^'"\n:,]+/([^'"\n:,/]+)\1""")
# Two steps at least, or one after a tilde, so that neither "and/or" nor a URL is taken for a path.
_PATH = re.compile(rf"{_START}(?:(?:{_ROOT})(?:{_WORD}[/\\])+|~/)({_WORD})")


class PathScrubber:
    """Gives a carried file its name in the archive, and cuts any other path to its last part."""

    def __init__(self, carried: Mapping[Path, str], folders: Iterable[Path]) -> None:
        self._carried = {str(path): name for path, name in carried.items()}
        self._carried[sys.executable] = "python3"  # Not every system has a plain `python`.
        usual = (Path.home(), Path.cwd(), Path(sys.prefix), Path(tempfile.gettempdir()))
        named = {*usual, *folders, *(path.parent for path in carried)}
        ancestors = {each for folder in named for each in (folder, *folder.parents)}
        self._file = _any_of(self._carried)
        # Folders are sought by name too, since a pattern cannot tell where one with spaces ends.
        self._folder = _any_of(str(f) for f in ancestors if len(f.parts) > 2 or f == Path.home())

    def text(self, text: str) -> str:
        if "/" not in text and "\\" not in text:
            return text
        text = self._file.sub(lambda match: self._carried[match[0]], text)
        text = self._folder.sub(lambda m: "/_" if text.startswith("/", m.end()) else ".", text)
        return _PATH.sub(r"\1", _QUOTED_PATH.sub(r"\1\2\1", text))

    def data(self, value: Any) -> Any:
        """Parsed JSON or TOML, with each text in it scrubbed."""
        if isinstance(value, dict):
            return {self.text(key): self.data(each) for key, each in value.items()}
        if isinstance(value, list):
            return list(map(self.data, value))
        return self.text(value) if isinstance(value, str) else value

    def mention(self, content: bytes) -> str | None:
        """A folder of this machine that a file names, for a file that must be copied as it is."""
        found = self._folder.search(content.decode(errors="replace"))
        return found[0] if found else None


def scrubbed_pickle(pickled: bytes) -> bytes:
    """Pickled functions with each file's path cut to its last part. They are not loaded.

    Code and modules carry the paths of their sources. Frames, which are optional, are dropped
    because their lengths would be wrong.
    """
    parts = []
    for (opcode, value, start), (*_, end) in pairwise(pickletools.genops(pickled)):
        if isinstance(value, str) and _is_local_path(value):
            name = os.path.basename(value).encode(errors="surrogatepass")
            parts.append(pickle.BINUNICODE + len(name).to_bytes(4, "little") + name)
            if os.path.isfile(value) and not value.endswith(_SOURCES):
                log.warning("a function names %s, which is not carried; only its name stays", value)
        elif opcode.name != "FRAME":
            parts.append(pickled[start:end])
    return b"".join(parts) + pickle.STOP


def _is_local_path(text: str) -> bool:
    nested = os.path.isabs(text) and len(Path(text).parts) > 2
    return nested and (text.endswith(_SOURCES) or os.path.exists(text))


def _any_of(paths: Iterable[str]) -> re.Pattern[str]:
    longest_first = "|".join(map(re.escape, sorted(paths, key=len, reverse=True))) or "(?!)"
    return re.compile(rf"{_START}(?:{longest_first})(?![\w-]|\.\w)")
