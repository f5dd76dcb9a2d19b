"""A user's operators for a built-in GA: ``mutation=mine.py:shake,mutation.strength=3``."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from random import Random
from typing import Any

from ...model import InputError, Instance
from ...model.errors import at, unknown
from ...model.text import for_display
from ..core.method import OwnOperator, OwnOperators
from ..core.protocol import OperatorFailed, Parameter
from . import importing
from .function import UserFunction, from_file
from .signature import OperatorCall

ROLES = {
    "mutation": ("parent",),
    "crossover": ("first", "second"),
    "improve": ("child",),
    "fitness": ("groups",),
}
"""The parameters that take a function, each with the chromosomes that the function is given."""

_MARK = "python:"

log = logging.getLogger(__name__)


class UserOperator:
    """A user's function or class in one of the `ROLES`, with its parameters set."""

    def __init__(
        self, role: str, name: str, function: UserFunction, settings: Mapping[str, str]
    ) -> None:
        self.role = role
        self.function = function
        shown = name if function.origin else name.rpartition(":")[2]
        self.title = for_display(f"the {role} {shown}")
        self._call = OperatorCall(
            function.target, ROLES[role], settings, gets_rng=role != "fitness"
        )
        self.parameters: Mapping[str, Parameter] = {
            # It has no path, so that an operator that is moved is the same operator.
            role: _MARK + name.rpartition(":")[2],
            **{f"{role}.{key}": value for key, value in self._call.parameters.items()},
        }

    def warm_up(self) -> None:
        """Import its file again if a run has used it, and whatever it would import as it runs."""
        self.function = self.function.unused()
        if (origin := self.function.origin) is not None and origin.late_imports:
            with importing.isolated([origin.path], seed=0):
                importing.import_ahead(origin.late_imports)

    def for_run(self, instance: Instance, seed: int) -> OwnOperator:
        """Give the operator for one instance and seed.

        Each role has random numbers of its own, so that its draws disturb no other's.
        """

        def start(run: object) -> tuple[Callable[..., Any], Any]:
            supplied = {"instance": instance, "rng": Random(f"{self.role} {seed}"), "run": run}
            return self._call.bound(self.function.target, supplied)

        return OwnOperator(self.title, start)


def take_operators(
    settings: dict[str, str], objects: Mapping[str, UserFunction], refused: Mapping[str, str]
) -> list[UserOperator]:
    """Remove the settings that name a user's operators or set their parameters, and load those.

    ``objects`` has the operators that are given as function objects, by role. ``refused`` has the
    GA's reason for each role that it has no use for.
    """
    operators = []
    for role in ROLES:
        keys = [key for key in settings if key.startswith(f"{role}.")]
        own = {key.partition(".")[2]: settings.pop(key) for key in keys}
        name = settings.get(role, "")
        file, _, attribute = name.rpartition(":")
        if role in objects or file.endswith(".py"):
            if role in refused:
                raise InputError(f"it takes no {role} of your own: {refused[role]}")
            with at(f"{role} {name}"):
                function = objects.get(role) or from_file(file, attribute)
                operators.append(UserOperator(role, settings.pop(role), function, own))
        elif name.endswith(".py"):
            raise InputError(f"name the function too, as in {role}={name}:{role}")
        elif keys:
            raise InputError(f"{keys[0]} needs a function of your own, as in {role}=mine.py:name")
    if (name := settings.pop("improve", "none")).lower() != "none":
        raise InputError(f"improve is none or a function, as in mine.py:name, not {name!r}")
    for key in settings:
        if "." in key:
            raise unknown("operator", key.partition(".")[0], ROLES)
    return operators


def own_roles(parameters: Mapping[str, Parameter]) -> list[str]:
    """The roles that a user's functions fill, given a built-in solver's parameters."""
    return [role for role in ROLES if str(parameters.get(role)).startswith(_MARK)]


def warn_if_unused(operators: list[UserOperator], parameters: Mapping[str, Parameter]) -> None:
    """Warn of a crossover or a mutation that the GA never calls with these parameters."""
    idle_at = {"crossover": ("crossover_rate", 0), "mutation": ("crossover_rate", 1)}
    if "mutation_rate" in parameters:
        idle_at["mutation"] = "mutation_rate", 0
    for operator in operators:
        rate, value = idle_at.get(operator.role, ("", 0))
        if parameters.get(rate) == value:
            log.warning("%s is never called, as %s is %g", operator.title, rate, value)


@contextmanager
def operators_for_run(
    operators: list[UserOperator], instance: Instance, seed: int
) -> Iterator[OwnOperators]:
    """Give the operators by role for one run, with their modules in place and generators seeded.

    An exception in one becomes an `OperatorFailed` that names its line in the user's code.
    """
    paths = dict.fromkeys(path for operator in operators for path in operator.function.paths)
    try:
        with importing.isolated(paths, seed):
            yield {operator.role: operator.for_run(instance, seed) for operator in operators}
    except OperatorFailed as failure:
        sources = [source for operator in operators for source in operator.function.sources]
        cause = importing.describe_error(failure.__cause__ or failure, sources)
        raise OperatorFailed(f"{failure} raised {cause}") from failure
    finally:
        importing.forget(*paths)
