"""``cutbench plot``: one figure for a manuscript."""

from typing import Any

import click

from ..bench.analysis.measures.metrics import RUN_METRICS
from ..bench.store.features import FEATURES
from .options import OUTPUT, selection_options


@click.command("plot")
@click.argument("folders", metavar="DIR...", nargs=-1, required=True)
@click.option(
    "--kind",
    required=True,
    metavar="KIND",
    help="One of box, convergence, convergence-evaluations, profile, solved, critical-difference, "
    "front, attainment, cutting, feature, diversity, operators, log.",
)
@click.option(
    "--metric",
    metavar="NAME",
    help=f"What to show: {', '.join(RUN_METRICS)}. For --kind log, a name that an operator logged.",
)
@click.option("--feature", metavar="NAME", help=f"For --kind feature: {', '.join(FEATURES)}.")
@click.option("--width", type=float, metavar="INCHES", help="[default: a journal's column, 3.4]")
@click.option(
    "--out", type=OUTPUT, required=True, metavar="FILE", help="A .pdf, .svg or .png file."
)
@selection_options
def command(folders: tuple[str, ...], **choices: Any) -> None:
    """Draw one figure from stored runs, and print its caption."""
    from .. import plot
    from ..reports.formats.terminal import paragraph

    figure = plot(*folders, **choices)
    click.echo(paragraph(str(figure.get_label())))
