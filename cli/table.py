"""``cutbench table``: the main table of a manuscript."""

import gc
from pathlib import Path
from typing import Any

import click

from ..bench.analysis.measures.metrics import RUN_METRICS, STATISTICS
from ..reports.manuscript import ROWS, TABLE_FORMATS
from .options import OUTPUT, selection_options


@click.command("table")
@click.argument("folders", metavar="DIR...", nargs=-1, required=True)
@click.option(
    "--rows",
    default=ROWS[0],
    show_default=True,
    metavar="KIND",
    help=f"What a row is: {', '.join(ROWS)}, or a range of a feature such as pieces_per_stock.",
)
@click.option("--total", is_flag=True, help="Add the row 'all', which pools the instances.")
@click.option(
    "--metric",
    "metrics",
    multiple=True,
    metavar="NAME",
    help=f"Show this metric. Repeat for several: {', '.join(RUN_METRICS)}.",
)
@click.option(
    "--stat",
    "statistics",
    multiple=True,
    metavar="LIST",
    help=f"Any of {','.join(STATISTICS)}. [default: mean,sd]",
)
@click.option("--against", metavar="SOLVER", help="Test each other column against this solver.")
@click.option(
    "--describe",
    multiple=True,
    metavar="FEATURE,...",
    help="Add columns: set, lengths, stock_lengths, best_known, optimum, bound, source, or a "
    "feature such as pieces.",
)
@click.option(
    "--published",
    multiple=True,
    metavar="FILE|NAME",
    help="Quote a CSV file's numbers, or those of hinterding-khan, dasilva2025 or martin2022.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(TABLE_FORMATS),
    help="[default: by the name of FILE, or else text]",
)
@click.option("--bare", is_flag=True, help="Give only the tabular, with no caption or notes.")
@click.option("--out", type=OUTPUT, metavar="FILE", help="Write it here instead of printing it.")
@selection_options
def command(
    folders: tuple[str, ...],
    solvers: tuple[str, ...],
    names: dict[str, str],
    instances: tuple[str, ...],
    metrics: tuple[str, ...],
    earlier: bool,
    form: str | None,
    bare: bool,
    out: Path | None,
    **choices: Any,
) -> None:
    """Make a manuscript's table from stored runs.

    It has a row for each instance, set or class, and a group of columns for each solver.
    """
    from ..bench.analysis.comparison import Comparison
    from ..bench.analysis.stored.selection import Selection
    from ..bench.analysis.stored.stored_runs import read_results
    from ..reports.manuscript.table import MainTable, TableOptions, table_format

    # Spares the collector the many objects that those imports made, on each of its passes.
    gc.freeze()
    options = TableOptions(**choices)
    selection = Selection(solvers, names, instances, metrics)
    comparison = Comparison(read_results(*folders, earlier=earlier), selection, anytime=False)
    table = MainTable(comparison, options)
    if out is None:
        click.echo(table.render(table_format(form, None, bare), bare), nl=False)
    else:
        table.write(out, form, bare)
