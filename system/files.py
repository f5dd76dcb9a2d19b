"""The files that cutbench writes: their names, their versions, and writing them safely."""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ..model.errors import InputError

# What a results folder holds.
STORE = "runs.sqlite"
RUNS_CSV = "runs.csv"
SAVED_SUITE = "suite.toml"
REPORT_MD, REPORT_TEX, REPORT_HTML = "report.md", "report.tex", "report.html"
BIBLIOGRAPHY = "references.bib"
TABLES, FIGURES, INSTANCES, FUNCTIONS = "tables", "figures", "instances", "functions"
CERTIFICATES, CHECKER = "certificates", "check.py"

_TOP_FILES = (
    *(STORE, f"{STORE}-journal", RUNS_CSV, SAVED_SUITE),
    *(REPORT_MD, REPORT_TEX, REPORT_HTML, BIBLIOGRAPHY),
)
_COPY_DIGITS = 12


def instance_copy(fingerprint: str) -> str:
    """Where a results folder keeps the copy of instances whose text has this hexadecimal hash."""
    return f"{INSTANCES}/{fingerprint[:_COPY_DIGITS]}.json"


def user_path(path: str | os.PathLike[str]) -> Path:
    """The path with ``~`` as the home folder. Unlike `Path.expanduser`, it takes ``~$a.xlsx``."""
    return Path(os.path.expanduser(path))


def is_results_folder(path: Path) -> bool:
    return (path / STORE).is_file()


def is_results_file(path: Path) -> bool:
    """Whether cutbench itself puts a file of this name here, in a results folder."""
    if path.name in _TOP_FILES and is_results_folder(path.parent):
        return True
    folder = path.parent.name
    copy = folder == INSTANCES and re.fullmatch(rf"[0-9a-f]{{{_COPY_DIGITS}}}\.json", path.name)
    is_ours = bool(copy) or folder in (TABLES, FIGURES, CERTIFICATES)
    return is_ours and is_results_folder(path.parent.parent)


def check_version(found: int, known: int, what: str = "version") -> None:
    """Refuse a file that a later cutbench wrote, since it could be misread."""
    if found > known:
        raise InputError(
            f"its {what} is {found}, newer than the {known} that this cutbench reads; "
            "upgrade cutbench"
        )


def check_writable(path: Path) -> None:
    """Refuse a file that could not be saved, before a long run is spent on its content."""
    nearest = next(each for each in (path, *path.absolute().parents) if each.exists())
    if not os.access(nearest, os.W_OK) or (nearest != path and not nearest.is_dir()):
        raise InputError(f"{path} cannot be written")


def overwriting(path: Path) -> InputError:
    """The refusal to replace a file that cutbench did not write."""
    return InputError(f"{path} would be overwritten; move it, or choose another folder with --out")


@contextmanager
def replacing_together() -> Iterator[Callable[[Path], Path]]:
    """Gives a function from a path to the draft to write in its stead.

    The drafts take their places once all are complete. An `OSError` names the file, not its draft.
    """
    places: dict[Path, Path] = {}
    current = None

    def draft_of(path: Path) -> Path:
        nonlocal current
        path.parent.mkdir(parents=True, exist_ok=True)
        draft, current = path.with_name(f".{os.urandom(8).hex()}.part"), path
        places[draft] = path
        return draft

    try:
        yield draft_of
        for draft, current in places.items():
            if current.is_file():
                # A network disk may admit only now that it is full.
                with draft.open("ab") as file:
                    os.fsync(file.fileno())
                shutil.copymode(current, draft)
        for draft, current in places.items():
            draft.replace(current)
    except OSError as error:
        ours = error.filename is None or Path(error.filename) in places
        raise (_naming(current, error) if ours and current else error) from None
    finally:
        for draft in places:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[TextIO]:
    """A text file that takes the place of ``path`` only once it is complete."""
    with (
        replacing_together() as draft_of,
        draft_of(path).open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        yield file


def write_file(path: Path, content: str | bytes, *, named_by_user: bool = False) -> None:
    """Write a file whole or not at all, and make its folder.

    A path that the user named may be a link, which is followed, or a pipe or a protected file,
    which is opened rather than replaced. The summary of a step in GitHub Actions is added to.
    """
    data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
    target = Path(os.path.realpath(path)) if named_by_user else path
    try:
        if named_by_user and _is_stream(path):
            _append(path, data)
        elif named_by_user and _is_step_summary(target):
            _append(target, b"\n" + data)
        elif named_by_user and target.exists() and not _replaceable(target):
            _overwrite(target, data)
        else:
            with replacing(target) as file:
                file.buffer.write(data)
    except OSError as error:
        raise _naming(path, error) from None


def _naming(path: Path, error: OSError) -> OSError:
    return OSError(error.errno, error.strerror or str(error), str(path))


def _is_stream(path: Path) -> bool:
    """Whether it is a pipe or a device. ``/dev/stdout`` counts even if it leads to a file."""
    descriptor = re.fullmatch(r"/dev/std(out|err)|/(dev|proc/\w+)/fd/\d+", os.path.abspath(path))
    return bool(descriptor) or (path.exists() and not path.is_file())


def _is_step_summary(path: Path) -> bool:
    """Whether it is GitHub Actions' summary, to which earlier commands may have written."""
    summary = os.environ.get("GITHUB_STEP_SUMMARY")
    return summary is not None and path == Path(os.path.realpath(summary))


def _append(path: Path, data: bytes) -> None:
    with path.open("ab") as file:
        file.write(data)


def _replaceable(path: Path) -> bool:
    """Whether a new file may take its place, without changing its owner or breaking a hard link."""
    status = path.stat()
    ours = not hasattr(os, "geteuid") or status.st_uid == os.geteuid()
    writable = os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)
    return ours and writable and status.st_nlink == 1


def _overwrite(path: Path, data: bytes) -> None:
    """Write in place. The old bytes go back on failure, into room that they still hold."""
    with path.open("r+b", buffering=0) as file:

        def put(content: bytes) -> None:
            file.seek(0)
            rest = memoryview(content)
            while rest:
                rest = rest[file.write(rest) :]
            os.fsync(file.fileno())
            file.truncate()

        old = file.readall()
        try:
            put(data)
        except BaseException:
            put(old)
            raise
