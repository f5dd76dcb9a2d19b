"""How captions name instances, comparison groups, metrics and the runs' limits."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.groups import ComparisonGroup
from ...bench.analysis.measures.equal_cost import at_equal_cost
from ...bench.analysis.measures.metrics import RUN_METRICS
from ...bench.analysis.standings import Standings
from ...bench.analysis.stored.labels import limit_labels, limit_rank
from ...bench.run.identity import LIMIT_RULES
from ...model.rules import Setting
from ...model.text import capitalized, counted, listed
from ...system.memory import show_size
from ..document.parts import joined, slug

MOST_NAMED = 12

_Names = Sequence[str] | None
"""Some instances or solvers, or None for all of them."""


class _BudgetWords(NamedTuple):
    show: Callable[[Any], str]
    unit: str
    brief_unit: str


_BUDGETS = {
    "time_limit": _BudgetWords(lambda seconds: f"{seconds:,.6g}", " s", " s"),
    "evaluation_limit": _BudgetWords(lambda count: f"{int(count):,}", " evaluations", " ev."),
    "memory_limit": _BudgetWords(lambda size: show_size(int(size)), " of memory", ""),
}


def prose(metric: str) -> str:
    """The metric's name in a sentence."""
    return RUN_METRICS[metric].title.removesuffix(" %")


def compared(metric: str) -> str:
    """The order in which ranks put the runs, for a caption."""
    return f"“cheaper first, then {prose(metric)}”" if at_equal_cost(metric) else prose(metric)


def limits_in_use(
    comparison: Comparison, instances: _Names = None
) -> dict[Setting, list[int | str]]:
    """Each rule that limits any of these instances, with its distinct values in rising order."""
    values = defaultdict(set)
    for label in comparison.instances.index if instances is None else instances:
        for name, most in comparison.results.instances[label].limits.items():
            values[name].add(most)
    return {
        rule: sorted(values[name], key=limit_rank)
        for name, rule in LIMIT_RULES.items()
        if values[name]
    }


def _limits_phrase(lead: str, limits: Mapping[str, int | str]) -> str:
    phrases = [LIMIT_RULES[name].phrase(most) for name, most in limits.items()]
    return f"{lead} {listed(phrases)}" if phrases else ""


def instance_phrase(comparison: Comparison, instance: str) -> str:
    """Its name and its limits, for a caption."""
    facts = comparison.results.instances[instance]
    return facts.name + _limits_phrase(" with", facts.limits)


def group_title(group: ComparisonGroup, sized: bool = True) -> str:
    """Its name in a table. Unless it is ``sized``, only a narrowed group counts its instances."""
    name = "all sets" if group.set_name is None else group.set_name or "unnamed"
    name = ", ".join([group.part or name, *limit_labels(group.limits)])
    size = counted(group.total, "instance")
    if group.narrowed:
        size = f"{len(group.instances):,} of {group.total:,}"
    if sized or group.narrowed:
        name += f" ({size})"
    return name + (f" #{group.number}" if group.number > 1 else "")


def row_title(row: Standings) -> str:
    """The name of its group or its instance, in the first column of a table."""
    return group_title(row.group, not row.group.part) if row.group else row.instances[0]


def group_phrase(group: ComparisonGroup) -> str:
    """Its instances, for a caption."""
    sets = " of all sets" if group.set_name is None else f" of the set “{group.set_name}”"
    instances = counted(max(group.whole, group.total), "instance")
    whole = f"the {instances}{'' if group.set_name == '' else sets}"
    if not group.is_whole:
        whole = f"{len(group.instances):,} of {whole}"
    if group.narrowed:
        whole += f" (those on which all {len(group.solvers)} solvers compete)"
    return whole + _limits_phrase(", with", group.limits)


def place_phrase(comparison: Comparison, group: ComparisonGroup) -> str:
    """The group's instances for a caption, or the name of its only one."""
    if len(group.instances) == 1:
        return instance_phrase(comparison, group.instances[0])
    return group_phrase(group)


def group_stem(group: ComparisonGroup) -> str:
    """A featured group's part of the name of a file. More solvers or instances do not change it."""
    return slug(f"all{_limits_stem(group)}{'' if group.main else ' shared'}")


def descriptive_stem(group: ComparisonGroup) -> str:
    """The stem that version 0.1 promised, which names the group's set and counts its solvers."""
    solvers = f" {len(group.solvers)} solvers" if group.narrowed else ""
    return slug(f"{slug(group.set_name or 'all') or 'set'}{_limits_stem(group)}{solvers}")


def _limits_stem(group: ComparisonGroup) -> str:
    labels = limit_labels(group.limits)
    return "".join(f" {label.replace('=', '').replace('%', 'pc')}" for label in labels)


def abridgement(total: int, shown: Sequence[str]) -> str:
    """The end of a caption, if the table leaves instances out."""
    if len(shown) == total:
        return ""
    return (
        f" Of the {total:,} instances, it shows the {len(shown):,} with the "
        "most failures and then the largest gaps."
    )


def brief_budgets(comparison: Comparison, instances: _Names) -> dict[tuple[str, str], str]:
    """The limits of the runs in few words, by instance and solver."""
    found = {}
    for limits in comparison.limits(instances).reset_index().to_dict("records"):
        parts = [
            words.show(limits[name]) + words.brief_unit
            for name, words in _BUDGETS.items()
            if not pd.isna(limits[name])
        ]
        found[limits["instance"], limits["solver"]] = ", ".join(parts) or "none"
    return found


def budget_note(comparison: Comparison, instances: _Names = None, solvers: _Names = None) -> str:
    """What a run was allowed, which every table and figure must say."""
    text = budgets_in_words(comparison, instances, solvers)
    return text and joined(f"Budget of a run: {text}.", count_note(comparison, instances, solvers))


def count_note(comparison: Comparison, instances: _Names = None, solvers: _Names = None) -> str:
    """Whose counts of evaluations rest on their own word, and whose are missing."""
    flags = comparison.unchecked_counts
    if instances is not None:
        flags = flags[flags["instance"].isin(instances)]
    if solvers:
        flags = flags[flags["solver"].isin(solvers)]
    sentences = {
        "claimed_count": "The evaluations of {} are self-reported, not checked.",
        "missing_count": "Runs of {} gave no count of evaluations, so that limit is not checked.",
    }
    found = []
    for flag, sentence in sentences.items():
        if names := list(flags.loc[flags[flag], "solver"].unique()):
            found.append(sentence.format(listed(names, MOST_NAMED)))
    return " ".join(found)


def limits_note(comparison: Comparison, instances: _Names = None, solvers: _Names = None) -> str:
    """The `budget_note` and the instances' limits, for a table whose caption lacks those."""
    labels = comparison.instances.index if instances is None else instances
    facts = {label: comparison.results.instances[label] for label in labels}
    sentences = [budget_note(comparison, instances, solvers)]
    for rule, values in limits_in_use(comparison, instances).items():
        key = rule.metric or rule.key
        if len(values) == 1 and all(key in own.limits for own in facts.values()):
            sentences.append(f"{capitalized(rule.meaning)} is {rule.symbol}={values[0]}.")
        else:
            # A label states its limit only where the same instance also has another.
            unstated = [
                f"{own.limits[key]} for {label}"
                for label, own in facts.items()
                if key in own.limits and key not in own.labelled_limits
            ]
            which = f": {listed(unstated, 4)}" if unstated else ""
            sentences.append(f"{rule.symbol.capitalize()} is {rule.meaning}{which}.")
    return joined(*sentences)


def budgets_in_words(
    comparison: Comparison, instances: _Names = None, solvers: _Names = None
) -> str:
    """Each solver's limits, as a range where they differ between instances."""
    sharing = defaultdict(list)
    for solver, limits in comparison.limits(instances).groupby(level="solver", observed=True):
        if solvers is None or str(solver) in solvers:
            sharing[_budget(limits)].append(str(solver))
    if len(sharing) == 1:
        return next(iter(sharing))
    return "; ".join(f"{text} for {listed(names, MOST_NAMED)}" for text, names in sharing.items())


def _budget(limits: pd.DataFrame) -> str:
    parts, varies = [], False
    for name, (show, unit, _) in _BUDGETS.items():
        if len(given := limits[name].dropna()):
            ends = dict.fromkeys([given.min(), given.max()])
            somewhere = " or no such limit" if len(given) < len(limits) else ""
            parts.append(" to ".join(map(show, ends)) + unit + somewhere)
            varies |= len(ends) > 1 or bool(somewhere)
    return (listed(parts) or "unlimited") + (" (by instance)" if varies else "")
