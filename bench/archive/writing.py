"""Gathering a results folder and all that its suite needs into one zip."""

import logging
import os
import re
import shutil
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from ...instances.loading import expand
from ...instances.optima import public_set_of
from ...instances.public.catalogue import public_sets
from ...model import InputError, InvalidPlan
from ...model.errors import at
from ...model.text import counted, listed, printable
from ...solvers.external import objects
from ...system.files import RUNS_CSV, SAVED_SUITE, STORE, check_writable, write_file
from ..analysis.stored.stored_runs import StoredRuns, read_results
from ..run.identity import SolverInfo
from ..store.database import connect
from ..store.migrations import schema_version
from ..store.runs_csv import write_csv
from ..store.scratch import scratch_folder
from .certificates import carry_certificates
from .checksums import CHECKSUMS, write_checksums
from .own_files import load_solvers, place_files
from .paths import PathScrubber, scrubbed_pickle
from .readme import README, REQUIREMENTS, readme, requirements
from .store_copy import (
    is_copy,
    rename_private_sets,
    saved_entries,
    scrub_store,
    store_copy,
    withhold_public_sets,
)
from .verification import verify_results
from .zip_file import pack

log = logging.getLogger(__name__)

_RESERVED = (STORE, SAVED_SUITE, RUNS_CSV, README, REQUIREMENTS, CHECKSUMS)
_SHEBANG = re.compile(rb"\A#! ?/(?!bin/|usr/bin/)\S*/(\S+)(?=\r?\n)")


class ArchiveSummary(NamedTuple):
    runs: int
    earlier: int
    """How many more runs the store keeps from earlier suites."""
    files: list[str]
    """The user's solver and instance files, by their names in the archive."""
    withheld: Counter[str]
    """How many instances of each public set went in by checksum."""


def write_archive(folder: Path, path: Path) -> ArchiveSummary:
    """Pack a results folder into the zip at ``path``, and say what went in.

    Raises `InvalidPlan` if the results have been altered, since new checksums would hide that.
    """
    if path.suffix.lower() != ".zip" or path.is_dir():
        raise InputError(f"{path}: an archive is a file whose name ends in .zip")
    check_writable(path)
    results = read_results(folder) if folder.is_dir() else None
    if results is None or results.runs.empty:
        raise InputError(f"{folder}: not a results folder with runs in it")
    _refuse_altered(folder)
    if pending := int(results.pending["runs"].sum()):
        log.warning("the suite is unfinished: %s to be made", counted(pending, "run"))
    folder, (toml,) = Path(os.path.abspath(folder)), results.suites
    sources = saved_entries(toml, "instances", "source")
    copies = [entry["source"] for entry in sources if is_copy(entry)]
    files = _solver_files(results, folder) | _instance_files(copies, folder)
    scrubber = PathScrubber({file: name for name, file in files.items()}, [folder])
    with scratch_folder() as draft:
        for name, file in files.items():
            _carry(file, draft / name, scrubber)
        with store_copy(folder, draft) as db:
            withheld = withhold_public_sets(db)
            rename_private_sets(db, folder)
            scrub_store(db, scrubber)
            carry_certificates(folder, draft, db)
            published = read_results(draft)
            write_file(draft / SAVED_SUITE, published.suites[0])
            write_csv(published.runs, draft / RUNS_CSV)
            named = {entry["source"].partition("#")[0] for entry in sources} & public_sets().keys()
            write_file(draft / README, readme(published, withheld, sorted(named | {*withheld})))
            write_file(draft / REQUIREMENTS, requirements(published))
            write_checksums(draft, db)
        pack(draft, path)
        try:
            load_solvers(_specs(published.suites[0]), draft)
        except InputError as error:
            log.warning("the archive's suite needs more than it carries: %s", error)
    return ArchiveSummary(len(published.runs), published.earlier, sorted(files), withheld)


def _refuse_altered(folder: Path) -> None:
    for name, fault in verify_results(folder).faults.items():
        if name != RUNS_CSV:  # An interrupted command leaves it short, and it is written anew.
            raise InvalidPlan(printable(f"{name}: {fault}; see 'cutbench verify {folder}'"))


def _specs(toml: str) -> list[str]:
    return list(dict.fromkeys(each["solver"] for each in saved_entries(toml, "solvers", "solver")))


def _solver_files(results: StoredRuns, folder: Path) -> dict[str, Path]:
    """The files of the user's solvers, which must still be the code that made the runs."""
    with at("a solver of the suite cannot be archived"):
        solvers = load_solvers(_specs(results.suites[0]), folder)
    made_by = {info.key for info in results.solvers.values()}
    if edited := [s.name for s in solvers if s.files and SolverInfo.of(s).key not in made_by]:
        with connect(folder) as db:
            comparable = schema_version(db) > 1  # Version 0.1 hashed code in another way.
        if comparable:
            raise InputError(
                f"the code of {listed(edited, 3)} has changed since its runs were made; "
                "restore it, or run the suite again"
            )
        log.warning("cutbench 0.1 made these runs, so an edit to their solvers would go unnoticed")
    files = place_files(solvers, folder)
    for name in files.keys() & _RESERVED:
        raise InputError(f"{files[name]} has the name of one of the archive's own files")
    return files


def _instance_files(copies: list[str], folder: Path) -> dict[str, Path]:
    files = {name: folder / name for name in copies}
    found = {public_set_of(each.instance) for file in files.values() for each in expand(file)}
    for name in sorted(filter(None, found)):
        if name in public_sets() and not (public := public_sets()[name][0]).may_be_copied:
            log.warning(
                "some of your instance files are from %s (licence: %s) and are copied whole; "
                "name the set in the suite, and they go in by checksum",
                *(name, public.licence),
            )
    return files


def _carry(file: Path, target: Path, scrubber: PathScrubber) -> None:
    """Copy a file, less the paths that Python put in a pickle or a script has in its first line."""
    content, shebangs = _SHEBANG.subn(rb"#!/usr/bin/env \1", file.read_bytes())
    content = content.replace(b"#!/usr/bin/env python\n", b"#!/usr/bin/env python3\n", shebangs)
    if file.suffix == objects.SUFFIX and content.startswith(objects.MARK.encode()):
        heading, newline, pickled = content.partition(b"\n")
        content = heading + newline + scrubbed_pickle(pickled)
    if folder := scrubber.mention(content):
        log.warning("%s names the folder %s, and is copied as it is", file, folder)
    write_file(target, content)
    if os.access(file, os.X_OK):
        shutil.copymode(file, target)
