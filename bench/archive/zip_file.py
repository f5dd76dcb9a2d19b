"""Packing a folder into a zip, and unpacking one that may be damaged."""

import lzma
import shutil
import stat
import zipfile
import zlib
from pathlib import Path

from ...model import InputError
from ...system.files import STORE, replacing

_UNREADABLE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, RuntimeError, ValueError),
)


def pack(folder: Path, path: Path) -> None:
    """Zip the folder with no dates or owners, so that the same results give the same bytes."""
    with replacing(path) as file, zipfile.ZipFile(file.buffer, "w") as archive:
        for member in sorted(filter(Path.is_file, folder.rglob("*"))):
            info, facts = zipfile.ZipInfo(member.relative_to(folder).as_posix()), member.stat()
            mode = 0o755 if facts.st_mode & stat.S_IXUSR else 0o644
            info.compress_type, info.file_size = zipfile.ZIP_DEFLATED, facts.st_size
            info.external_attr = (stat.S_IFREG | mode) << 16
            with member.open("rb") as source, archive.open(info, "w") as target:
                shutil.copyfileobj(source, target)


def unpack(path: Path, target: Path) -> Path:
    """Unpack the zip into ``target``. Gives its results folder, which may lie below its top."""
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                size = sum(info.file_size for info in archive.infolist())
                if fits := size < shutil.disk_usage(target).free:
                    archive.extractall(target)
        except _UNREADABLE as error:
            raise InputError(f"the zip is damaged, or is no zip: {error}") from None
    if not fits:
        raise InputError(f"there is no room to unpack its {size:,} bytes")
    if len(stores := list(target.rglob(STORE))) != 1:
        raise InputError(f"not an archive of results: it holds {len(stores)} files named {STORE}")
    return stores[0].parent
