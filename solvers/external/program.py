"""A user's solver in any language: one process a run, speaking JSON. See docs/own-solver.md."""

import json
import os
import re
import shutil
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path

from ...model import InputError, Instance
from ...model.serialisation.instance_json import instance_in_full
from ...system.commands import split_command
from ..core.budget import grace, now
from ..core.parameters import from_text, join_spec, take_switch
from ..core.protocol import Context, Outcome, Solver
from ..versions.statements import digest
from ..versions.user_files import bytes_hash, main_file, user_code
from .answers import KEYS, FilesChanged, SolverFailed, outcome_of, time_limit
from .process import ProgramProcess

PREFIX = "exec:"

_START_UP_SECONDS = 120
# Their own bytes are no part of a solver's version: they differ between the nodes of a cluster.
_INTERPRETER = re.compile(
    r"(python|pypy|(ba|da|z)?sh|env|node|java|julia|Rscript|perl|ruby|lua|dotnet)[\d.]*(\.exe)?"
)


class ProgramSolver(Solver):
    """The `Solver` that starts a user's executable for each run. ``words`` are its command line.

    With ``ready=true`` it is started off the clock, but not shown the instance until on it.
    """

    is_program = True

    def __init__(self, name: str, words: Sequence[str], settings: Mapping[str, str]) -> None:
        self.name = join_spec(name, settings)
        program = _program(words[0])
        self._command = [program, *words[1:]]
        self.version, self.files = _code_of(program, words)
        own = dict(settings)
        self.stochastic = take_switch(own, "stochastic", True)
        self._says_ready = take_switch(own, "ready", False)
        self._passed = {key: from_text(text) for key, text in own.items()}
        self.parameters = self._passed | {"ready": self._says_ready}
        self._folder = os.getcwd()
        self._stamps = _stamps(self.files)
        self._contents = bytes_hash(self.files)
        self._waiting: list[ProgramProcess] = []
        weakref.finalize(self, _stop_all, self._waiting)

    def warm_up(self, instance: Instance) -> None:
        if (stamps := _stamps(self.files)) != self._stamps:
            if None in stamps or bytes_hash(self.files) != self._contents:
                raise FilesChanged("its files changed while the command was running")
            self._stamps = stamps
        if self._says_ready and not self._waiting:
            self._waiting.append(self._started())

    def solve(self, instance: Instance, context: Context) -> Outcome:
        seconds = time_limit(context.budget)
        request = {
            "instance": instance_in_full(instance),
            "seed": context.seed,
            "time_limit": seconds,
            "evaluations": context.budget.evaluations,
            "parameters": self._passed,
        }
        process = self._waiting.pop() if self._waiting else self._started()
        try:
            process.send(json.dumps(request).encode() + b"\n")
            for answer in process.answers(context.budget.deadline + grace(seconds or 0)):
                if isinstance(answer, list) or KEYS & answer.keys():
                    context.report(outcome_of(instance, answer))
        except TimeoutError:
            pass
        finally:
            process.stop()
        return Outcome(stopped_by="time" if context.budget.out_of_time() else "finished")

    def _started(self) -> ProgramProcess:
        process = ProgramProcess(self._command, self._folder)
        try:
            if self._says_ready:
                _await_ready(process)
        except BaseException:
            process.stop()
            raise
        return process


def _await_ready(process: ProgramProcess) -> None:
    try:
        for answer in process.answers(now() + _START_UP_SECONDS):
            if isinstance(answer, dict) and answer.get("ready"):
                return
        cause = "before it ended"
    except TimeoutError:
        cause = f"within {_START_UP_SECONDS} s"
    raise SolverFailed(f'the program did not print {{"ready": true}} {cause}')


def _stop_all(processes: list[ProgramProcess]) -> None:
    for process in processes:
        process.stop()


def _stamps(files: Sequence[Path]) -> list[tuple[int, int] | None]:
    stats = (file.stat() if file.is_file() else None for file in files)
    return [None if stat is None else (stat.st_mtime_ns, stat.st_size) for stat in stats]


def words_of(name: str) -> list[str]:
    """The command in ``exec:COMMAND``, split as a shell would."""
    if not (words := split_command(name.removeprefix(PREFIX))):
        raise InputError(f"a command must follow {PREFIX!r}")
    return [os.path.expanduser(word) for word in words]


def _program(word: str) -> str:
    """The absolute path of the executable that a command's first word names."""
    program = shutil.which(word) or shutil.which(os.path.abspath(word))
    if program is None:
        cause = "is not executable (try chmod +x)" if os.path.isfile(word) else "was not found"
        raise InputError(f"the program {word} {cause}")
    return os.path.abspath(program)


def _code_of(program: str, words: Sequence[str]) -> tuple[str, tuple[Path, ...]]:
    """The version and the files of the program, its arguments, and a script's imports."""
    first, *arguments = words
    interpreted = bool(arguments and _INTERPRETER.fullmatch(os.path.basename(first)))
    parts = [first if interpreted else bytes_hash([Path(program)])]
    files: list[Path] = []

    def add(file: Path) -> None:
        code = user_code(file, follow_path=False)
        parts.append(code.version)
        files.extend(code.files)

    if not interpreted:
        add(Path(program))
    for before, word in zip(words, arguments, strict=False):
        if os.path.isfile(word):
            add(Path(os.path.abspath(word)))
            continue
        parts.append(word)
        if interpreted and before == "-m" and (main := main_file(word)):
            add(main)
    return digest(*parts), tuple(dict.fromkeys(files))
