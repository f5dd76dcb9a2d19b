"""``cutbench generate``: write seeded instances."""

from pathlib import Path

import click

from ..model import InputError
from ..model.text import counted
from ..system.files import write_file
from .options import UserPath


@click.command("generate")
@click.argument("spec", metavar="GENERATOR")
@click.option(
    "--out",
    type=UserPath(file_okay=False),
    metavar="DIR",
    help="Write a file for each instance here, rather than to standard output.",
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["json", "bpp", "csp", "multistock"]),
    default="json",
    help="The format to write. [default: json]",
)
def command(spec: str, out: Path | None, form: str) -> None:
    """Write seeded instances.

    GENERATOR is one of these, shown with its defaults. Any command takes it as an instance too.

    \b
      uniform:pieces=120,length=150,low=20,high=100,seed=0,count=1
      triplets:pieces=60,seed=0,count=1
      cutgen:orders=10,length=1000,low=0.01,high=0.2,demand=10,seed=1994,count=1
      cutgen:type=1 (to 18, the published classes)
      planted:pieces=60,stocks=3,length=1000,seed=0,count=1
      perfect:stocks=30,length=1000000,high=0.5,seed=0,count=1
    """
    from ..instances.formats.writers import WRITERS
    from ..instances.named import generated

    texts = {loaded.instance.name: WRITERS[form](loaded.instance) for loaded in generated(spec)}
    if out is not None:
        suffix = ".json" if form == "json" else ".txt"
        _write({out / f"{name}{suffix}": text.encode() for name, text in texts.items()})
        click.echo(f"Wrote {counted(len(texts), 'instance')} to {out}", err=True)
    elif len(texts) == 1:
        click.echo("".join(texts.values()), nl=False)
    elif form == "json":
        click.echo("[\n" + ",\n".join(map(str.strip, texts.values())) + "\n]")
    else:
        raise InputError(f"a {form} file holds one instance; give --out DIR for several")


def _write(contents: dict[Path, bytes]) -> None:
    for path, content in contents.items():
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} exists with other content; nothing was written")
    for path, content in contents.items():
        write_file(path, content, named_by_user=True)
