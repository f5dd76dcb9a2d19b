"""``cutbench tune``: search solvers' parameters on some instances, and test them on others."""

from pathlib import Path

import click

from ..system.commands import for_shell
from .foreground import storing_runs
from .options import UserPath, jobs_option, scheduler_option


@click.command("tune")
@click.argument("path", metavar="TUNING.toml", type=UserPath())
@click.option(
    "--out",
    type=UserPath(),
    required=True,
    metavar="DIR",
    help="The folder for the trials and the test. Runs that it holds are not made again.",
)
@jobs_option
@scheduler_option
def command(path: Path, out: Path, jobs: int, scheduler: str | None) -> None:
    """Tune solvers' parameters, and test them beside their defaults.

    TUNING.toml is a suite with train and test in place of instances, and a space for each solver
    to tune. The chosen settings go to DIR/tuned.toml, and the test runs to DIR/test.
    """
    from ..bench.tuning.running import TEST, TUNED, run_tuning
    from ..reports.summary import write_summary
    from ..reports.tuning import tuning_text

    with storing_runs() as progress:
        found = run_tuning(path, out, jobs=jobs, scheduler=scheduler, progress=progress)
    write_summary(found.test, out / TEST)
    click.echo(tuning_text(found.tuned, found.train_scores, found.test_scores, found.metric))
    control = found.tuned[0].default
    table = ["table", str(out / TEST), "--metric", found.metric, "--against", control]
    click.echo(f"The settings are in {out / TUNED}. To see what is significant:", err=True)
    click.echo(f"  cutbench {for_shell(table)}", err=True)
