"""Function objects as files, so that workers, clusters and later commands can load them.

A file holds one solver's functions by role, pickled with all the user's code and values that they
reach. Its first line gives their version and the Python that wrote them. A function in it is named
like one in a user's file: ``PATH.pickle:name``.
"""

import inspect
import io
import pickle
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from types import FunctionType
from typing import Any

import cloudpickle

from ...model import InputError
from ...system.files import user_path, write_file
from ..versions.user_objects import ObjectVersion, global_generator_name
from .function import UserFunction
from .importing import failures_as_input_errors

SUFFIX = ".pickle"

Function = Callable[..., Any]

_PYTHON = f"Python {sys.version_info.major}.{sys.version_info.minor}"
MARK = "cutbench functions"


def name_of(function: Function) -> str:
    """A word for the function, or for the one that a partial application wraps."""
    named = getattr(function, "func", function)
    return re.sub(r"\W", "", getattr(named, "__name__", type(named).__name__))


def from_object(function: Function, version: str = "", files: Sequence[Path] = ()) -> UserFunction:
    """Wrap a function object as a `UserFunction`, given its version and the files that hold it.

    One that is called where it was made needs neither, since no run of it is stored.
    """
    sources = []
    with suppress(TypeError, OSError):
        sources.append(Path(inspect.getfile(getattr(function, "func", function))))
    return UserFunction(function, version, sources, files)


def save_functions(functions: Mapping[str, Function], folder: Path) -> Path:
    """Write a solver's functions, given by role, into a file in the folder, and give its path.

    They go into one file, so that what they share stays shared. Its name is their version.
    """
    stream = io.BytesIO()
    by_role = dict(sorted(functions.items()))
    try:
        found = ObjectVersion(by_role)
        stream.write(f"{MARK}, {_PYTHON}, {found.version}\n".encode())
        with _by_value(found):
            _Pickler(stream).dump(by_role)
    except Exception as error:
        raise InputError(
            f"{' or '.join(map(name_of, by_role.values()))} uses a value that cannot be sent to a "
            f"worker ({error}); make that value inside the function, or put the function in a file"
        ) from None
    path = folder.absolute() / f"{found.version}{SUFFIX}"
    write_file(path, stream.getvalue())
    return path


def load_functions(path: Path) -> dict[str, UserFunction]:
    """New copies of the functions in a file, by role."""
    if not path.is_file():
        raise InputError(f"there is no file {path}")
    heading, _, content = path.read_bytes().partition(b"\n")
    match heading.decode(errors="replace").split(", "):
        case [mark, python, version] if mark == MARK:
            if python != _PYTHON:
                raise InputError(f"{path} was saved by {python}, and this is {_PYTHON}")
            with failures_as_input_errors():
                functions = pickle.loads(content)
            files = [path.absolute()]
            return {role: from_object(each, version, files) for role, each in functions.items()}
    raise InputError(f"{path} is not a file of functions that cutbench saved")


def saved_functions(names: Mapping[str, str]) -> dict[str, UserFunction]:
    """Load, by role, the function of each name that has the form ``PATH.pickle:name``."""
    load = cache(load_functions)  # Roles from one file must share one copy of it.
    found = {}
    for role, name in names.items():
        file = name.rpartition(":")[0]
        if file.endswith(SUFFIX):
            functions = load(user_path(file))
            if role not in functions:
                raise InputError(f"{file} holds no {role}")
            found[role] = functions[role]
    return found


@contextmanager
def _by_value(found: ObjectVersion) -> Iterator[None]:
    """Pickle the user's code itself and not its name, so that what runs is what was hashed."""
    registered = cloudpickle.list_registry_pickle_by_value()
    names = {module.__name__ for module in found.modules} & sys.modules.keys()
    modules = [sys.modules[name] for name in names - registered]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
        # Otherwise loading the file in this process would overwrite the methods of the originals.
        for kind in found.classes:
            key = cloudpickle.cloudpickle._DYNAMIC_CLASS_TRACKER_BY_CLASS.pop(kind, None)
            cloudpickle.cloudpickle._DYNAMIC_CLASS_TRACKER_BY_ID.pop(key, None)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # After `from random import choice`, a copy of the generator would ignore the run's seed.
        if name := global_generator_name(value):
            return resolve_name, (name,)
        # A cached function would be pickled by its name, which only its notebook knows.
        if type(value).__name__ == "_lru_cache_wrapper":
            return _cached, (value.__wrapped__, value.cache_parameters())
        if type(value).__name__ == "ForwardRef":  # It would bring its whole module along.
            return str, (value.__forward_arg__,)
        try:
            return super().reducer_override(value)
        except NameError:
            return super().reducer_override(_with_text_annotations(value))


def _with_text_annotations(function: FunctionType) -> FunctionType:
    """A copy of a function whose annotations use a name that is imported only for type checking.

    Python 3.14 allows that, and evaluates them when cloudpickle asks. Each is kept as its text.
    """
    parts = function.__name__, function.__defaults__, function.__closure__
    copy = FunctionType(function.__code__, function.__globals__, *parts)
    for name in "__kwdefaults__", "__qualname__", "__module__", "__dict__":
        setattr(copy, name, getattr(function, name))
    annotations = import_module("annotationlib")
    copy.__annotations__ = annotations.get_annotations(function, format=annotations.Format.STRING)
    return copy


def _cached(function: Function, parameters: dict[str, Any]) -> Function:
    cached: Function = lru_cache(**parameters)(function)
    return cached
