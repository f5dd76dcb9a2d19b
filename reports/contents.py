"""A whole report: which sections it has, and in what order."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from ..bench.analysis.comparison import Comparison
from ..bench.analysis.groups import comparison_groups, featured
from ..bench.analysis.ranking import rankings
from .document.parts import Block, Cited, Section, Source, blocks_of
from .document.table import Table
from .sections.across import across_section, complete_tables
from .sections.by_instance import instance_tables, shown_instances
from .sections.by_set import set_tables
from .sections.failures import failure_block
from .sections.features import feature_section
from .sections.fronts import front_figures
from .sections.methods import methods_section
from .sections.over_seeds import seed_section
from .sections.overview import overview_section
from .sections.profiles import profile_section
from .sections.replication import suite_sections
from .sections.virtual_best import virtual_best_tables
from .tables.estimates import TableInWords


class Contents:
    """A report's ``sections``, which abridge what is too long to read, and its whole tables."""

    def __init__(self, comparison: Comparison) -> None:
        groups = comparison_groups(comparison)
        self._comparison, self._rankings = comparison, rankings(comparison, groups)
        self._shown = shown_instances(comparison)
        self._by_instance = instance_tables(comparison, self._shown)
        by_set = [*set_tables(comparison, groups), *virtual_best_tables(comparison, groups)]
        across = across_section(comparison, self._rankings)
        profiles = profile_section(comparison, featured(groups))
        over_seeds = seed_section(comparison)
        methods = methods_section(comparison, [across, over_seeds, profiles])
        self.sources = _cited(methods)
        whole = not (comparison.selection.solvers or comparison.selection.instances)
        self.sections = _named_apart(
            [
                overview_section(comparison, groups),
                *(suite_sections(comparison.results) if whole else []),
                methods,
                Section("Results by set", [*by_set, failure_block(comparison)]),
                across,
                feature_section(comparison, groups),
                profiles,
                Section("Waste against open stacks", front_figures(comparison)),
                Section("Results by instance", self._by_instance),
                over_seeds,
                Section("References", self.sources),
            ]
        )

    def data_tables(self) -> list[Table]:
        """The tables for CSV. It has no captions, so abridged results by instance are left out."""
        abridged = self._by_instance if len(self._shown) < len(self._comparison.instances) else []
        tables = [table for table in blocks_of(self.sections, Table) if table not in abridged]
        tables += [words.table for words in blocks_of(self.sections, TableInWords)]
        tables += complete_tables(self._comparison, self._rankings)
        return list({table.name: table for table in tables}.values())


def _cited(section: Section) -> list[Source]:
    parts = (part for paragraph in blocks_of([section], Cited) for part in paragraph.parts)
    found = {source for part in parts if not isinstance(part, str) for source in part}
    return sorted(found, key=lambda source: source.label)


def _named_apart(sections: Iterable[Section]) -> list[Section]:
    """Drop the empty sections, and number the blocks whose files would share a name."""
    seen: Counter[tuple[type, str]] = Counter()

    def named(block: Block) -> Block:
        if isinstance(block, str):
            return block
        seen[type(block), block.name] += 1
        times = seen[type(block), block.name]
        return named(replace(block, name=f"{block.name}-{times}")) if times > 1 else block

    return [replace(s, blocks=list(map(named, s.blocks))) for s in sections if s.blocks]
