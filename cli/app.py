"""The ``cutbench`` command: it gathers the subcommands and turns errors into exit codes.

A command's file imports the heavy parts inside its function, so that ``--help`` stays quick.
"""

import gc
import io
import logging
import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import Any

import click

from ..model import InputError, InvalidPlan

COMMANDS = (
    "run",
    "report",
    "table",
    "plot",
    "archive",
    "tune",
    "check",
    "solve",
    "verify",
    "certify",
    "sequence",
    "front",
    "list",
    "generate",
    "fetch",
)


class _App(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f".{cmd_name}", __package__).command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InvalidPlan as error:
            click.echo(f"Invalid plan: {error}", err=True)
            ctx.exit(1)
        except BrokenPipeError:
            raise
        except (InputError, OSError) as error:
            cause = str(error)
            if isinstance(error, OSError) and error.strerror:
                cause = f"{error.filename}: {error.strerror}" if error.filename else error.strerror
            click.echo(f"Error: {cause}", err=True)
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)


class _ToStandardError(logging.Handler):
    """Looks the stream up for each message, since a progress bar redirects it."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        with suppress(OSError):  # A notice that nobody reads must not end the work.
            print(prefix + record.getMessage(), file=sys.stderr, flush=True)


_HANDLER = _ToStandardError()


@click.group(cls=_App, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="cutbench")
def app() -> None:
    """Benchmark and solve one-dimensional cutting stock problems."""
    gc.set_threshold(20_000)  # At the default, printing a large plan mostly collects garbage.
    logger = logging.getLogger("cutbench")
    logger.setLevel(logging.INFO)
    logger.addHandler(_HANDLER)


def main() -> None:
    """Run the command line. A character that the terminal's encoding lacks is spelt out."""
    if sys.stdout is None:  # It was closed, as by `>&-`.
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    app(prog_name="cutbench")
