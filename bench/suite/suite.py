"""A suite: parsed once from a file, changed by flags, and written back."""

import glob
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import tomli_w

from ...instances.loading import is_name
from ...model.errors import InputError, in_field, unknown
from ...solvers.configured import ConfiguredSolver
from ...system.files import FUNCTIONS, SAVED_SUITE, user_path
from .groups import BUDGET_KEYS, GROUP_KEYS, RunGroup
from .keys import (
    Keys,
    SettingsFile,
    Table,
    as_list,
    check_format,
    given,
    only,
    read_table,
    read_toml,
    text,
)
from .resolved import HEADER, ResolvedSuite, Resolver, anchored_spec
from .tuned import TunedSolver, read_tuned

VERSION = 1
DEFAULT_SUITE = "default"
DEFAULT_SEEDS = 5

_KEYS: Keys = {"description": text("description"), "origin": text("origin"), "tuning": read_tuned}
_LISTS = ("instances", "solvers")
_KEYS_THAT_KEEP_ORIGIN = {*_LISTS, "seeds", "memory_limit"}
"""With only these overridden, the runs still count as those of the built-in suite."""


@dataclass(frozen=True)
class Suite:
    """Which solvers run on which instances, with which seeds and budgets. Every value is checked.

    `parse` makes one, `overridden` applies flags, `resolve` lists the runs and `to_table` saves it.
    """

    groups: tuple[RunGroup, ...]
    folder: Path = field(default_factory=Path.cwd)
    """Where its paths start."""
    file: SettingsFile = field(default_factory=SettingsFile, compare=False)
    description: str | None = None
    origin: str | None = None
    """The built-in suite that these runs belong to, whose sections a report adds."""
    tuning: tuple[TunedSolver, ...] = ()

    @classmethod
    def parse(
        cls, table: Table, folder: Path | None = None, file: SettingsFile | None = None
    ) -> "Suite":
        """Check the top table of a suite, and give the suite.

        Args:
            table: The keys that docs/suites.md lists.
            folder: Where its paths start. The default is the current folder.
            file: The file that errors name.
        """
        file = file or SettingsFile()
        with file.about():
            check_format(table.get("version", VERSION), VERSION)
            heading = read_table(table, _KEYS, others=("version", "runs", *GROUP_KEYS))
            shared = only(table, GROUP_KEYS)
            groups = tuple(RunGroup().updated(shared | own) for own in _run_tables(table))
        suite = cls(groups, folder or Path.cwd(), file, **heading)
        records = {tuned.solver: tuned for tuned in suite.tuning}
        for entry in (entry for group in groups for entry in group.solvers):
            name = entry.name or entry.solver
            for tuned in entry.tuning:
                records[name] = tuned._replace(solver=name)
        return replace(suite, tuning=tuple(records.values()))

    def to_table(self) -> dict[str, Any]:
        """The table that `parse` reads back. Each ``[[runs]]`` table has all its keys."""
        table = given({"description": self.description, "origin": self.origin})
        if self.tuning:
            table["tuning"] = [tuned._asdict() for tuned in self.tuning]
        table["runs"] = [group.to_table() for group in self.groups]
        return table

    def resolve(self) -> ResolvedSuite:
        """Load every instance and solver, and list the runs. A fault is found before any starts."""
        groups = self.seeded(DEFAULT_SEEDS).groups
        resolver = Resolver(self.folder, self.file)
        run_specs = resolver.run_specs(groups)
        saved_groups = tuple(saved for group in groups for saved in resolver.saved(group))
        table = replace(self, groups=saved_groups).to_table()
        toml = HEADER + tomli_w.dumps({"version": VERSION, **table})
        return ResolvedSuite(run_specs, self.folder, toml, resolver.copies)

    def seeded(self, count: int) -> "Suite":
        """The suite with this many seeds wherever it gives none."""
        return replace(self, groups=tuple(group.seeded(count) for group in self.groups))

    def overridden(self, **flags: Any) -> "Suite":
        """The suite with these keys in place of its own. A value of None is not given.

        An instance or a solver that the suite lists is picked out, with its budgets. Any other is
        run in every group, and its path starts from the current folder. Either kind of budget
        replaces the whole budget.
        """
        flags = given(flags)
        if not flags:
            return self
        for key, value in flags.items():
            if key not in GROUP_KEYS:
                raise unknown("option", key, GROUP_KEYS)
            if isinstance(value, Iterator):  # Every group reads it.
                flags[key] = list(value)

        groups = list(self.groups)
        if flags.keys() & BUDGET_KEYS:
            groups = [replace(group, time_limit=(None,), evaluations=(None,)) for group in groups]
        settings = {key: value for key, value in flags.items() if key not in _LISTS}
        groups = [group.updated(settings) for group in groups]
        for key, wanted in only(flags, _LISTS).items():
            groups = self._narrowed(groups, key, as_list(wanted))
        if not groups:
            raise InputError("the suite runs none of these solvers on these instances")

        return Suite(
            tuple(groups),
            self.folder,
            SettingsFile() if self.file.path in built_in_suites() else self.file,
            origin=self.origin if flags.keys() <= _KEYS_THAT_KEEP_ORIGIN else None,
            tuning=self.tuning,
        )

    def _narrowed(self, groups: Sequence[RunGroup], key: str, wanted: list[Any]) -> list[RunGroup]:
        """The groups with only the wanted ``instances`` or ``solvers``, if they are left any."""
        if not wanted:
            raise InputError(f"the list of {key} is empty")
        listed = [entry for group in groups for entry in getattr(group, key)]
        is_listed = [any(entry.is_called(name) for entry in listed) for name in wanted]
        narrowed = []
        for group in groups:
            entries = []
            for name, picks in zip(wanted, is_listed, strict=True):
                if picks:
                    entries += [entry for entry in getattr(group, key) if entry.is_called(name)]
                else:
                    added = replace(group, instances=()).updated({key: [self._anchored(key, name)]})
                    entries += getattr(added, key)
            if entries:
                changes: dict[str, Any] = {key: tuple(entries)}
                narrowed.append(replace(group, **changes))
        return narrowed

    def _anchored(self, key: str, entry: object) -> object:
        """A flag's instance or solver, with its paths made independent of the suite's folder."""
        if self.folder == Path.cwd() or not isinstance(entry, str | os.PathLike):
            return entry
        if key == "solvers":
            return {"solver": anchored_spec(str(entry)), "name": str(entry)}
        if isinstance(entry, str) and is_name(entry, Path.cwd()):
            return entry
        reference = os.path.expanduser(entry)
        path = reference.partition("#")[0]
        if os.path.exists(reference) or os.path.exists(path):
            return os.path.join(os.getcwd(), reference)
        if any(wildcard in path for wildcard in "*?["):
            return os.path.join(glob.escape(os.getcwd()), reference)
        return os.path.join(os.getcwd(), reference) if "/" in path else entry


def _run_tables(table: Table) -> list[dict[str, Any]]:
    """The ``[[runs]]`` tables. A suite that has none is one such table itself."""
    tables = as_list(table.get("runs", []))
    for each in tables:
        if not isinstance(each, dict):
            with in_field("runs"):
                raise InputError(f"expected a table, not {each!r}")
    return tables or [{}]


def solver_entries(solvers: object, out: Path) -> list[Any]:
    """A Python program's solvers as a suite lists them. Function objects are saved in ``out``."""
    entries = []
    for entry in as_list(solvers):
        if callable(entry) or isinstance(entry, ConfiguredSolver):
            solver = ConfiguredSolver.of(entry)
            spec = anchored_spec(solver.saved(out / FUNCTIONS))
            entry = {"solver": spec, "name": solver.label}
        entries.append(entry)
    return entries


def built_in_suites() -> dict[str, Path]:
    """The file of each built-in suite, by its name."""
    files = (Path(__file__).parent.parent / "data").glob("*.toml")
    return {file.stem: file for file in sorted(files, key=lambda file: file.stem)}


def read_suite(reference: str | os.PathLike[str]) -> Suite:
    """Read a built-in suite by its name, a TOML file, or the suite saved in a results folder."""
    if reference == "":
        raise InputError("the suite's name is empty")
    if isinstance(reference, str) and reference in built_in_suites():
        table, _ = read_toml(built_in_suites()[reference])
        return Suite.parse({**table, "origin": reference}, file=SettingsFile(reference))

    path = user_path(reference)
    if path.is_dir():
        path /= SAVED_SUITE
    if not path.exists():
        if path.suffix or len(path.parts) > 1:
            raise InputError(f"{path}: no such suite file")
        misspelt = unknown("suite", str(path), built_in_suites())
        raise InputError(f"{misspelt} (instances go after -i)")
    table, file = read_toml(path)
    return Suite.parse(table, path.absolute().parent, file)
