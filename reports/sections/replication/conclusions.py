"""The tests of the paper's conclusions, a table for each."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from ....bench.analysis.inference.statistics import ALPHA, a12
from ....bench.replication.agreement import MARGIN
from ....bench.replication.batches import Batch
from ....bench.replication.conclusions import (
    ClaimTest,
    Pair,
    about_equal,
    at_shorter_budget,
    first_is_higher,
    matched,
)
from ....model.text import counted
from ...document.parts import Block
from ...document.table import Cells, Column, Table, number, p_value, text_column

METHOD = (
    "Each claim is tested on each problem over the seeds, with a two-sided Mann-Whitney test and "
    f"Holm's correction over the problems, at {ALPHA}. A12 is the chance that a run of the first "
    "column exceeds one of the second. Tied means that every run gave the same value."
)
_EQUALITY = (
    f"p is from two one-sided Welch tests at ±{MARGIN}. Differ: they fail, and Mann-Whitney tells "
    "the two apart, though perhaps by less than the margin."
)


def conclusion_blocks(batches: Sequence[Batch]) -> list[Block]:
    fitness, plain = attrgetter("fitness"), ("group-ga", "order-ga")
    contiguous = ("group-ga-contiguity", "order-ga-contiguity")
    tables = [
        claim_table(
            "group-beats-order",
            "Without contiguity the group GA is fitter than the order GA, at the paper's budgets",
            plain,
            first_is_higher(matched(batches, *plain, fitness)),
        ),
        claim_table(
            "group-beats-order-same-budget",
            "Without contiguity the group GA is fitter when both get its evaluations",
            plain,
            first_is_higher(matched(batches, *plain, at_shorter_budget)),
        ),
        claim_table(
            "equal-with-contiguity",
            "With contiguity the two are about equal",
            contiguous,
            about_equal(matched(batches, *contiguous, fitness)),
            note=_EQUALITY,
        ),
    ]
    for name, words in ("patterns", "patterns"), ("lengths_per_stock", "lengths on a stock"):
        for pair in zip(plain, contiguous, strict=True):
            findings = first_is_higher(matched(batches, *pair, attrgetter(name)))
            stem = f"{name.replace('_', '-')}-{pair[0]}"
            claim = f"Contiguity brings {pair[0]} fewer different {words}"
            table = claim_table(stem, claim, pair, findings, decimals=2)
            wastes = matched(batches, *pair, attrgetter("waste"))
            tables.append(_beside_waste(table, findings, wastes))
    elsewhere = "The suite paper-crossover tests the claim that crossover hurts the order GA."
    return [METHOD, *(table for table in tables if table.rows), elsewhere]


def _beside_waste(table: Table, findings: Sequence[ClaimTest], wastes: Sequence[Pair]) -> Table:
    """The paper compares plans whatever they cost, so a claim may hold only as a trade-off."""
    held = [pair for pair, test in zip(wastes, findings, strict=True) if test.verdict == "holds"]
    equal = sum(np.median(first) == np.median(second) for _, first, second in held)
    caption = f"{table.caption} The median wastes are equal on {equal} of those where it holds."
    columns = [*table.columns, *(Column(f"{side.title} waste") for side in table.columns[1:3])]
    means = ([number(float(values.mean()), 1) for values in sides] for _, *sides in wastes)
    rows = [[*row, *own] for row, own in zip(table.rows, means, strict=True)]
    return Table(table.name, caption, columns, rows)


def claim_table(
    name: str,
    claim: str,
    sides: tuple[str, str],
    findings: Sequence[ClaimTest],
    decimals: int = 4,
    note: str = "",
) -> Table:
    """The two means on each problem, and the verdict."""
    rows: list[Cells] = []
    for (instance, first, second), p, verdict in findings:
        means = (number(float(values.mean()), decimals) for values in (first, second))
        rows.append([instance, *means, number(a12(first, second)), p_value(p), verdict])
    verdicts = [finding.verdict for finding in findings]
    reversals = verdicts.count("reversed")
    against = f", and is reversed on {reversals}" if reversals else ""
    return Table(
        f"paper-{name}",
        f"{claim}: holds on {verdicts.count('holds')} of {counted(len(rows), 'problem')}{against}.",
        [text_column("problem"), *sides, "A12", "p", text_column("verdict")],
        rows,
        [note],
    )
