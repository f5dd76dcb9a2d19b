"""The runs that gave no plan or ended badly, and what else a reader must be warned of."""

from collections import defaultdict

import pandas as pd

from ...bench.analysis.comparison import Comparison
from ...bench.analysis.curves import SHORTEST
from ...bench.analysis.measures.fronts import refuted_fronts
from ...bench.analysis.measures.metrics import TIMED
from ...model.text import counted, listed, printable
from ..document.parts import Block
from ..document.table import Cells, Column, Table, count, text_column

_LONGEST_REASON = 160
_MOST_CONFLICTS = 3


def failure_block(comparison: Comparison) -> Block:
    """The table of the runs with no plan, or a sentence if there are none."""
    without = comparison.runs[~comparison.runs["planned"]]
    summary = " ".join(outcome_sentences(comparison))
    return _table(without, summary) if len(without) else summary


def outcome_sentences(comparison: Comparison) -> list[str]:
    """How many runs failed and whose, and then whatever casts doubt on the others."""
    runs = comparison.runs
    total = f"Of {counted(len(runs), 'run')}, {int(runs['failed'].sum()):,} failed"
    unsupported = int(runs["unsupported"].sum())
    if unsupported:
        total += f" and {unsupported:,} {'was' if unsupported == 1 else 'were'} unsupported"
    sentences = [f"{total}."]
    if len(failed := runs[runs["failed"]]):
        kinds = failed.groupby(["solver", _outcomes(failed)], observed=True).size()
        commonest = kinds.sort_values(ascending=False, kind="stable").reset_index()
        by_solver = defaultdict(list)
        for solver, kind, n in commonest.to_numpy():
            by_solver[solver].append(f"{n:,} {kind}")
        each = [f"{solver} ({', '.join(counts)})" for solver, counts in by_solver.items()]
        sentences.append(f"The failures were those of {listed(each, 4)}.")
        sentences += _commonest_reason(failed)
    if len(cut_short := runs[runs["cut_short"]]):
        sentences.append(
            f"After reporting a plan, which counts, {counted(len(cut_short), 'run')} of "
            f"{_solvers(cut_short)} crashed or ran out of memory."
        )
    if len(claims := runs[runs["claimed"]]):
        sentences.append(
            f"The bounds and proofs of {_solvers(claims)} are claimed, not checked, and no gap is "
            "measured from them."
        )
    if len(parallel := runs[runs["parallel"]]):
        ratio = (parallel["cpu_seconds"] / parallel["seconds"].clip(lower=SHORTEST)).max()
        sentences.append(
            f"In {counted(len(parallel), 'run')} of {_solvers(parallel)}, CPU time was well above "
            f"wall time, by up to {ratio:.1f} times: several cores were used, which is unfair to "
            "solvers on one."
        )
    return sentences


def _commonest_reason(failed: pd.DataFrame) -> list[str]:
    """Messages that differ only in their numbers count as one reason. It may be none at all."""
    reasons = failed["message"].str.replace(r"\d+", "0", regex=True)
    if not (commonest := reasons.value_counts().idxmax()):
        return []
    alike = failed[reasons == commonest]
    first = alike.iloc[0]
    where = f"{counted(len(alike), 'run')}, first {first['solver']} on {first['instance']}"
    return [f"The commonest reason ({where}): {_reason(first['message']).removesuffix('.')}."]


def _reason(message: str) -> str:
    reason = printable(" ".join(message.split()))
    return reason if len(reason) <= _LONGEST_REASON else reason[:_LONGEST_REASON] + "..."


def _solvers(runs: pd.DataFrame) -> str:
    return listed([str(solver) for solver in runs["solver"].drop_duplicates().sort_values()], 8)


def _outcomes(runs: pd.DataFrame) -> "pd.Series[str]":
    outcome = runs["status"].astype(str)
    outcome = outcome.mask((outcome == "unsupported") & runs["unconfirmed"], "refused")
    outcome = outcome.mask(runs["too_large"], "too large")
    return outcome.mask((outcome == "infeasible") & runs["claimed"], "infeasible (claimed)")


def _table(runs: pd.DataFrame, summary: str) -> Table:
    outcome = _outcomes(runs)
    rows: list[Cells] = []
    for (solver, status, failed), part in runs.groupby(
        [runs["solver"], outcome, runs["failed"]], observed=True
    ):
        instances = [str(name) for name in part["instance"].unique()]
        reason = _reason(part["message"].iloc[0])
        example = f"{instances[0]}: {reason}" if reason else instances[0]
        verdict = f"failed: {status}" if failed else str(status)
        rows.append([str(solver), verdict, count(len(part)), count(len(instances)), example])
    keys = map(text_column, ("solver", "outcome"))
    columns: list[Column | str] = [*keys, "runs", "instances", text_column("first case")]
    notes = [summary]
    if runs["failed"].any():
        notes.append("A failed run ranks last.")
    if runs["unsupported"].any():
        notes.append("A solver is not ranked under a rule that it does not honour.")
    if (outcome == "refused").any():
        notes.append(
            "Refused: it said unsupported, but only for some seeds or on an instance with no "
            "special rule, so this counts as a failure."
        )
    return Table("failures", "Runs with no plan.", columns, rows, notes)


def caveats(comparison: Comparison) -> list[str]:
    """What a reader must know before any table: missing runs, conflicts and unfair comparisons."""
    found = _incomplete(comparison), _conflicts(comparison), _python_against_compiled(comparison)
    return list(filter(None, found))


def _conflicts(comparison: Comparison) -> str:
    instances = {label: comparison.results.instances[label] for label in comparison.instances.index}
    conflicts = comparison.results.known.conflicts
    found = [(label, t) for label, own in instances.items() for t in conflicts.get(own.digest, ())]
    refuted = refuted_fronts(comparison.fronts, comparison.results.recorded_fronts)
    names = dict.fromkeys(facts.name for facts in instances.values() if facts.family in refuted)
    found += [(name, "a verified plan beats the recorded front") for name in names]
    if not found:
        return ""
    sentences = [f"Conflict on {label}: {text}." for label, text in found[:_MOST_CONFLICTS]]
    if rest := [label for label, _ in found[_MOST_CONFLICTS:]]:
        sentences.append(f"There are more conflicts, on {listed(list(dict.fromkeys(rest)), 8)}.")
    return " ".join([*sentences, "No gap or proof rests on a figure that is refuted."])


def _incomplete(comparison: Comparison) -> str:
    pending = comparison.selection.pending(comparison.results)
    if pending.empty:
        return ""
    solvers = listed([str(solver) for solver in pending["solver"].unique()], 8)
    return (
        f"These results are incomplete: {counted(int(pending['runs'].sum()), 'run')} of {solvers} "
        "had not been made. Repeating the command that started them makes the rest."
    )


def _python_against_compiled(comparison: Comparison) -> str:
    """The warning, if solvers that differ in which operators are in Python are compared by time."""
    runs = comparison.runs
    asked = any(metric in TIMED for metric in comparison.selection.metrics)
    timed = runs if asked else runs[runs["time_limit"].notna()]
    infos = {name: comparison.infos[name] for name in timed["solver"].unique()}
    roles = {name: tuple(info.own_operators) for name, info in infos.items() if info.built_in}
    if len(set(roles.values())) < 2:
        return ""
    own = listed([str(name) for name in roles if roles[name]], 8)
    return (
        f"Warning: Python and compiled operators are compared by time. Those of {own} are in "
        "Python, which is slower whatever their merit, so compare them at equal evaluations."
    )
