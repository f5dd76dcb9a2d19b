"""What ``cutbench run`` writes as ``report.md``, and prints with ``--full``: tables only."""

from functools import lru_cache
from pathlib import Path

from ..bench.analysis.comparison import Comparison
from ..bench.analysis.groups import comparison_groups
from ..bench.analysis.stored.stored_runs import StoredRuns
from ..system.files import REPORT_MD, write_file
from .document.parts import TITLE, Section
from .formats import markdown, terminal
from .sections.by_instance import brief_instance_table, shown_instances
from .sections.by_set import brief_set_tables
from .sections.failures import caveats, failure_block
from .sections.replication import suite_sections


def summary_text(results: StoredRuns) -> str:
    """The tables for a terminal. A suite's own sections come last, so they stay on the screen."""
    general, special = _sections(results)
    return terminal.render_sections([Section("", general.blocks), *special])


def write_summary(results: StoredRuns, folder: Path) -> Path:
    general, special = _sections(results)
    path = Path(folder) / REPORT_MD
    write_file(path, markdown.render_sections([*special, general], TITLE))
    return path


@lru_cache(maxsize=1)
def _sections(results: StoredRuns) -> tuple[Section, list[Section]]:
    if results.runs.empty:
        return Section("Results", ["No run has been made yet."]), []
    comparison = Comparison(results, anytime=False)
    blocks = [
        brief_instance_table(comparison, shown_instances(comparison)),
        *brief_set_tables(comparison, comparison_groups(comparison)),
        failure_block(comparison),
    ]
    return Section("Results", [*caveats(comparison), *blocks]), suite_sections(results)
