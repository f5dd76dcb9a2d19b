"""Calling a user's function or class with the arguments that it asks for."""

import inspect
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any

from ...model import InputError, Instance
from ...model.errors import unknown
from ..core.parameters import from_text
from ..core.protocol import Parameter

EVALUATOR = "evaluator"
_GIVEN_TO_SOLVERS = ("seed", "time_limit", "evaluations", "report")
_GIVEN_TO_OPERATORS = ("instance", "rng")

if sys.version_info >= (3, 14):
    from annotationlib import Format

    # Evaluating an annotation fails on a name that is imported only for type checking.
    _signature = partial(inspect.signature, annotation_format=Format.FORWARDREF)
else:
    _signature = inspect.signature

_POSITIONAL = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
_NAMED = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)


class _Call:
    """The keywords of a user's function, or of a class's ``constructor`` and of its ``call``.

    The run supplies those that are ``given``, and the one that is ``offered`` if it is asked for.
    Any other is a parameter, whose value is its setting, or else its default if that is plain.
    """

    def __init__(
        self,
        constructor: list[inspect.Parameter],
        call: list[inspect.Parameter],
        settings: Mapping[str, str],
        given: tuple[str, ...],
        offered: str,
    ) -> None:
        self._constructor, self._call = constructor, call
        declared = [*constructor, *call]
        self.given = (*given, offered) if _asks_for(offered, declared, settings) else given
        self.parameters = _values(declared, settings, self.given)

    def _keywords(self, supplied: Mapping[str, object]) -> tuple[dict[str, Any], dict[str, Any]]:
        """For the constructor and for the call, which gets none that only the constructor names."""
        keywords = {**self.parameters, **{name: supplied[name] for name in self.given}}
        taken = {p.name for p in self._constructor} - {p.name for p in self._call}
        rest = {name: value for name, value in keywords.items() if name not in taken}
        return _wanted(self._constructor, keywords), _wanted(self._call, rest)


class SolverCall(_Call):
    """A way to call a user's solver, whether ``target`` is a function or a class.

    A function takes the instance first. So does a class's ``__call__`` or ``solve``, or else its
    constructor.
    """

    def __init__(self, target: Any, settings: Mapping[str, str]) -> None:
        self._method = _method_taking_instance(target)
        constructor = _parameters(target) if self._method else []
        call = _bound_parameters(target, self._method) if self._method else _parameters(target)
        if not call or call[0].kind in (call[0].KEYWORD_ONLY, call[0].VAR_KEYWORD):
            raise InputError("it must take the instance as its first argument")
        super().__init__(constructor, call[1:], settings, _GIVEN_TO_SOLVERS, EVALUATOR)

    def __call__(self, target: Any, instance: Instance, supplied: Mapping[str, object]) -> object:
        """Call the target, or a new import of it, and give its answer.

        A class is constructed afresh for each run, so that no state carries over.
        """
        for_constructor, for_call = self._keywords(supplied)
        if self._method:
            return getattr(target(**for_constructor), self._method)(instance, **for_call)
        answer = target(instance, **for_call)
        return _answer_of(answer) if inspect.isclass(target) else answer


class OperatorCall(_Call):
    """An operator takes its chromosomes by position, and by name whatever else it declares.

    A class whose objects can be called is constructed for each run, with what it declares.
    """

    def __init__(
        self,
        target: Any,
        chromosomes: tuple[str, ...],
        settings: Mapping[str, str],
        *,
        gets_rng: bool,
    ) -> None:
        owner = target.func if isinstance(target, partial) else target
        self._is_class = inspect.isclass(owner) and "__call__" in dir(owner)
        constructor = _parameters(target) if self._is_class else []
        call = _bound_parameters(owner, "__call__") if self._is_class else _parameters(target)
        leading = [p for p in call[: len(chromosomes)] if p.kind in _POSITIONAL]
        takes_any_number = any(p.kind is p.VAR_POSITIONAL for p in call)
        takes_enough = takes_any_number or len(leading) == len(chromosomes)
        if not takes_enough or any(p.name in _GIVEN_TO_OPERATORS for p in leading):
            whose = "the arguments of its __call__" if self._is_class else "its arguments"
            raise InputError(f"{whose} must begin with ({', '.join(chromosomes)})")
        given = _GIVEN_TO_OPERATORS if gets_rng else ("instance",)
        super().__init__(constructor, call[len(leading) :], settings, given, "run")

    def bound(self, target: Any, supplied: Mapping[str, object]) -> tuple[Callable[..., Any], Any]:
        """The operator as a function of its chromosomes alone, and its ``feedback`` or None."""
        for_constructor, for_call = self._keywords(supplied)
        operator = target(**for_constructor) if self._is_class else target
        feedback = getattr(operator, "feedback", None)
        return partial(operator, **for_call), feedback if callable(feedback) else None


def _asks_for(name: str, declared: list[inspect.Parameter], settings: Mapping[str, str]) -> bool:
    """Whether a keyword is declared by name. With a setting or a default, it is a parameter."""
    return name not in settings and any(
        p.name == name and p.kind in _NAMED and (p.default is p.empty or p.default is None)
        for p in declared
    )


def _values(
    declared: list[inspect.Parameter], settings: Mapping[str, str], given: Collection[str]
) -> dict[str, Parameter]:
    own = {p.name: p for p in declared if p.kind in _NAMED and p.name not in given}
    values = {n: p.default for n, p in own.items() if isinstance(p.default, Parameter)}
    for key, text in settings.items():
        name = key.replace("-", "_")
        if name in given:
            raise InputError(f"{key} is given by the run, and cannot be set as a parameter")
        if name not in own and not _takes_any(declared):
            raise unknown("parameter", key, own)
        is_text = isinstance(values.get(name), str) or (
            name in own and own[name].annotation in (str, "str")
        )
        values[name] = text if is_text else from_text(text)
    for name, parameter in own.items():
        if parameter.default is parameter.empty and name not in values:
            raise InputError(f"its parameter {name!r} needs a value")
    return values


def _answer_of(made: Any) -> object:
    """The answer of an object whose constructor took the instance."""
    if hasattr(made, "solve"):
        return made.solve()
    if callable(made):
        return made()
    if isinstance(made, Iterable) and not isinstance(made, Mapping):
        return list(made)
    return getattr(made, "cuts", made)


def _method_taking_instance(target: Callable[..., Any]) -> str | None:
    if inspect.isclass(target):
        for name in ("__call__", "solve"):
            if name in dir(target) and _bound_parameters(target, name):
                return name
    return None


def _bound_parameters(owner: object, name: str) -> list[inspect.Parameter]:
    """The parameters of a class's method, without ``self``."""
    parameters = _parameters(getattr(owner, name))
    takes_self = inspect.isfunction(inspect.getattr_static(owner, name))
    return parameters[1:] if takes_self else parameters


def _parameters(function: object) -> list[inspect.Parameter]:
    if not callable(function):
        raise InputError(f"it is a {type(function).__name__}, not a function or a class")
    try:
        return list(_signature(function).parameters.values())
    except ValueError:  # Native code need not declare its signature.
        return _parameters(lambda instance, **keywords: None)


def _takes_any(parameters: Iterable[inspect.Parameter]) -> bool:
    return any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters)


def _wanted(parameters: list[inspect.Parameter], keywords: Mapping[str, object]) -> dict[str, Any]:
    """Those of the keywords that a function with these parameters takes."""
    names = keywords.keys() if _takes_any(parameters) else {p.name for p in parameters}
    return {key: value for key, value in keywords.items() if key in names}
