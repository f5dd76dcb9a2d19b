"""The flags that several commands share."""

import os
from collections.abc import Callable
from functools import reduce, wraps
from pathlib import Path
from typing import Any

import click

from ..instances.lengths import MILLIMETRES
from ..instances.options import FORMATS, READ_KEYS, ReadOptions
from ..model.rules import SETTINGS


class UserPath(click.Path):
    """A path in which ``~`` is the home folder. A shell leaves it alone in ``--out=~/x``."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return Path(os.fsdecode(super().convert(os.path.expanduser(value), param, ctx)))


OUTPUT = UserPath(readable=False)


def _together(*flags: Callable[[Any], Any]) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """One decorator that adds all these flags to a command, in this order."""
    return lambda command: reduce(lambda inner, flag: flag(inner), reversed(flags), command)


# A command receives each of these under its key in a suite.
instance_flags = _together(
    click.option(
        "--stock",
        "stocks",
        multiple=True,
        metavar="LENGTH[:AVAILABLE[:COST]]",
        help="A stock to cut from, in place of the file's. Repeat for several.",
    ),
    *(
        click.option(
            rule.flag, type=int if rule.is_count else str, metavar=rule.metavar, help=rule.help
        )
        for rule in SETTINGS
    ),
    click.option(
        "--rack",
        metavar="FILE",
        # In full, since a suite's own paths start from its folder.
        callback=lambda context, flag, path: path and os.path.abspath(os.path.expanduser(path)),
        help="Remnants to cut from too, at no cost.",
    ),
    click.option(
        "--objective",
        type=click.Choice(["cost", "waste"]),
        help="What to minimise: cost (the default), or waste, which ignores prices.",
    ),
    click.option(
        "--format",
        type=click.Choice(FORMATS),
        metavar="NAME",
        help=f"The file's format, if its content misleads: {', '.join(FORMATS)}.",
    ),
    click.option(
        "--unit", type=click.Choice(list(MILLIMETRES)), help="The unit of lengths that name none."
    ),
    click.option(
        "--decimal", type=click.Choice(["point", "comma"]), help="A cut list's decimal mark."
    ),
    click.option(
        "--columns",
        metavar="LIST",
        help="A cut list's columns, as 'quantity,length,label' or 'length=Cut size'.",
    ),
    click.option(
        "--material",
        metavar="NAME",
        help="Cut this material, 'each' apart, or 'all' as one.",
    ),
    click.option("--encoding", metavar="NAME", help="The encoding of a file that is not Unicode."),
)

# These choose among stored runs. A command receives them as `cutbench.report` names them.
selection_options = _together(
    click.option(
        "-s",
        "--solver",
        "solvers",
        multiple=True,
        metavar="SOLVER",
        help="Show only these solvers, listed as given.",
    ),
    click.option(
        "--name",
        "names",
        nargs=2,
        multiple=True,
        metavar="SOLVER NAME",
        callback=lambda context, flag, pairs: dict(pairs),
        help="Show SOLVER as NAME.",
    ),
    click.option(
        "-i",
        "--instance",
        "instances",
        multiple=True,
        metavar="NAME",
        help="Show only this instance, this set, or those that match this pattern.",
    ),
    click.option(
        "--earlier", is_flag=True, help="Include the runs of the folders' earlier suites."
    ),
)

jobs_option = click.option(
    "-j", "--jobs", type=int, default=1, metavar="N", help="Runs at once. [default: 1]"
)
scheduler_option = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on this dask.distributed cluster."
)
seed_option = click.option(
    "--seed", type=int, default=0, metavar="N", help="The random seed. [default: 0]"
)


def instance_options(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the instance flags to a command, which receives them as ``options: ReadOptions``."""

    @wraps(command)
    def with_options(*args: Any, **values: Any) -> Any:
        flags = {key: values.pop(key) for key in READ_KEYS}
        return command(*args, options=ReadOptions(**flags), **values)

    return instance_flags(with_options)
