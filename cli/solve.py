"""``cutbench solve``: one instance, one solver, one plan."""

import json
import os
from dataclasses import replace
from glob import glob
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..bench.run.result import Result
from ..instances.options import ReadOptions
from ..model import InputError
from ..model.text import printable
from ..solvers.core.budget import Limits
from ..system.files import check_writable
from .foreground import solving
from .options import UserPath, instance_options, seed_option

if TYPE_CHECKING:
    from ..reports.plans.sheet import SawSheet

_FILE = UserPath(dir_okay=False, readable=False)


@click.command("solve")
@click.argument("reference", metavar="INSTANCE")
@click.option("-s", "--solver", "spec", metavar="SOLVER", help="The solver. [default: hybrid]")
@seed_option
@click.option("--time-limit", type=float, metavar="S", help="Stop after S seconds.")
@click.option("--evaluations", type=int, metavar="N", help="Stop after N units of work.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
@click.option("--out", type=_FILE, metavar="FILE", help="Save the plan as .csv, .xlsx or .json.")
@click.option("--plot", type=_FILE, metavar="FILE", help="Draw the plan as .pdf, .svg or .png.")
@click.option("--rack-out", type=_FILE, metavar="FILE", help="Save the rack as the job leaves it.")
@instance_options
def command(
    reference: str,
    spec: str | None,
    seed: int,
    time_limit: float | None,
    evaluations: int | None,
    as_json: bool,
    out: Path | None,
    plot: Path | None,
    rack_out: Path | None,
    options: ReadOptions,
) -> None:
    """Solve one instance and print the plan.

    INSTANCE is a built-in name, a benchmark file, FILE#NAME, or a cut list in CSV, TSV or xlsx.
    """
    from ..bench.executors.single import solve_each
    from ..instances.loading import expand, load
    from ..instances.rack.reading import read_rack, with_remnants
    from ..instances.rack.writing import RackUpdate, check_job, empty_rack, new_ids
    from ..reports.plans.files import save_plans
    from ..reports.plans.sheet import SawSheet
    from ..solvers.registry import DEFAULT_SOLVER

    limits = Limits(time_limit, evaluations)
    _check_outputs(reference, options, out, plot, rack_out)
    rack = read_rack(Path(options.rack), options) if options.rack else None
    if rack is None and rack_out is not None:
        rack = empty_rack(rack_out)
    each = options.material == "each"
    reading = replace(options, rack=None)
    if each:
        job = [loaded.instance for loaded in expand(reference, reading)]
    else:
        job = [load(reference, reading)]
    if rack is not None:
        job = with_remnants(job, rack, options)
        check_job(rack, job, rack_out)
    with solving():
        results = solve_each(job, spec or DEFAULT_SOLVER, seed, limits)

    plans = [(result.instance, result.plan) for result in results if result.plan is not None]
    if len(plans) < len(results):
        _print(results, [], each, as_json)
        for path in filter(None, (out, plot, rack_out)):
            click.echo(f"There is no plan, so {path} was not written.", err=True)
        raise SystemExit(1)
    update = RackUpdate(rack, plans, rack_out) if rack and rack_out else None
    ids = new_ids(rack) if rack and rack_out else None
    sheets = [SawSheet.of(instance, plan, ids) for instance, plan in plans]
    try:
        _print(results, sheets, each, as_json)
    finally:  # The reader may have gone, as in `| head`.
        if out is not None:
            save_plans(results, sheets, out, by_material=each)
        if plot is not None:
            _draw(reference, sheets, plot, from_rack=rack is not None)
        if update is not None:
            # Last, so that the same command can be given again if another file is not saved.
            update.save()


def _check_outputs(
    reference: str, options: ReadOptions, out: Path | None, plot: Path | None, rack_out: Path | None
) -> None:
    """Refuse, before the search, a file that cannot be written or would replace another's data."""
    from ..reports.plans.files import check_plan_file

    if out is not None:
        check_plan_file(out)
    if plot is not None:
        from ..reports.figures.style import figure_format

        figure_format(plot)
    rack = Path(options.rack) if options.rack else None
    sources = _source_files(reference)
    for path in filter(None, (out, plot, rack_out, rack)):
        if any(_is_same_file(path, source) for source in sources):
            raise InputError(f"{path} is the instance itself; use a file of another name")
    for path in filter(None, (out, plot, rack_out)):
        check_writable(path)
    for path in filter(None, (out, plot)):
        if any(_is_same_file(path, each) for each in (rack, rack_out) if each):
            raise InputError(f"{path} is the rack; save the plan under another name")


def _source_files(reference: str) -> list[Path]:
    """The files that the reference may name: as a file, a glob or a folder, and before any #."""
    ends = [len(reference), *(index for index, char in enumerate(reference) if char == "#")]
    names = []
    for name in (os.path.expanduser(reference[:end]) for end in ends if end):
        found = glob(name, recursive=True) + glob(f"{name}/**", recursive=True)
        names += [name, *(each for each in found if not each.endswith((".pdf", ".svg", ".png")))]
    return [Path(name) for name in names if os.path.isfile(name)]


def _is_same_file(one: Path, other: Path) -> bool:
    both_exist = one.exists() and other.exists()
    return one.samefile(other) if both_exist else one.resolve() == other.resolve()


def _print(results: list[Result], sheets: "list[SawSheet]", each: bool, as_json: bool) -> None:
    from ..reports.plans.materials import materials_to_json, render_materials
    from ..reports.plans.text import hints, render_result

    if as_json:
        click.echo(json.dumps(materials_to_json(results) if each else results[0].to_json()))
    else:
        click.echo(
            render_materials(results, sheets) if each else render_result(results[0], *sheets)
        )
        # One line for each step, from the first material that it would help.
        for line in dict(hint for result in reversed(results) for hint in hints(result)).values():
            click.echo(printable(line))
    for result in results:
        if result.message:
            name = f"{result.instance.name}: " if each else ""
            click.echo(printable(f"{name}{result.status}: {result.message}"), err=True)


def _draw(reference: str, sheets: "list[SawSheet]", path: Path, from_rack: bool) -> None:
    """A shop's job gets a sheet for the saw, and a benchmark the diagram of its open stacks."""
    from ..instances.loading import is_name
    from ..reports.figures.cutting import save_cutting_diagrams
    from ..reports.figures.saw_sheet import save_drawing

    keeps_offcuts = any(sheet.instance.min_offcut is not None for sheet in sheets)
    if is_name(reference, Path()) and not (from_rack or keeps_offcuts):
        save_cutting_diagrams([(sheet.instance, sheet.plan) for sheet in sheets], path)
    else:
        save_drawing(sheets, Path(reference).name, path)
