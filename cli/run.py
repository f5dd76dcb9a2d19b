"""``cutbench run``: run solvers on instances, store every run and print who wins."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..model.text import counted
from .foreground import storing_runs
from .options import UserPath, instance_flags, jobs_option, scheduler_option

if TYPE_CHECKING:
    from ..bench.analysis.stored.stored_runs import StoredRuns


@click.command("run")
@click.argument("reference", metavar="[SUITE]", required=False)
@click.option(
    "-i",
    "--instance",
    "instances",
    multiple=True,
    metavar="INSTANCE",
    help="A name, set, generator, file, folder or glob. Repeat for several.",
)
@click.option(
    "-s", "--solver", "solvers", multiple=True, metavar="SOLVER", help="Repeat for several."
)
@click.option("--seeds", type=int, metavar="N", help="Seeds 0 to N - 1. [default: 5]")
@click.option("--time-limit", type=float, metavar="S", help="Seconds for each run.")
@click.option("--evaluations", type=int, metavar="N", help="Units of work for each run.")
@click.option("--memory-limit", metavar="SIZE", help="Memory for each run, such as 2GB.")
@jobs_option
@scheduler_option
@click.option(
    "--out",
    type=UserPath(),
    default="results",
    metavar="DIR",
    help="The results folder. Runs that it holds are not made again. [default: results]",
)
@click.option("--full", is_flag=True, help="Print every table, and not only the first screen.")
@instance_flags
def command(
    reference: str | None,
    jobs: int,
    scheduler: str | None,
    out: Path,
    full: bool,
    **flags: Any,
) -> None:
    """Run solvers on instances and print who wins.

    SUITE is a name from 'cutbench list suites' or a TOML file, and flags override it. Without one,
    the paper's GAs meet the OR baselines on its ten problems.
    """
    from ..bench.runner import run_suite
    from ..bench.suite import DEFAULT_SUITE, read_suite
    from ..reports.first_screen import first_screen
    from ..reports.summary import summary_text, write_summary

    # Each flag has the name of a suite's key. click gives () for a repeatable one that is absent.
    given = {key: value for key, value in flags.items() if value != ()}
    with storing_runs() as progress:
        suite = read_suite(DEFAULT_SUITE if reference is None else reference).overridden(**given)
        results = run_suite(
            suite, out, jobs=jobs, scheduler=scheduler, progress=progress, advise=True
        )
    write_summary(results, out)
    click.echo(summary_text(results) if full else first_screen(results, out))
    click.echo(f"{_outcome_counts(results)} Results are in {out}", err=True)


def _outcome_counts(results: "StoredRuns") -> str:
    runs, outcomes = results.runs, results.outcomes
    failed = runs.loc[outcomes["failed"], "status"].value_counts()
    text = f"{counted(len(runs), 'run')}: {failed.sum():,} failed"
    if not failed.empty:
        kinds = ", ".join(f"{count:,} {status}" for status, count in failed.items())
        text += f" ({kinds})"
    if unsupported := outcomes["unsupported"].sum():
        text += f", {unsupported:,} unsupported"
    return f"{text}."
