"""``cutbench archive``: pack a results folder for a journal or a data repository."""

from pathlib import Path

import click

from ..model.text import counted, listed, printable
from .foreground import output_to_standard_error
from .options import UserPath


@click.command("archive")
@click.argument("folder", metavar="DIR", type=UserPath())
@click.option("--out", type=UserPath(), required=True, metavar="FILE.zip", help="The zip.")
def command(folder: Path, out: Path) -> None:
    """Pack results into one zip that others can verify and repeat.

    It holds the store, the suite, your own solver and instance files, the versions and a README,
    and no path of this machine.
    """
    from ..bench.archive import write_archive

    with output_to_standard_error():
        summary = write_archive(folder, out)
    earlier = f", and {summary.earlier:,} of earlier suites," if summary.earlier else ""
    click.echo(f"Archived {counted(summary.runs, 'run')}{earlier} in {out}.")
    if summary.files:
        click.echo(printable(f"Your own files: {listed(summary.files, 8)}."))
    if summary.withheld:
        click.echo(f"By checksum only, for their licence: {listed(list(summary.withheld))}.")
