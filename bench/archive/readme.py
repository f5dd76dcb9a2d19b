"""What an archive tells its reader: a README, and the versions that the runs were made with."""

from collections import Counter, defaultdict

from ...instances.public.catalogue import public_sets
from ...model.text import counted, listed
from ..analysis.stored.certificates import certificate_files
from ..analysis.stored.stored_runs import StoredRuns

README, REQUIREMENTS = "README.md", "requirements.txt"

_TEXT = """\
# Results made with cutbench

{size} of one-dimensional cutting stock.{earlier}

| file | holds |
|---|---|
| `runs.csv` | A row for each run. |
| `runs.sqlite` | The runs with their instances, plans and traces. |
| `suite.toml` | The experiment. Any files of its own are in `instances/` and `solvers/`. |
| `requirements.txt` | The versions of cutbench and of the libraries that made the runs. |
| `checksums.json` | A checksum for each file and each run. |

## Checking and repeating them

If your package index lacks this version of cutbench, install it from its source first. Then, in the
unpacked folder:

```console
{commands}
```

`verify` checks every plan and metric again, and runs none of the solvers. `run` gives the same
plans under a budget of evaluations; under a time limit they depend on the machine. Install what any
executable solver needs, and if unpacking has lost its permission to run, `chmod +x` it.

## Machines

{machines}
"""
_CERTIFICATES = """
## Certificates

Each file in `certificates/` holds an instance, a plan and a proof of a bound on its cost. Checking
one needs only Python 3.11 or later: `python -I -S certificates/check.py certificates/FILE.json`.
"""
_WITHHELD = """
## Public instances

These sets may not be copied, so the store holds a checksum in place of each instance's orders.

| set | instances | source | licence |
|---|--:|---|---|
"""


def readme(results: StoredRuns, withheld: Counter[str], to_fetch: list[str]) -> str:
    runs = results.runs
    commands = [
        f"pip install -r {REQUIREMENTS}",
        *(f"cutbench fetch {name}" for name in to_fetch),
        "cutbench verify .",
        "cutbench report . --out report",
        "cutbench run suite.toml --out again",
    ]
    machines = (
        f"- {e['cpu']}, {counted(e['cores'] or 1, 'logical core')}, {e['system']}, "
        f"Python {e['python']}"
        for e in results.environments()
    )
    earlier = f" The store also keeps {counted(results.earlier, 'run')} of earlier suites."
    text = _TEXT.format(
        size=f"{counted(len(runs), 'run')} of {counted(runs['solver'].nunique(), 'solver')} on "
        f"{counted(runs['instance'].nunique(), 'instance')}",
        earlier=earlier if results.earlier else "",
        commands="\n".join(f"$ {command}" for command in commands),
        machines="\n".join(dict.fromkeys(machines)),
    )
    if certificate_files(results.folders[0]):
        text += _CERTIFICATES
    sets = (public_sets()[name][0] for name in withheld)
    rows = "".join(f"| {s.name} | {withheld[s.name]} | {s.credit} | {s.licence} |\n" for s in sets)
    return text + (_WITHHELD + rows if rows else "")


def requirements(results: StoredRuns) -> str:
    """The text of ``requirements.txt``. Of several versions it pins one, and names the rest."""
    versions: dict[str, dict[str, None]] = defaultdict(dict)
    for environment in results.environments():
        for package, version in environment["packages"].items():
            versions[package][version] = None
    return "".join(
        f"{package}=={first}{f'  # Some runs had {listed(others)}.' if others else ''}\n"
        for package, (first, *others) in versions.items()
    )
