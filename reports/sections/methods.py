"""The methods paragraph and the table of solvers, from the stored facts alone."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from itertools import compress
from typing import Any

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.groups import published_sets, set_sizes
from ...bench.run.identity import SolverInfo
from ...model.text import counted, listed
from ...solvers.core.protocol import Parameter
from ...solvers.genetic.falkenauer.parameters import HggaParameters
from ..document.citations import about_method, set_sources, sources
from ..document.parts import Cited, Prose, Section, Source
from ..document.table import Table, text_column
from ..tables.captions import MOST_NAMED, budgets_in_words, count_note, limits_in_use
from ..tables.notes import source_note
from ..tuning import how_tuned

_PACKAGES = {
    "highspy": "HiGHS",
    "numba": "Numba",
    "numpy": "NumPy",
    "ortools": "OR-Tools",
    "pulp": "PuLP",
}

_SECOND_STEPS = {
    "+pat": ("reworked afterwards for the fewest patterns", []),
    "+offcut": ("reworked afterwards for the longest single offcut", []),
    "+seq": ("reordered afterwards for the fewest open stacks", ["yuen1991", "chu2009"]),
}


def methods_section(comparison: Comparison, sections: Iterable[Section]) -> Section:
    """The paragraph and the table. It names only the statistics that these ``sections`` hold."""
    environments = comparison.results.environments(comparison.runs.index)
    versions = _versions(e["packages"].get("cutbench") for e in environments)
    opening = (
        f"We ran {counted(len(comparison.solvers), 'solver')} on "
        f"{counted(comparison.instances['family'].nunique(), 'instance')} with cutbench "
        f"{versions}".rstrip()
        + f", in {counted(len(comparison.runs), 'run')}. "
    )
    design = f"{_limits(comparison)}{_seeds(comparison)} "
    if budgets := budgets_in_words(comparison):
        design += f"The budget of a run was {budgets}. {count_note(comparison)}".strip() + " "
    rules = (
        "Every plan was verified and scored independently of its solver, and times are wall-clock "
        "seconds without imports and compilation. "
    )
    paragraph = Cited(
        *(opening, *_solvers(comparison), *_sets(comparison), how_tuned(comparison), design, rules),
        f"{source_note(comparison)} ".lstrip(),
        *_anytime(comparison),
        *(_machines(environments), *_tests(sections)),
    )
    return Section("Methods", [paragraph, solver_table(comparison)])


def _anytime(comparison: Comparison) -> Prose:
    if "primal_integral" not in comparison.metrics:
        return []
    return ["We measured anytime behaviour by the primal integral", sources("berthold2013"), ". "]


def _joined(clauses: list[Prose]) -> Prose:
    parts: Prose = []
    for index, clause in enumerate(clauses):
        parts += ["; and " if index == len(clauses) - 1 else "; "] if index else []
        parts += clause
    return parts


def _solvers(comparison: Comparison) -> Prose:
    methods: dict[tuple[str, tuple[Source, ...]], list[str]] = defaultdict(list)
    own: list[str] = []
    infos = comparison.infos.items()
    for name, info in infos:
        (methods[_description(info)] if info.built_in else own).append(name)
    clauses: list[Prose] = []
    seen: set[Source] = set()
    for (description, cited), names in methods.items():
        fresh = [] if seen.issuperset(cited) else cited
        clauses.append([f"{listed(names, MOST_NAMED)}, {description}", fresh])
        seen.update(cited)
    clauses += [[f"{listed(own, MOST_NAMED)}, external to cutbench"]] if own else []
    lead = "The solvers were " if len(comparison.solvers) > 1 else "The solver was "
    parts = [lead, *_joined(clauses), ". "]
    if names := [f"{n} ({listed(info.own_operators)})" for n, info in infos if info.own_operators]:
        parts.append(f"We gave operators of our own, in Python, to {listed(names, MOST_NAMED)}. ")
    for suffix, (change, keys) in _SECOND_STEPS.items():
        if names := [name for name, info in infos if suffix in info.suffixes]:
            plans = f"The plans of {listed(names, MOST_NAMED)} were {change}"
            parts += [plans, sources(*keys), ", at no higher cost and within the same time limit. "]
    return parts


def _hgga(info: SolverInfo) -> HggaParameters | None:
    """The parameters of a run of hgga, or None for any other solver."""
    stored: dict[str, Any] = dict(info.parameters)
    return HggaParameters(**stored) if info.built_in and info.base_method == "hgga" else None


def _parameters(info: SolverInfo) -> Mapping[str, Parameter]:
    """The parameters that ran. Those that hgga leaves to its variant are not stored."""
    return asdict(hgga.resolved()) if (hgga := _hgga(info)) else info.parameters


def _description(info: SolverInfo) -> tuple[str, tuple[Source, ...]]:
    description, cited = about_method(info.base_method)
    if (hgga := _hgga(info)) and any(hgga.operators):
        steps = ["start", "selection", "crossover", "mutation", "repair"]
        description += f" with the {listed(list(compress(steps, hgga.operators)))} of GGA-CGT"
        cited += sources("quiroz2015")
    return description, tuple(cited)


def _sets(comparison: Comparison) -> Prose:
    sizes = comparison.runs.groupby("set", sort=False)["family"].nunique()
    if list(sizes.index) == [""]:
        return []
    published = published_sets(comparison)
    cited = {name: set_sources(name, name in published) for name in sizes.index}
    if len(sizes) > MOST_NAMED:
        everyone = dict.fromkeys(source for own in cited.values() for source in own)
        return [f"The instances came from {len(sizes):,} sets", list(everyone), ". "]
    clauses: list[Prose] = []
    wholes = set_sizes(comparison)
    for name, size in sizes.items():
        whole = wholes[str(name)]
        share = (f"{size:,} of its " if size < whole else "") + counted(whole, "instance")
        title = f"“{name}”" if name else "an unnamed one"
        clauses.append([title, cited[str(name)], f", with {share}"])
    return ["The sets were " if len(clauses) > 1 else "The set was ", *_joined(clauses), ". "]


def _limits(comparison: Comparison) -> str:
    facts = [comparison.results.instances[label] for label in comparison.instances.index]
    limited = {each.family for each in facts if each.limits}
    if not limited:
        return ""
    also = " also" if limited <= {each.family for each in facts if not each.limits} else ""
    limits = " or ".join(
        f"{rule.meaning} set to {listed(list(map(str, values)))}"
        for rule, values in limits_in_use(comparison).items()
    )
    return (
        f"We{also} solved {counted(len(limited), 'instance')} with {limits}, and compared each "
        "value separately. "
    )


def _seeds(comparison: Comparison) -> str:
    runs = comparison.runs
    sizes = runs[runs["stochastic"]].groupby(["instance", "solver"], observed=True).size()
    if sizes.empty:
        return "No solver depends on a seed, so each ran once on an instance."
    least, most = int(sizes.min()), int(sizes.max())
    seeds = sorted(runs.loc[runs["stochastic"], "seed"].unique().tolist())
    which = listed([str(seed) for seed in seeds], 8)
    if len(seeds) > 2 and seeds[-1] - seeds[0] == len(seeds) - 1:
        which = f"{seeds[0]} to {seeds[-1]}"
    many = counted(most, "seed") if least == most else f"{least:,} to {most:,} seeds"
    once = "" if runs["stochastic"].all() else ", and the deterministic ones once"
    return f"The stochastic solvers ran on each instance with {many} ({which}){once}."


def _versions(versions: Iterable[str | None]) -> str:
    return "/".join(sorted({version for version in versions if version}))


def _machines(environments: list[dict[str, Any]]) -> str:
    machines = {
        f"{e['cpu']} ({counted(e['cores'] or 1, 'logical core')}, {e['system']})"
        for e in environments
    }
    software = [f"Python {_versions(e['python'] for e in environments)}"]
    for package, name in _PACKAGES.items():
        if versions := _versions(e["packages"].get(package) for e in environments):
            software.append(f"{name} {versions}")
    text = f"The hardware was {listed(sorted(machines), 4)}, and the software {listed(software)}."
    if len({e["cpu"] for e in environments}) > 1:
        text += " The processors differ, so times and results under a time limit may not compare."
    return text


def _tests(sections: Iterable[Section]) -> Prose:
    parts = [part for s in sections if s.method for part in (" ", *s.method.parts)]
    rule = (
        " Throughout, a run with no plan comes last, as does a refusal for size; a solver is left "
        "out only where it was not run, or does not honour a rule that the instance uses."
    )
    return [*parts, rule] if parts else []


def solver_table(comparison: Comparison) -> Table:
    rows = []
    for name, info in comparison.infos.items():
        settings = ", ".join(f"{key}={_shown(value)}" for key, value in _parameters(info).items())
        method = info.method if info.built_in else "external"
        rows.append((name, method, info.version[:8], settings))
    columns = [text_column(title) for title in ("solver", "method", "code", "parameters")]
    note = "The code is a hash of the source that decides the solver's results."
    return Table("solvers", "The solvers and their parameters.", columns, rows, [note])


def _shown(value: object) -> str:
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
