"""The baseline file: a suite, and what its runs gave. It is TOML, or JSON if its name says so."""

import json
import os
import tomllib
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import tomli_w

from ...instances.decoding import decode, read_bytes
from ...model.errors import InputError, at, unknown
from ...model.numbers import non_negative, whole
from ...model.serialisation.json_text import parse_json
from ...system.files import write_file
from ..suite import Suite
from ..suite.keys import Keys, SettingsFile, Table, as_list, check_format, read_table
from .samples import ANSWERS, PLANNED, GateSample, Measurements, SampleKey
from .watch import WATCHABLE, Watch

VERSION = 1

_HEADER = "# A baseline for cutbench check. To record new results: cutbench check FILE --update\n"


class Baseline(NamedTuple):
    """A suite, what its runs gave, and what else is watched."""

    suite: Suite
    measured: Measurements
    watch: Watch = Watch()


def write_baseline(path: Path, baseline: Baseline) -> None:
    """Save a baseline. Each metric of a sample has a line to itself, so that a diff reads well."""
    head: dict[str, Any] = {"version": VERSION}
    folder = os.path.relpath(baseline.suite.folder.resolve(), path.parent.resolve())
    if folder != ".":
        head["folder"] = Path(folder).as_posix()
    head |= {key: value for key, value in baseline.watch._asdict().items() if value}
    head["suite"] = _with_shared_keys(baseline.suite.to_table())
    head["instances"] = baseline.measured.digests
    results = {key: _fields(sample) for key, sample in baseline.measured.samples.items()}
    text = _json(head, results) if path.suffix.lower() == ".json" else _toml(head, results)
    write_file(path.resolve(), text)


def _with_shared_keys(suite: Table) -> dict[str, Any]:
    """The suite's table, made easier to edit: a value that most groups have stands at the top."""
    top = dict(suite)
    groups = top.pop("runs")
    common_keys = [key for key in groups[0] if all(key in group for group in groups)]
    for key in common_keys:
        # Compared as text, since 1, 1.0 and true are equal in Python but are different parameters.
        texts = [repr(group[key]) for group in groups]
        usual = max(texts, key=texts.count)
        if 2 * texts.count(usual) > len(groups):
            for group, text in zip(groups, texts, strict=True):
                if text == usual:
                    top[key] = group.pop(key)
    return top | {"runs": groups} if any(groups) else top


def _fields(sample: GateSample) -> dict[str, Any]:
    """The sample as it is saved: lone values if deterministic, and else counts and lists."""
    time = {} if sample.time is None else {"time": sample.time}
    if sample.stochastic:
        return {"status": sample.statuses, **sample.values, **time}
    lone = {metric: values[0] for metric, values in sample.values.items()}
    return {"status": next(iter(sample.statuses)), **lone, **time}


def _toml(head: Table, results: Mapping[SampleKey, Table]) -> str:
    parts = [_HEADER + tomli_w.dumps(head)]
    for (solver, instance), fields in results.items():
        heading = tomli_w.dumps({"results": {solver: {instance: {}}}})
        lines = [f"{name} = {_inline_toml(value)}\n" for name, value in fields.items()]
        parts.append(heading + "".join(lines))
    return "\n".join(parts)


def _inline_toml(value: object) -> str:
    """A sample's field on one line, where tomli_w would give each number of a list its own."""
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{status} = {count}" for status, count in value.items())
        return f"{{ {pairs} }}"
    return json.dumps(value)


def _json(head: Table, results: Mapping[SampleKey, Table]) -> str:
    nested: dict[str, dict[str, object]] = defaultdict(dict)
    for (solver, instance), fields in results.items():
        nested[solver][instance] = fields
    return _indented_json({**head, "results": nested}, levels=4) + "\n"


def _indented_json(value: object, levels: int, indent: str = "") -> str:
    """JSON with a line for each key of the outer ``levels`` of objects."""
    if levels == 0 or not isinstance(value, Mapping) or not value:
        return json.dumps(value, ensure_ascii=False)
    inner = indent + "  "
    lines = []
    for key, each in value.items():
        name = json.dumps(key, ensure_ascii=False)
        lines.append(f"{inner}{name}: {_indented_json(each, levels - 1, inner)}")
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def read_baseline(path: Path) -> Baseline:
    """Read and check a baseline in TOML or JSON."""
    if not path.exists():
        raise InputError(f"{path}: no such baseline; --update writes one")
    with at(str(path)):
        text = decode(read_bytes(path))
        data = _parsed(text)
        if not isinstance(data, Mapping) or not {"suite", "results"} & data.keys():
            raise InputError("this is not a baseline; a suite goes after --suite")
        check_format(data.get("version"), VERSION)
        values = read_table(data, _KEYS, others=_OTHER_KEYS)
        folder = Path(os.path.normpath(path.parent.resolve() / values.get("folder", ".")))
        watch = Watch.of(values.get("metrics", ()), data.get("max_slowdown"))
        suite = Suite.parse(_table(data, "suite"), folder)
        measured = _measured(data)
    return Baseline(replace(suite, file=SettingsFile(str(path))), measured, watch)


def _folder(value: object) -> str:
    if not isinstance(value, str) or "\0" in value:
        raise InputError("'folder' must be a path")
    return value


_KEYS: Keys = {"folder": _folder, "metrics": as_list}
_OTHER_KEYS = ("version", "max_slowdown", "suite", "instances", "results")


def _parsed(text: str) -> object:
    if text.lstrip().startswith("{"):
        return json.loads(json.dumps(parse_json(text), default=float))
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"not a baseline in TOML or JSON: {error}") from None


def _table(parent: Table, key: str) -> Table:
    table = parent.get(key)
    if not isinstance(table, Mapping) or not table:
        raise InputError(f"{key!r} must be a table that is not empty")
    return table


def _measured(data: Table) -> Measurements:
    digests = _table(data, "instances")
    results = _table(data, "results")
    samples = {}
    for solver in results:
        for instance in _table(results, solver):
            with at(f"the results of {solver!r} on {instance!r}"):
                if not isinstance(digests.get(instance), str):
                    raise InputError("'instances' has no digest for it")
                samples[SampleKey(solver, instance)] = _sample(_table(results[solver], instance))
    return Measurements(samples, dict(digests))


def _sample(fields: Table) -> GateSample:
    stochastic = not isinstance(fields.get("status"), str)
    counts = _table(fields, "status") if stochastic else {fields["status"]: 1}
    for status in counts.keys() - ANSWERS:
        raise unknown("status", status, ANSWERS)
    statuses = {
        status: whole(count, f"the count of {status} runs", 1) for status, count in counts.items()
    }
    plans = sum(statuses.get(status, 0) for status in PLANNED)
    values = {}
    for metric, given in fields.items():
        if metric in ("status", "time"):
            continue
        if metric not in WATCHABLE:
            raise unknown("metric", metric, WATCHABLE)
        numbers = given if isinstance(given, list) else [given]
        if not all(type(n) in (int, float) and abs(n) < 1e300 for n in numbers):
            raise InputError(f"{metric} must hold numbers only")
        if not numbers or len(numbers) != plans:
            raise InputError(f"{metric} has {len(numbers)} values for {plans} runs with a plan")
        values[metric] = tuple(sorted(numbers))
    if plans and not values.keys() & {"waste", "cost"}:
        raise InputError("there is neither waste nor cost")
    time = float(non_negative(fields["time"], "time")) if "time" in fields else None
    return GateSample(stochastic, statuses, values, time=time)
