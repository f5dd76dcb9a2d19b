"""From what ``--published`` names to the methods that a table can quote."""

import logging
import os
from collections.abc import Iterable

from ...instances.classes import instance_class
from ...model.errors import InputError
from ...model.text import counted, listed, printable
from ...system.files import user_path
from ..analysis.comparison import Comparison
from ..store.reading import InstanceFacts
from .csv_file import read_quotes
from .quotes import Publication, QuotedMethod
from .shipped import SHIPPED

log = logging.getLogger(__name__)


def quoted_methods(
    references: Iterable[str | os.PathLike[str]], comparison: Comparison
) -> list[QuotedMethod]:
    """The methods of each reference, which is a shipped name or a CSV file.

    A warning names the compared instances on which a reference says nothing, and the rows of a
    file that may have been meant for them.
    """
    results = comparison.results
    names = {label: _names(label, facts) for label, facts in results.instances.items()}
    methods = []
    for reference in dict.fromkeys(os.fspath(each) for each in references):
        path = user_path(reference)
        if reference in SHIPPED:
            found, unmatched = Publication(SHIPPED[reference](results), [])
        elif path.exists():
            found, unmatched = read_quotes(path, set().union(*names.values()))
        else:
            raise InputError(f"{reference}: no such file, and none of {listed(list(SHIPPED))}")
        quoted = {name for each in found for quotes in each.quotes.values() for name in quotes}
        lacking = [label for label in comparison.instances.index if not names[label] & quoted]
        if unmatched:
            level = logging.WARNING if lacking else logging.INFO
            rows = counted(len(unmatched), "published row")
            log.log(level, "%s: no instance here matches %s: %s", reference, rows, _few(unmatched))
        elif lacking and reference in SHIPPED:
            log.warning("%s has no figure for %s", reference, _few(lacking))
        methods += found
    return methods


def _names(label: str, facts: InstanceFacts) -> set[str]:
    """The names under which a file may quote a figure that covers the instance."""
    own_class = instance_class(facts.name)
    return {label, facts.set, own_class.name if own_class else label}


def _few(names: Iterable[str]) -> str:
    return printable(listed(list(dict.fromkeys(names)), 8))
