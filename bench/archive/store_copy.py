"""A copy of a folder's store, and making it fit to publish."""

import json
import sqlite3
import tomllib
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import tomli_w

from ...instances.public.catalogue import public_sets
from ...model import InputError
from ...system.files import INSTANCES, STORE
from ..run.identity import fingerprint
from ..store.database import connect
from ..store.migrations import is_current, migrate
from ..store.withheld import public_orders, withheld_set, without_orders
from ..suite.resolved import HEADER
from .paths import PathScrubber

DAMAGE = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)
"""What reading a stored value may raise once it has been edited."""
_OWN_SET = "own"


@contextmanager
def store_copy(folder: Path, target: Path) -> Iterator[sqlite3.Connection]:
    """An up-to-date copy in ``target``, taken at one moment even if a command is adding runs."""
    with connect(folder) as original, closing(sqlite3.connect(target / STORE)) as db:
        original.backup(db)
        if (report := db.execute("PRAGMA quick_check").fetchone()[0]) != "ok":
            raise InputError(f"{folder / STORE} is damaged: {' '.join(report.split())}")
        try:
            if not is_current(db):
                migrate(db)
        except DAMAGE as error:
            raise InputError(f"{folder / STORE} cannot be brought up to date: {error}") from None
        yield db


def saved_entries(toml: str, key: str, field: str) -> list[dict[str, Any]]:
    """A saved suite's instances or solvers, each as a table with at least this ``field``."""
    entries = (entry for group in tomllib.loads(toml).get("runs", ()) for entry in group[key])
    return [{field: entry} if isinstance(entry, str) else entry for entry in entries]


def withhold_public_sets(db: sqlite3.Connection) -> Counter[str]:
    """Leave out the orders that may not be copied, and count the instances of each such set."""
    named = {
        public.name
        for (toml,) in db.execute("SELECT toml FROM suites")
        for entry in saved_entries(toml, "instances", "source")
        for public in public_sets().get(entry["source"].partition("#")[0], ())
        if not public.may_be_copied
    }
    counts: Counter[str] = Counter()
    for digest, text in db.execute("SELECT digest, json FROM contents").fetchall():
        content = json.loads(text)
        if (set_name := withheld_set(content)) is None:
            checksum = fingerprint(content["items"])
            set_name = next((n for n in sorted(named) if checksum in public_orders(n)), None)
            if set_name is None:
                continue
            shortened = json.dumps(without_orders(content, set_name))
            db.execute("UPDATE contents SET json = ? WHERE digest = ?", (shortened, digest))
        counts[set_name] += 1
    return counts


def rename_private_sets(db: sqlite3.Connection, folder: Path) -> None:
    """Rename each set that has the name of the author's home, or of a folder above ``folder``."""
    private = {*folder.parent.parts, Path.home().name}
    for suite, toml in db.execute("SELECT id, toml FROM suites").fetchall():
        data = tomllib.loads(toml)
        for entry in (entry for group in data.get("runs", ()) for entry in group["instances"]):
            if is_copy(entry) and entry["set"] in private:
                rename = "UPDATE entries SET set_name = ? WHERE suite = ? AND set_name = ?"
                db.execute(rename, (_OWN_SET, suite, entry["set"]))
                entry["set"] = _OWN_SET
        db.execute("UPDATE suites SET toml = ? WHERE id = ?", (HEADER + tomli_w.dumps(data), suite))


def is_copy(entry: str | dict[str, Any]) -> bool:
    """Whether a saved suite's instances come from a file in its folder, rather than by name."""
    return isinstance(entry, dict) and entry["source"].startswith(f"{INSTANCES}/")


def scrub_store(db: sqlite3.Connection, scrubber: PathScrubber) -> None:
    """Scrub every column of text but the instances' contents, whose digests identify them."""

    def scrub_json(text: str) -> str:
        return json.dumps(scrubber.data(json.loads(text)))

    scrubbers: dict[str, Callable[[str], str]] = {
        "toml": lambda text: HEADER + tomli_w.dumps(scrubber.data(tomllib.loads(text))),
        "json": scrub_json,
        "statistics": scrub_json,
        "generations": scrub_json,
    }
    columns = db.execute(
        "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c "
        "WHERE t.type = 'table' AND c.type = 'TEXT' AND t.name != 'contents'"
    ).fetchall()
    for table, column in columns:
        scrub = scrubbers.get(column, scrubber.text)
        query = f"SELECT rowid, {column} FROM {table} WHERE {column} GLOB '*[/\\]*'"
        changes = [(scrub(text), row) for row, text in db.execute(query)]
        db.executemany(f"UPDATE OR IGNORE {table} SET {column} = ? WHERE rowid = ?", changes)
    db.commit()
    db.execute("VACUUM")  # The old text would otherwise stay in the file's free pages.
