"""``cutbench verify``: check and score anyone's plan, or every run of a results folder."""

import json
from pathlib import Path

import click

from ..instances.options import ReadOptions
from ..model import InputError, InvalidPlan, score
from ..model.metrics import Reading
from ..model.numbers import to_json
from ..model.serialisation.plan_json import plan_to_json
from ..model.text import counted, listed, printable
from ..system.files import user_path
from .options import instance_options


@click.command("verify")
@click.argument("reference", metavar="INSTANCE|DIR|FILE.zip|FILE.json")
@click.argument("path", metavar="[PLAN]", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print the verdict as JSON.")
@click.option(
    "--reading",
    type=click.Choice(["results", "printed"]),
    default="results",
    help="The paper's fitness formulas as its results imply them (the default), or as printed.",
)
@instance_options
def command(
    reference: str, path: str | None, as_json: bool, reading: Reading, options: ReadOptions
) -> None:
    """Check a plan and score it, or check stored results again.

    PLAN is a JSON file with a list of cuts under "cuts", as 'solve --json' prints it. With a
    results folder or an archive alone, every plan and metric in it is checked, and each run that
    was altered is named. FILE.json alone is a certificate, as 'certify' writes it.
    """
    if path is not None:
        _verify_plan(reference, path, as_json, reading, options)
    elif options != ReadOptions() or reading != "results":
        raise InputError("these flags are for an instance and a plan; stored results need none")
    elif _is_json(target := user_path(reference)):
        _verify_certificate(target, as_json)
    else:
        _verify_results(target, as_json)


def _is_json(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return path.suffix.lower() == ".json" or file.read(1) == b"{"


def _verify_certificate(path: Path, as_json: bool) -> None:
    from ..bench.analysis.stored.certificates import read_certificate
    from ..solvers.certificates import checker

    content = read_certificate(path)
    try:
        verdict = checker.check(content)
    except checker.Refused as fault:
        _refuse_other_json(path, content)
        refusal = {"valid": False, "message": str(fault)}
        click.echo(json.dumps(refusal) if as_json else f"Refused: {fault}", err=not as_json)
        raise SystemExit(1) from None
    said = {"valid": True, "message": str(verdict), "optimal": verdict.optimal}
    numbers = {"cost": to_json(verdict.cost), "bound": to_json(verdict.bound)}
    click.echo(json.dumps(said | numbers) if as_json else verdict)


def _refuse_other_json(path: Path, content: bytes) -> None:
    """An instance or a plan that is given alone is a misuse, and not a false certificate."""
    try:
        data = json.loads(content)
    except (ValueError, RecursionError):
        return
    if not isinstance(data, dict) or not data.keys() & {"bound", "proof"}:
        raise InputError(f"{path} is no certificate. To verify a plan, give INSTANCE and PLAN")


def _verify_results(path: Path, as_json: bool) -> None:
    from ..bench.archive import verify_results

    try:
        found = verify_results(path)
    except InputError as error:
        if path.is_dir() or path.suffix.lower() in (".zip", ".sqlite"):
            raise
        raise InputError(f"{error}. To verify a plan, give INSTANCE and PLAN") from None
    if as_json:
        faults = [
            ({"file": name} if isinstance(name, str) else name._asdict()) | {"message": fault}
            for name, fault in found.faults.items()
        ]
        counts = {"runs": found.runs, "plans": found.plans, "unchecked": found.unchecked.total()}
        click.echo(
            json.dumps({"valid": not (faults or found.unchecked), **counts, "faults": faults})
        )
    elif found.faults:
        click.echo(f"Failed: {counted(len(found.faults), 'fault')} in {path}.")
        for name, fault in found.faults.items():
            click.echo(printable(f"{name}: {fault}"))
    elif not found.unchecked:
        checksums = " Every checksum matches." if found.archived else ""
        click.echo(
            f"Verified {counted(found.runs, 'run')} with {counted(found.plans, 'plan')}: each plan "
            f"is valid and has the stored metrics.{checksums}"
        )
        if found.certificates:
            click.echo(f"The checker accepts {counted(found.certificates, 'certificate')}.")
    if found.faults:
        raise SystemExit(1)
    if found.unchecked:
        commands = [f"'cutbench fetch {name}'" for name in found.unchecked]
        raise InputError(
            f"{found.unchecked.total():,} of {counted(found.runs, 'run')} could not be checked, "
            f"since their public instances are held by checksum: run {listed(commands)}"
        )


def _verify_plan(
    reference: str, path: str, as_json: bool, reading: Reading, options: ReadOptions
) -> None:
    from ..instances.loading import load, read_plan
    from ..reports.plans.text import render_metrics

    instance = load(reference, options)
    verdict = {"instance": instance.name, "valid": True, "status": "feasible", "message": None}
    try:
        plan = read_plan(instance, path, options.material)
    except InvalidPlan as error:
        if as_json:
            fault = {"valid": False, "status": "invalid", "message": str(error)}
            click.echo(json.dumps(verdict | fault | {"metrics": None, "cuts": None}))
        raise InvalidPlan(f"{path}: {printable(str(error))}") from None
    metrics = score(instance, plan, reading)
    if as_json:
        scores = {"metrics": metrics.to_json(), "cuts": plan_to_json(instance, plan)}
        click.echo(json.dumps(verdict | scores))
    else:
        click.echo(f"The plan is valid.\n{render_metrics(instance, metrics)}")
