"""The sections that the suites which replicate Hinterding and Khan (1994) add to their reports."""

from ....bench.analysis.stored.stored_runs import StoredRuns
from ...document.parts import Section
from . import crossover, rows, triplets

_SUITES = {"paper": rows, "paper-crossover": crossover, "paper-triplets": triplets}


def suite_sections(results: StoredRuns) -> list[Section]:
    """The sections of each of those suites that the folders hold."""
    suites = [name for name in dict.fromkeys(results.suite_names) if name in _SUITES]
    return [section for name in suites for section in _SUITES[name].sections(results)]
