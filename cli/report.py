"""``cutbench report``: tables, statistics and figures from stored runs."""

import gc
from typing import Any

import click

from ..bench.analysis.measures.metrics import RUN_METRICS
from ..reports.formats import FORMATS
from .options import OUTPUT, selection_options


@click.command("report")
@click.argument("folders", metavar="DIR...", nargs=-1, required=True)
@click.option(
    "--format",
    "formats",
    multiple=True,
    type=click.Choice(FORMATS),
    help="Write only this format. Repeat for several. [default: all]",
)
@click.option("--out", type=OUTPUT, metavar="DIR", help="Where to write. [default: the first DIR]")
@click.option(
    "--metric",
    "metrics",
    multiple=True,
    metavar="NAME",
    help=f"Tabulate and test only these: {', '.join(RUN_METRICS)}.",
)
@selection_options
def command(folders: tuple[str, ...], **choices: Any) -> None:
    """Write tables, statistics and figures from stored runs.

    Each DIR is a results folder of 'cutbench run'. Nothing is solved again.
    """
    from ..reports.writing import write_report

    # Spares the collector the many objects that those imports made, on each of its passes.
    gc.freeze()
    for path in write_report(*folders, **choices):
        click.echo(path)
