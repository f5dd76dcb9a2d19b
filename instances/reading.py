"""The instances in one file, whatever its format."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import PurePath

from ..model import InputError, Instance
from .advice import Question
from .cutlist import read_cut_list
from .cutlist.workbook import is_workbook, workbook_sheets
from .decoding import NotAnInstance, decode, name_as_text
from .formats.ampl import read_ampl
from .formats.benchmark import READERS
from .formats.detect import AS_CUT_LIST, detect_format
from .formats.json_file import read_json
from .formats.packingsolver import Neighbours, read_packingsolver
from .formats.tokens import Tokens, first_lines
from .formats.vpsolver import read_mvp, read_vbp
from .limits import has_many_lines
from .options import ReadOptions, apply

_OTHER_PROGRAMS: dict[str, Callable[[str], list[Instance]]] = {
    "vbp": read_vbp,
    "mvp": read_mvp,
    "ampl": read_ampl,
}


def read_instances(
    data: bytes, path: PurePath, options: ReadOptions, beside: Neighbours, pick: str | None = None
) -> list[Instance]:
    """The instances with the flags applied, each under a name of its own.

    ``pick`` is the name that is wanted, which spares reading a workbook's other cut lists.
    """
    if is_workbook(data):
        return _named(read_cut_list(workbook_sheets(data), options, path.name, pick), path)
    text = decode(data, options.encoding)
    if not text or text.isspace():
        raise NotAnInstance("the file is empty")
    form = options.format or detect_format(text, path, options)
    if form == "cutlist":
        return _named(read_cut_list(text, options, path.name), path)
    if form == "json":
        instances = read_json(text, options)
    elif form == "packingsolver":
        instances = [read_packingsolver(text, path, beside, options)]
    elif form in _OTHER_PROGRAMS:
        instances = _OTHER_PROGRAMS[form](text)
    else:
        instances = _benchmark(form, text, options)
    if not instances:
        raise InputError("the file holds no instance")
    if form != "json" and not any(each.items for each in instances) and first_lines(text, 3)[2:]:
        raise InputError(f"read as {form}, it has no piece with a demand above 0")
    return _named([apply(instance, options) for instance in instances], path)


def _benchmark(form: str, text: str, options: ReadOptions) -> list[Instance]:
    try:
        return READERS[form](Tokens(text))
    except InputError as error:
        if options.format:
            raise
        # It may be a VPSolver file with another suffix, if its counts fit that format exactly.
        for read in read_vbp, read_mvp:
            with suppress(InputError):
                if (found := read(text))[0].items:
                    return found
        answers = [] if has_many_lines(text) else [AS_CUT_LIST]
        question = Question(f"{error} (read as {form})", answers)
        raise question.tried(
            lambda flags: read_cut_list(text, options.updated(flags), "")
        ) from None


def _named(instances: list[Instance], path: PurePath) -> list[Instance]:
    """Give a nameless instance the file's name, and number those that share a name."""
    names = [instance.name or name_as_text(path.stem) for instance in instances]
    totals, seen = Counter(names), Counter[str]()
    named = []
    for instance, name in zip(instances, names, strict=True):
        seen[name] += 1
        named.append(renamed(instance, f"{name}.{seen[name]}" if totals[name] > 1 else name))
    return named


def renamed(instance: Instance, name: str) -> Instance:
    return instance if instance.name == name else replace(instance, name=name)
