"""Giving a user's code a clean start, whatever was imported or run before."""

import importlib
import os
import random
import sys
import traceback
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, chdir, contextmanager, redirect_stdout, suppress
from dataclasses import dataclass, field
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import spec_from_file_location
from pathlib import Path
from types import ModuleType

import numpy.random

from ...model import InputError
from ..versions.statements import Dotted, digest
from ..versions.user_files import bytes_hash, import_root

_NATIVE = tuple(EXTENSION_SUFFIXES)
_NEVER_COPIED = {"__main__", "__mp_main__", __name__.partition(".")[0]}


@dataclass
class _Copy:
    """One import of a user's file, with its own copy of each of the user's modules."""

    version: str
    files: set[str]
    root: str | None
    """The folder that is put on ``sys.path`` for it, unless it is installed."""
    shadowed: list[str]
    """The names under which the calling program has imported the same code for itself."""
    modules: dict[str, ModuleType] = field(default_factory=dict)
    entry: ModuleType | None = None

    def owns(self, name: str, module: ModuleType) -> bool:
        found_in_root = self.root is not None and _is_under(self.root, name, module)
        return found_in_root or module_file(module) in self.files


_imported: dict[Path, _Copy] = {}


@contextmanager
def isolated(paths: Collection[Path], seed: int) -> Iterator[None]:
    """Run a user's code with the modules of these files, and with the global generators seeded.

    The caller gets its working folder and its generators' states back afterwards.
    """
    if paths:
        _withdraw_all()
    with ExitStack() as restoring:
        for path in paths:
            restoring.enter_context(_modules_of(path))
        restoring.enter_context(chdir(os.curdir))
        restoring.callback(random.setstate, random.getstate())
        restoring.callback(numpy.random.set_state, numpy.random.get_state())
        random.seed(seed)
        numpy.random.seed(seed if seed < 2**32 else divmod(seed, 2**32))
        yield


@contextmanager
def _modules_of(path: Path) -> Iterator[None]:
    """Put the modules of the user's file at ``path`` into ``sys.modules`` for a while.

    The file then finds its own copies, even if other solvers or the calling program have modules
    of the same names. Those of its modules that it imports meanwhile are kept for the next time.
    """
    copy = _imported.get(path) or _Copy("", set(), str(import_root(path)), [])
    dont_write_bytecode = sys.dont_write_bytecode
    hidden = {name: sys.modules.pop(name) for name in copy.shadowed if name in sys.modules}
    sys.modules.update(copy.modules)
    count = len(sys.modules)
    last = next(reversed(sys.modules))
    if copy.root:
        sys.path.insert(0, copy.root)
    # Cached bytecode is judged by whole seconds and size, so it can miss a quick edit.
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.dont_write_bytecode = dont_write_bytecode
        if copy.root in sys.path:
            sys.path.remove(copy.root)
        for name, module in _copyable(_added_since(count, last)).items():
            if copy.owns(name, module):
                copy.modules[name] = module
        if hidden:
            _withdraw(copy)
            sys.modules.update(hidden)


def _added_since(count: int, last: str) -> dict[str, ModuleType]:
    """The modules after the one that was last. Mostly there are none, and that is quick to see."""
    if len(sys.modules) == count and next(reversed(sys.modules)) == last:
        return {}
    modules = list(sys.modules.items())
    names = [name for name, _ in modules]
    start = count
    if last in names:  # It has moved forward if earlier modules were removed.
        start = min(start, names.index(last) + 1)
    return dict(modules[start:])


def import_file(path: Path, files: Collection[Path], installed_as: str = "") -> ModuleType:
    """Import the file at an absolute path, and give its module.

    It is run again after `forget`, or after an edit to ``files``, which are the user's own. An
    installed module is imported by its name, and any other from its folder.
    """
    version = bytes_hash(files)
    names = set(map(str, files))
    if (module := current_module(path)) is not None and _imported[path].version == version:
        return module
    forget(path)
    _withdraw_all()
    importlib.invalidate_caches()
    root = None if installed_as else str(import_root(path))
    copy = _imported[path] = _Copy(version, names, root, _loaded_already(names))
    try:
        with isolated([path], seed=0), failures_as_input_errors(files):
            copy.entry = importlib.import_module(installed_as) if installed_as else _execute(path)
    except BaseException:
        forget(path)
        raise
    return copy.entry


def current_module(path: Path) -> ModuleType | None:
    """Give the module that the file was imported as, or None if it has been forgotten."""
    return _imported[path].entry if path in _imported else None


def import_ahead(names: Collection[Dotted]) -> None:
    """Import what a function would as it runs. A failure is left for the function to meet."""
    for name in names:
        with suppress(Exception, SystemExit):
            for depth in range(len(name)):
                importlib.import_module(".".join(name[: depth + 1]))


def forget(*paths: Path) -> None:
    """Drop these files' modules, and with them all that they remember."""
    for path in _imported.keys() & paths:
        _withdraw(_imported.pop(path))


def _withdraw_all() -> None:
    for copy in _imported.values():
        _withdraw(copy)


def _withdraw(copy: _Copy) -> None:
    """Take its modules out of ``sys.modules``."""
    for name, module in copy.modules.items():
        if sys.modules.get(name) is module:
            del sys.modules[name]


def _loaded_already(files: set[str]) -> list[str]:
    """The modules of the packages that hold these files."""
    loaded = _copyable(dict(sys.modules))
    own = {_top(name) for name, module in loaded.items() if module_file(module) in files}
    return [name for name in loaded if _top(name) in own]


def _copyable(modules: Mapping[str, ModuleType]) -> dict[str, ModuleType]:
    """Without the packages that hold native code, which a process cannot load twice."""
    native = {
        _top(name) for name, module in modules.items() if module_file(module).endswith(_NATIVE)
    }
    shared = native | _NEVER_COPIED
    return {name: module for name, module in modules.items() if _top(name) not in shared}


def _top(name: str) -> str:
    return name.partition(".")[0]


def module_file(module: ModuleType) -> str:
    """The module's file or "", read without its attribute hooks, which may import it for real."""
    with suppress(AttributeError):
        return str(object.__getattribute__(module, "__dict__").get("__file__") or "")
    return ""


def _execute(path: Path) -> ModuleType:
    """Run the file as a new module, under a name that hides no other."""
    parts = path.with_suffix("").relative_to(import_root(path)).parts
    if len(parts) > 1 and parts[0] not in sys.modules:
        return importlib.import_module(".".join(parts).removesuffix(".__init__"))
    name = path.stem
    if name in sys.modules or name in sys.stdlib_module_names or not name.isidentifier():
        name = f"_solver_{digest(str(path))}"
    module = ModuleType(name)
    module.__file__ = str(path)
    module.__spec__ = spec_from_file_location(name, path)
    module.__package__ = ".".join(parts[:-1])
    sys.modules[name] = module
    try:
        exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    except BaseException:
        del sys.modules[name]
        raise
    return module


def _is_under(root: str, name: str, module: ModuleType) -> bool:
    """Whether it was found through ``root``, rather than in an environment kept inside it."""
    file = module_file(module)
    return file.startswith(str(Path(root, _top(name)))) and file.endswith(".py")


@contextmanager
def failures_as_input_errors(files: Collection[Path] = ()) -> Iterator[None]:
    """Turn whatever a user's code raises at import into an `InputError` with its line in ``files``.

    What the code prints goes to standard error.
    """
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (Exception, SystemExit) as error:
        raise InputError(f"cannot be imported: {describe_error(error, files)}") from None


def describe_error(error: BaseException, files: Collection[Path]) -> str:
    """Give the exception as text, with the last line of these files that it passed through."""
    if isinstance(error, SyntaxError) and error.filename:
        return f"SyntaxError: {error.msg} ({Path(error.filename).name}, line {error.lineno})"
    text = f"{type(error).__name__}: {error}"
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if Path(frame.filename) in files:
            return f"{text} ({Path(frame.filename).name}, line {frame.lineno})"
    return text
