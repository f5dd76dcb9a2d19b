"""``cutbench check``: rerun a baseline's suite, and fail if anything got worse."""

from pathlib import Path
from typing import Any

import click

from .foreground import output_to_standard_error
from .options import UserPath, jobs_option
from .progress import progress_display

_FILE = UserPath(dir_okay=False)


@click.command("check")
@click.argument("baseline", type=_FILE)
@click.option("--update", is_flag=True, help="Write the baseline instead of checking it.")
@click.option(
    "--suite",
    metavar="SUITE",
    help="Run this suite instead of the one that the baseline records. [a new baseline's: gate]",
)
@click.option(
    "--metric",
    "metrics",
    multiple=True,
    metavar="NAME",
    help="Also watch this metric of every solver. Repeat for several. --update remembers them.",
)
@click.option(
    "--max-slowdown",
    type=float,
    metavar="RATIO",
    help="Also fail if a solver takes more than this many times as long. --update remembers it.",
)
@jobs_option
@click.option("--junit", type=_FILE, metavar="FILE", help="Write the verdict as JUnit XML.")
@click.option("--markdown", type=_FILE, metavar="FILE", help="Write the verdict as Markdown.")
def command(baseline: Path, junit: Path | None, markdown: Path | None, **choices: Any) -> None:
    """Fail if solutions got worse than a baseline file records.

    It exits 1 with a table of what got worse in waste, open stacks, fitness, status or whatever
    else is watched. It also reports what got better.
    """
    from ..bench.gate import run_gate
    from ..reports.gate import protect, verdict_text, write_verdict

    protect(baseline, junit, markdown)
    with output_to_standard_error(), progress_display() as progress:
        verdict = run_gate(baseline, progress=progress, **choices)
    try:
        click.echo(verdict_text(verdict))
    finally:  # The reader may have gone, as in `| head`.
        write_verdict(verdict, junit=junit, markdown=markdown)
    if not verdict.passed:
        raise SystemExit(1)
