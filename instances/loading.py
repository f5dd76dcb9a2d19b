"""From what a user types to instances: a name, a set, a generator, a file, a folder or a glob."""

import glob
import logging
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path, PurePath
from typing import Any, TypeVar

from ..model import InputError, Instance, Plan
from ..model.errors import at, unknown
from ..model.rules import SETTINGS
from ..model.serialisation.json_text import parse_json
from ..model.serialisation.plan_json import plan_from_json
from ..system.files import is_results_file, is_results_folder
from .classes import is_chosen
from .cutlist.materials import material_key
from .cutlist.workbook import is_workbook
from .decoding import NotAnInstance, PartOfInstance, decode, name_as_text, read_bytes
from .formats.packingsolver import Neighbours
from .generators import GENERATORS
from .named import BUILT_IN_SETS, Loaded, built_in, generated, list_instances
from .options import ReadOptions, apply
from .public.archives import is_archive, members
from .public.catalogue import public_sets
from .rack.reading import read_rack, with_remnants
from .reading import read_instances, renamed

__all__ = ["Loaded", "ReadOptions", "expand", "list_instances", "load", "read_plan"]

log = logging.getLogger(__name__)

Reference = str | os.PathLike[str] | Instance
P = TypeVar("P", bound=PurePath)

_DEFAULTS = ReadOptions()
_NAMED = 20
_HIDDEN = re.compile(r"\.|__MACOSX")
_ABOUT_THE_FOLDER = re.compile(
    r"(read_?me|licen[cs]e|copying|copyright|notice|citation|authors|changelog|changes)"
    r"(\.(?!csv|xlsx|json|dat)\w+|[-_][\w.-]*\.(md|rst)|-(mit|apache|bsd|l?gpl|cc)[\w.-]*)?",
    re.IGNORECASE,
)


def load(reference: Reference, options: ReadOptions = _DEFAULTS) -> Instance:
    """The one instance that the reference names."""
    found = expand(reference, options)
    if len(found) > 1:
        first = found[0].instance.name
        raise InputError(
            f"{reference} holds {len(found):,} instances; pick one, as in '{reference}#{first}'"
        )
    return found[0].instance


def expand(
    reference: Reference, options: ReadOptions = _DEFAULTS, base: Path | None = None
) -> list[Loaded]:
    """Every instance that the reference names, at least one. Paths are relative to ``base``."""
    if options.rack:
        rack = read_rack((base or Path()) / os.path.expanduser(options.rack), options)
        bare = expand(reference, replace(options, rack=None), base)
        job = with_remnants([each.instance for each in bare], rack, options)
        return [Loaded(own, each.set_name) for own, each in zip(job, bare, strict=True)]
    if isinstance(reference, Instance):
        return [Loaded(apply(reference, options), "")]
    text = os.fspath(reference)
    if not text or "\0" in text:
        raise InputError(f"{text!r} is not an instance's name or file")
    splits = [(text[: mark.start()], text[mark.end() :]) for mark in re.finditer("(?<=.)#", text)]
    for source, name in [(text, None), *splits]:
        found = _by_name(source, options, base) if isinstance(reference, str) else None
        if found := found or _by_path(source, options, base, name):
            # A sheet's materials are called after it.
            parts = [each for each in found if each.instance.name.startswith(f"{name}: ")]
            with at(source):
                if name is not None and parts and options.material == "each":
                    return parts
                return found if name is None else _picked(found, name)
    raise _not_found(text)


def read_plan(
    instance: Instance, path: str | os.PathLike[str], material: str | None = None
) -> Plan:
    """The verified plan in a JSON file. Raises `InvalidPlan` with its first fault.

    Of the plans of several materials, it is that of ``material``, or of the instance's name.
    """
    with at(os.fspath(path)):
        data = parse_json(decode(read_bytes(Path(path))))
        if isinstance(data, dict) and isinstance(plans := data.get("materials"), list):
            named = {str(plan.get("material")): plan for plan in plans if isinstance(plan, dict)}
            wanted = instance.name if material in (None, "each") else str(material)
            found = [name for name in named if material_key(name) == material_key(wanted)]
            if not found and len(named) != 1:
                raise unknown("material", wanted, list(named)[:_NAMED])
            data = named[(found or list(named))[0]]
        return plan_from_json(instance, data)


def is_name(text: str, base: Path) -> bool:
    """Whether `expand` takes the text for a name, which means the same from any folder."""
    source = text.partition("#")[0]
    if source in BUILT_IN_SETS or built_in(source):
        return True
    listed = source in public_sets() or source.partition(":")[0] in GENERATORS
    return listed and not _shadowed(source, base) and not _shadowed(text, base)


def _shadowed(name: str, base: Path | None) -> bool:
    """Whether a file or folder takes the name from a set. A folder of results does not."""
    path = (base or Path()) / name
    if not os.path.isdir(path):
        return os.path.exists(path)
    return not is_results_folder(path) or not all(map(is_results_file, _files_under(path)))


def _by_name(text: str, options: ReadOptions, base: Path | None) -> list[Loaded]:
    """The instances of a name, if it is one. Only a built-in name comes before a file's."""
    found = built_in(text)
    if not found and not _shadowed(text, base):
        if text in public_sets():
            return _fetched(text, options)
        if text.partition(":")[0] in GENERATORS and "#" not in text:
            found = generated(text)
    with at(text):
        return [_with_options(loaded, options) for loaded in found]


def _with_options(loaded: Loaded, options: ReadOptions) -> Loaded:
    """Apply the flags, and keep a planted optimum only if they leave the problem as it was."""
    instance = apply(loaded.instance, options)
    problem, before = instance.problem, loaded.instance.problem
    not_binding: dict[str, Any] = {
        rule.key: getattr(before, rule.key)
        for rule in SETTINGS
        if not (rule.is_length or rule.binds(problem) or rule.binds(before))
    }
    unchanged = replace(problem, **not_binding) == before
    return Loaded(instance, loaded.set_name, loaded.planted if unchanged else None)


def _fetched(name: str, options: ReadOptions) -> list[Loaded]:
    sets = public_sets()[name]
    if sets[0].patterns:
        raise InputError(f"{name} holds open-stacks matrices, which have no lengths to cut")
    if not all(public.location.is_dir() for public in sets):
        raise InputError(f"the set {name} is not fetched yet: run 'cutbench fetch {name}'")
    found = []
    for public in sets:
        own = _files(str(public.location), _files_under(public.location), options)
        if len(own) != public.instances:
            raise InputError(
                f"{public.location} holds {len(own):,} instances, not {public.instances:,}; "
                f"delete it and run 'cutbench fetch {name}'"
            )
        found += [loaded._replace(set_name=public.name) for loaded in own]
    return found


def _by_path(text: str, options: ReadOptions, base: Path | None, pick: str | None) -> list[Loaded]:
    expanded = os.path.expanduser(text)
    path = (base or Path()) / expanded
    if os.path.isdir(path):
        return _files(text, _inputs(_files_under(path)), options)
    if os.path.exists(path):
        with at(str(path)):
            return _file(path, read_bytes(path), options, pick)
    if re.search(r"[*?[]", text):
        matches = glob.glob(expanded, root_dir=base, recursive=True)
        paths = [file for match in matches for file in _files_under((base or Path()) / match)]
        return _files(text, _inputs(paths), options) if matches else []
    return []


def _inputs(paths: list[Path]) -> list[Path]:
    """The paths that are not results. A results folder's instances count if named on their own."""
    inputs = [path for path in paths if not is_results_file(path)]
    copies = all(path.suffix == ".json" for path in paths)
    return paths if copies and not inputs else inputs


def _file(
    path: PurePath, data: bytes, options: ReadOptions, pick: str | None = None
) -> list[Loaded]:
    """The instances of a file on disk, which may be an archive of others."""
    if is_workbook(data) or not is_archive(data):
        return _plain_file(path, data, options, partial(_on_disk, Path(path.parent)), pick)
    inside = path.parent / path.name.partition(".")[0]
    contents: dict[PurePath, bytes] = dict(members(data, path.name))

    def beside(member: PurePath, name: str) -> bytes | None:
        return contents.get(member.parent / name)

    def read(member: PurePath) -> list[Loaded]:
        return _plain_file(inside / member, contents[member], options, partial(beside, member))

    visible = (each for each in contents if not any(map(_HIDDEN.match, each.parts)))
    if not (found := _gathered(visible, read)):
        raise NotAnInstance("there is no instance in the archive")
    return found


def _on_disk(folder: Path, name: str) -> bytes | None:
    with at(name):
        return read_bytes(folder / name) if os.path.isfile(folder / name) else None


def _plain_file(
    path: PurePath, data: bytes, options: ReadOptions, beside: Neighbours, pick: str | None = None
) -> list[Loaded]:
    instances = read_instances(data, path, options, beside, pick)
    set_name = path.stem if len(instances) > 1 else Path(os.path.abspath(path)).parent.name
    return [Loaded(instance, name_as_text(set_name)) for instance in instances]


def _files_under(path: Path) -> list[Path]:
    """The file itself, or all those in a folder and its subfolders but the hidden ones."""
    if not path.is_dir():
        return [path]

    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read: {str(error.strerror).lower()}")

    found, seen = [], set()
    for folder, folders, names in os.walk(path, onerror=refuse, followlinks=True):
        fresh = os.path.realpath(folder) not in seen
        seen.add(os.path.realpath(folder))
        folders[:] = sorted(name for name in folders if fresh and not name.startswith("."))
        found += [Path(folder, name) for name in names if fresh and not name.startswith(".")]
    return found


def _files(text: str, paths: list[Path], options: ReadOptions) -> list[Loaded]:
    def read(path: Path) -> list[Loaded]:
        if path.exists() and not path.is_file():
            raise NotAnInstance("it is not a regular file")
        return _file(path, read_bytes(path), options)

    if not (found := _gathered(dict.fromkeys(paths), read)):
        raise InputError(f"{text}: there is no instance in it")
    return found


def _gathered(paths: Iterable[P], read: Callable[[P], list[Loaded]]) -> list[Loaded]:
    """The instances of several files. A file of no known format is named and left out."""
    found: list[Loaded] = []
    for path in sorted(paths, key=_natural):
        with at(str(path)):
            try:
                if _ABOUT_THE_FOLDER.fullmatch(path.name):
                    raise NotAnInstance("by its name it only describes the other files")
                found += read(path)
            except PartOfInstance:
                continue
            except NotAnInstance as error:
                log.warning("%s is left out: %s", path, error)
    totals = Counter(loaded.instance.name for loaded in found)
    return [
        Loaded(renamed(instance, f"{set_name}/{instance.name}"), set_name)
        if totals[instance.name] > 1
        else Loaded(instance, set_name)
        for instance, set_name, _ in found
    ]


def _natural(path: PurePath) -> list[str | int]:
    """Sorts TEST2 before TEST10."""
    parts = re.split(r"(\d{1,40})", str(path))
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _picked(found: list[Loaded], name: str) -> list[Loaded]:
    """The instance with this name, or else those of this class or glob."""
    matches = [loaded for loaded in found if loaded.instance.name.split() == name.split()]
    if len(matches) > 1:
        raise InputError(f"{len(matches)} instances are called {name!r}; name the file itself")
    if matches := matches or [each for each in found if is_chosen(each.instance.name, name)]:
        return matches
    names = [loaded.instance.name for loaded in found]
    if namesakes := [n for n in names if re.fullmatch(rf"(.*/)?{re.escape(name)}(\.\d+)?", n)]:
        raise InputError(f"{name!r} could be {' or '.join(map(repr, namesakes[:_NAMED]))}")
    raise unknown("instance", name, get_close_matches(name, names, 1) or names[:_NAMED])


def _not_found(text: str) -> InputError:
    names = [listed.name for listed in list_instances()]
    nearest = get_close_matches(text.partition(":")[0], names, n=1, cutoff=0.7)
    hint = f"did you mean {nearest[0]!r}?" if nearest else "see 'cutbench list instances'"
    return InputError(f"{text}: no such file, and no instance or set of that name; {hint}")
