"""A suite with its instances loaded and its solvers found, and the files that repeat it."""

import json
from collections.abc import Mapping, Sequence
from contextlib import chdir
from dataclasses import replace
from itertools import groupby, product
from pathlib import Path
from typing import Any, NamedTuple

from ...instances.loading import Loaded, expand, is_name
from ...instances.named import stated_count
from ...instances.options import ReadOptions, apply
from ...model import InputError, Instance
from ...model.serialisation.instance_json import instance_to_json
from ...solvers.external import with_absolute_paths
from ...solvers.external.operators import ROLES
from ...solvers.external.shipping import pack_files
from ...solvers.registry import BUILT_IN, SolverSpec, resolve
from ...system.files import instance_copy
from ..run.identity import RunSpec, SolverInfo, SuiteInstance, SuiteSolver, fingerprint
from .entries import InstanceSource, SolverEntry
from .groups import RunGroup
from .keys import SettingsFile
from .size import GroupSize, check_sizes, check_solvers

HEADER = "# Saved by cutbench. To repeat these runs: cutbench run suite.toml --out FOLDER\n"


class ResolvedSuite(NamedTuple):
    """The runs that a suite asks for, and what a results folder keeps to repeat them."""

    run_specs: list[RunSpec]
    folder: Path
    """Where its solvers run."""
    toml: str
    """The suite with every grid spelt out, which reads its instance files from ``copies``."""
    copies: dict[str, str]
    """By their path in the results folder. They outlast an edit or a move of the originals."""


def anchored_spec(spec: str) -> str:
    """The solver's spec with absolute paths, so that it means the same from any folder."""
    parsed = SolverSpec.parse(spec)
    operators = ROLES if parsed.method in BUILT_IN else ()
    settings = {
        key: with_absolute_paths(value) if key in operators else value
        for key, value in parsed.settings.items()
    }
    return str(parsed._replace(method=with_absolute_paths(parsed.method), settings=settings))


class Resolver:
    """Leads from a suite's groups to their runs. It loads each solver and each source once."""

    def __init__(self, folder: Path, file: SettingsFile) -> None:
        self._folder = folder
        self._file = file
        self._solvers: dict[SolverEntry, SuiteSolver] = {}
        self._loaded: dict[tuple[object, ReadOptions], list[Loaded]] = {}
        self.copies: dict[str, str] = {}
        """The text of each instance file that the `saved` groups name, by its path."""

    def run_specs(self, groups: Sequence[RunGroup]) -> list[RunSpec]:
        """The runs of groups that all have seeds. Runs that several ask for are listed once."""
        self._check_lists(groups)
        self._check_size(groups)
        merged: dict[tuple[str, str, str], RunSpec] = {}
        for group in groups:
            for run_spec in self._runs_of(group):
                identity = (run_spec.instance.name, run_spec.solver.label, run_spec.key)
                if earlier := merged.get(identity):
                    seeds = dict.fromkeys(earlier.seeds + run_spec.seeds)
                    run_spec = replace(earlier, seeds=tuple(seeds))
                merged[identity] = run_spec
        return list(merged.values())

    def _runs_of(self, group: RunGroup) -> list[RunSpec]:
        solvers = [self._solver(choice) for choice in self._choices(group)]
        instances = [
            SuiteInstance(loaded.instance, loaded.set_name, loaded.optimum)
            for source, rules in product(group.instances, group.rule_settings())
            for loaded in self._load(source, rules)
        ]
        is_stochastic = any(solver.info.stochastic for solver in solvers)
        all_seeds = tuple(group.seeds or ()) if is_stochastic else ()
        run_specs = []
        for instance, solver, limits in product(instances, solvers, group.limits):
            seeds = all_seeds if solver.info.stochastic else (0,)
            run_specs.append(RunSpec(instance, solver, limits, group.memory_limit, seeds))
        return run_specs

    def _check_lists(self, groups: Sequence[RunGroup]) -> None:
        """Refuse a group with no instances or solvers. `parse` cannot, as flags may give them."""
        for group, key in product(groups, ("instances", "solvers")):
            if not getattr(group, key):
                with self._file.about(key):
                    raise InputError(f"the suite gives no {key}")

    def _check_size(self, groups: Sequence[RunGroup]) -> None:
        """Learn the counts, the cheapest first, and refuse the suite once they are too large."""
        solver_counts = [sum(entry.size for entry in group.solvers) for group in groups]
        with self._file.about("grid"):
            check_solvers(sum(solver_counts))
        sizes = [
            GroupSize(
                instances=sum(map(self._least_count, group.instances)),
                variants=group.variant_count,
                solvers=solvers,
                stochastic=0,
                seeds=len(group.seeds or ()),
            )
            for group, solvers in zip(groups, solver_counts, strict=True)
        ]
        check_sizes(sizes)
        for group, size in zip(groups, sizes, strict=True):
            for choice in self._choices(group):
                if self._solver(choice).info.stochastic:
                    size.stochastic += 1
                    check_sizes(sizes)
        for group, size in zip(groups, sizes, strict=True):
            for source in group.instances:
                found = self._load(source, next(group.rule_settings()))
                size.instances += len(found) - self._least_count(source)
                check_sizes(sizes)

    def _least_count(self, source: InstanceSource) -> int:
        """How many instances the source is sure to give, without loading any."""
        count = 1
        if self._is_name(source):
            with self._file.about(source.reference):
                stated = stated_count(str(source.reference))
            count = len(range(stated)[:: source.every])
        return count if source.sample is None else min(count, source.sample)

    def _is_name(self, source: InstanceSource) -> bool:
        return isinstance(source.reference, str) and is_name(source.reference, self._folder)

    def _choices(self, group: RunGroup) -> list[SolverEntry]:
        with self._file.about("solvers"):
            return [choice for entry in group.solvers for choice in entry.choices()]

    def _solver(self, choice: SolverEntry) -> SuiteSolver:
        if choice not in self._solvers:
            method = choice.solver.partition(":")[0]
            with self._file.about(method), chdir(self._folder):
                solver = resolve(choice.solver)
                files = pack_files(solver.files)
            label = solver.name if choice.name is None else choice.name
            self._solvers[choice] = SuiteSolver(label, solver.name, SolverInfo.of(solver), files)
        return self._solvers[choice]

    def _load(self, source: InstanceSource, rules: Mapping[str, Any]) -> list[Loaded]:
        """The instances that the source chooses, under one value of each rule."""
        reference = source.reference
        options = replace(source.options, **rules)
        if (reference, options) not in self._loaded:
            base = None if self._folder == Path.cwd() else self._folder
            with self._file.about(reference):
                self._loaded[reference, options] = expand(reference, options, base)
        found = self._loaded[reference, options][:: source.every]
        if source.sample is not None:
            found = _evenly_spaced(found, source.sample)
        return [
            Loaded(_named(instance), set_name if source.set is None else source.set, planted)
            for instance, set_name, planted in found
        ]

    def saved(self, group: RunGroup) -> list[RunGroup]:
        """Groups with the same runs that need no file but the `copies` and the solvers' own."""
        solvers = tuple(self._saved_solver(choice) for choice in self._choices(group))
        group = replace(group, solvers=solvers, options=ReadOptions())
        if all(self._takes_rules_later(source, group) for source in group.instances):
            sources = [each for source in group.instances for each in self._saved(source, {})]
            return [replace(group, instances=tuple(sources))]
        return [
            replace(
                group,
                instances=tuple(self._saved(source, rules)),
                rules=tuple((key, (value,)) for key, value in rules.items()),
            )
            for source, rules in product(group.instances, group.rule_settings())
        ]

    def _saved_solver(self, choice: SolverEntry) -> SolverEntry:
        solver = self._solver(choice)
        spec = solver.spec
        if solver.files:
            with chdir(self._folder):
                spec = anchored_spec(spec)
        return SolverEntry(spec, None if spec == solver.label else solver.label)

    def _needs_copy(self, source: InstanceSource) -> bool:
        return not self._is_name(source) or not source.options.fits_toml

    def _takes_rules_later(self, source: InstanceSource, group: RunGroup) -> bool:
        """Whether one copy of the source, made without the group's rules, serves all their values.

        It does not if a rule changes how the file is read, as ``surplus`` does by replacing the
        column of a cut list.
        """
        if not group.rules or not self._needs_copy(source):
            return True
        try:
            copies = self._load(source, {})
        except InputError:  # A rule settles what the file leaves in doubt.
            return False
        for rules in group.rule_settings():
            options = ReadOptions(**rules)
            from_copies = [apply(copy.instance, options) for copy in copies]
            if from_copies != [loaded.instance for loaded in self._load(source, rules)]:
                return False
        return True

    def _saved(self, source: InstanceSource, rules: Mapping[str, Any]) -> list[InstanceSource]:
        """A name stays a name. Anything else is copied, into a file for each set."""
        if not self._needs_copy(source):
            return [source]
        sources = []
        for set_name, members in groupby(self._load(source, rules), lambda each: each.set_name):
            lines = (json.dumps(instance_to_json(loaded.instance)) for loaded in members)
            text = "[\n" + ",\n".join(lines) + "\n]\n"
            path = instance_copy(fingerprint(text))
            self.copies[path] = text
            sources.append(InstanceSource(path, ReadOptions(), set=set_name))
        return sources


def _evenly_spaced(found: list[Loaded], count: int) -> list[Loaded]:
    """The middle one of each of ``count`` equal parts."""
    if count >= len(found):
        return found
    return [found[(2 * part + 1) * len(found) // (2 * count)] for part in range(count)]


def _named(instance: Instance) -> Instance:
    return instance if instance.name else replace(instance, name="instance")
