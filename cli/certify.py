"""``cutbench certify``: write proofs of optimality that a small checker confirms."""

from contextlib import suppress
from pathlib import Path

import click

from ..instances.options import ReadOptions
from ..model import InputError
from ..model.text import counted, printable
from ..solvers.core.budget import Limits
from ..system.files import CERTIFICATES, check_writable, is_results_folder, user_path, write_file
from .options import UserPath, instance_options


@click.command("certify")
@click.argument("reference", metavar="INSTANCE|DIR", required=False)
@click.option("--out", type=UserPath(), metavar="FILE.json", help="Write it here.")
@click.option(
    "--time-limit",
    type=float,
    default=60,
    metavar="S",
    help="Search for S seconds on each instance. [default: 60]",
)
@click.option("--checker", is_flag=True, help="Print the checker, which needs only Python.")
@instance_options
def command(
    reference: str | None, out: Path | None, time_limit: float, checker: bool, options: ReadOptions
) -> None:
    """Write a plan with a proof of its bound, which anyone can check.

    With a results folder, each of its instances is certified, and the folder keeps the
    certificates. Exits 0 if every optimum is certified, and 1 if some instance has only a bound.
    """
    from ..bench.analysis.stored.certificates import checker_source

    if checker and reference is None and out is None:
        click.echo(checker_source(), nl=False)
        return
    if checker or reference is None:
        raise click.UsageError("give an INSTANCE, a results folder, or --checker alone")
    if is_results_folder(folder := user_path(reference)):
        if out is not None or options != ReadOptions():
            raise click.UsageError("a results folder takes no flag but --time-limit")
        optimal = _certify_folder(folder, Limits(time_limit))
    elif out is None:
        raise click.UsageError(f"give --out FILE.json, since {reference} is not a results folder")
    else:
        optimal = _certify_instance(reference, options, out, Limits(time_limit))
    if not optimal:
        raise SystemExit(1)


def _certify_instance(reference: str, options: ReadOptions, out: Path, limits: Limits) -> bool:
    from ..bench.certify import certify
    from ..instances.loading import load

    instance, source = load(reference, options), user_path(reference)
    if out.is_dir() or (out.is_file() and source.is_file() and out.samefile(source)):
        raise InputError(f"{out} is a folder or the instance itself; choose another --out")
    check_writable(out)
    content, verdict = certify(instance, limits)
    write_file(out, content, named_by_user=True)
    click.echo(str(verdict))
    return verdict.optimal


def _certify_folder(folder: Path, limits: Limits) -> bool:
    from ..bench.certify import certify_folder

    instances = optima = 0
    for name, verdict in certify_folder(folder, limits):
        instances += 1
        optima += not isinstance(verdict, InputError) and verdict.optimal
        with suppress(OSError):  # The rest are certified even if the reader has gone.
            click.echo(printable(f"{name}: {verdict}"))
    place = folder / CERTIFICATES
    click.echo(f"Certified the optimum of {optima:,} of {counted(instances, 'instance')}: {place}")
    return optima == instances
