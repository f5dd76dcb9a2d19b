"""Which public sets there are, whose they are, and where their files come from."""

import csv
import os
import tomllib
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple
from urllib.parse import quote

from ...system.files import user_path
from .. import DATA

_HOST = "https://raw.githubusercontent.com"


class RemoteFile(NamedTuple):
    """One file at a pinned commit."""

    url: str
    name: str
    sha256: str


class PublicSet(NamedTuple):
    name: str
    instances: int
    credit: str
    licence: str
    folder: str = ""
    """Where its files are in an archive that holds several sets."""
    patterns: str = ""
    """For a set of open-stacks matrices, whether the rows or the columns are the patterns."""

    @property
    def may_be_copied(self) -> bool:
        """Whether its licence lets anyone republish all of it, in another format too."""
        return self.licence == "CC0"

    @property
    def location(self) -> Path:
        """The folder that holds the set. It exists only once the set is complete."""
        return cache_folder() / "sets" / self.name


def cache_folder() -> Path:
    from platformdirs import user_cache_path

    return user_path(os.environ.get("CUTBENCH_CACHE") or user_cache_path("cutbench"))


@cache
def _catalogue() -> dict[str, Any]:
    return tomllib.loads((DATA / "sets.toml").read_text("utf-8"))


@cache
def public_sets() -> dict[str, tuple[PublicSet, ...]]:
    """The sets that each name stands for: one, or the several of a group such as ``classic``."""
    sets = {name: PublicSet(name, **facts) for name, facts in _catalogue()["sets"].items()}
    groups = _catalogue()["groups"] | {name: [name] for name in sets}
    return {name: tuple(sets[member] for member in members) for name, members in groups.items()}


def sources(public: PublicSet) -> list[RemoteFile]:
    origins = _catalogue()["origins"]
    return [
        RemoteFile(
            f"{_HOST}/{origins[row['origin']]}/{quote(row['path'])}",
            PurePosixPath(row["path"]).name,
            row["sha256"],
        )
        for row in csv.DictReader((DATA / "sources.csv").read_text("utf-8").splitlines())
        if public.name in row["sets"].split()
    ]
