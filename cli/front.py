"""``cutbench front``: the least waste at each limit on open stacks or on patterns."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from ..instances.options import ReadOptions
from ..system.files import check_writable
from .foreground import solving
from .options import UserPath, instance_options, seed_option

if TYPE_CHECKING:
    from ..bench.plans.front import FrontMetric


@click.command("front")
@click.argument("reference", metavar="INSTANCE")
@click.option(
    "--measure",
    type=click.Choice(["max_stacks", "max_open", "patterns"]),
    default="max_stacks",
    help="Count orders open during a cut (the default), those open after it, as the paper does, "
    "or distinct patterns.",
)
@click.option("--time-limit", type=float, metavar="S", help="For the whole front. [default: 30]")
@seed_option
@click.option("--plans", is_flag=True, help="Print each point's plan too.")
@click.option(
    "--figure",
    type=UserPath(dir_okay=False),
    help="Also draw the front in a .pdf, .svg or .png file.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the points and their plans as JSON.")
@instance_options
def command(
    reference: str,
    measure: "FrontMetric",
    time_limit: float | None,
    seed: int,
    plans: bool,
    figure: Path | None,
    as_json: bool,
    options: ReadOptions,
) -> None:
    """Find the least waste for each number of open stacks, or of patterns.

    The front runs from one up to where the limit stops costing anything, or to --max-stacks or
    --max-patterns. With prices on the stocks, it is the least cost.
    """
    from ..bench.plans.front import front
    from ..instances.loading import load
    from ..reports.plans.front import front_figure, front_json, render_front

    if figure is not None:
        from ..reports.figures.style import figure_format, save_figure

        figure_format(figure)
        check_writable(figure)
    instance = load(reference, options)
    with solving():
        found = front(instance, measure=measure, time_limit=time_limit, seed=seed)
    try:
        if as_json:
            for part in front_json(found):
                click.echo(part, nl=False, color=True)  # Else click searches it for colours.
        elif found.steps:
            click.echo(render_front(found, plans))
    finally:  # The reader may have gone, as in `| head`.
        if figure is not None and not found.message:
            save_figure(front_figure(found), figure)
    if found.message:
        click.echo(f"No front: {found.message}", err=True)
        raise SystemExit(1)
