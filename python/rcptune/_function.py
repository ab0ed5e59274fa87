"""Tunes a Python function."""

from __future__ import annotations

import contextlib
import json
import os
import re
from dataclasses import dataclass, field
from typing import Any, Callable, Iterable, Mapping

from ._calls import serve
from ._commands import DATABASE, Tuned, as_flags, tuned_fields
from ._digest import digest
from ._instances import Instances
from ._objective import Objective
from ._parameters import Parameter, decode, describe, encode, types_of
from ._pipe import Error, Progress, run
from ._values import as_dict, count, number, plain

Features = Mapping[str, float]


@dataclass(frozen=True)
class TunedFunction(Tuned):
    """The result of tune_function."""

    _policy: Mapping[str, Any] = field(repr=False, default_factory=dict)
    _parameters: Mapping[str, Parameter] = field(repr=False, default_factory=dict)

    def params(self, features: Features | None = None) -> dict[str, Any]:
        """Return the configuration for an instance with those features. None or NaN is lower than any value."""
        given = {} if features is None else as_dict(features, "the features")
        values = {str(name): value for name, value in given.items()}
        node = self._policy["tree"]
        while "class" not in node:
            name = node["feature"]
            if name not in values:
                raise Error(f"the policy needs the feature {name}")
            is_high = number(values[name], f"the feature {name}") > node.get("threshold", 0)
            node = node["high" if is_high else "low"]
        chosen = next(each for each in self._policy["classes"] if each["name"] == node["class"])
        return decode(self._parameters, chosen.get("params", {}))


def _stem(f: Callable[..., float], definition: Mapping[str, Any], settings: tuple[Any, ...]) -> str:
    """Name a study for all that can be seen of it, so that most edits get another without a call."""
    seen = {key: definition[key] for key in ("parameters", "instances", "default", "deterministic", "bound", "penalty")}
    try:
        text = json.dumps({**seen, "build": digest(f)}, allow_nan=False)
    except ValueError:
        raise Error("a range, a default or a feature is not a finite number") from None
    name = re.sub(r"\W", "", getattr(f, "__name__", "function"))
    return f"{name}-{digest((text, *settings))[:8]}"


def _marker(stem: str, flags: Mapping[str, Any]) -> str:
    """Return the path of the file that stands while the function runs in this process."""
    database = os.fspath(flags.get("db") or DATABASE)
    folder = "" if "://" in database else os.path.dirname(database)
    return os.path.abspath(os.path.join(folder, f".{stem}.running"))


def tune_function(
    f: Callable[..., float],
    parameters: Mapping[str, Parameter],
    instances: Iterable[Any],
    runs: int = 1000,
    *,
    default: Mapping[str, Any] | None = None,
    features: Mapping[Any, Features] | None = None,
    test: Iterable[Any] = (),
    workers: int = 1,
    deterministic: bool = False,
    bound: float = 0,
    penalty: float = 0,
    progress: Callable[[Progress], object] | None = None,
    **flags: Any,
) -> TunedFunction:
    """Minimise f(params, instance, seed) over the instances, with at most that many runs.

    With a bound, the cost is a running time, and f gets a fourth argument: the time at which to give up.
    After an interruption the same call resumes, and one with more runs extends the study. Either first
    repeats a few stored runs, to check that they are still this function's.
    """
    if not callable(f):
        raise Error(f"the function to tune is {f!r}, which cannot be called")
    parameters = as_dict(parameters, "the parameters")
    named = Instances(instances)
    definition: dict[str, Any] = {
        "parameters": [describe(name, parameters) for name in parameters],
        "types": {name: types_of(parameter) for name, parameter in parameters.items()},
        **named.describe(features, test),
        "default": None if default is None else encode(parameters, default),
        "deterministic": bool(deterministic), "bound": plain(bound or 0), "penalty": plain(penalty or 0),
        "runs": count(runs, "runs"), "workers": count(workers, "workers"),
    }
    for name in "bound", "penalty":
        if not isinstance(definition[name], (int, float)):
            raise Error(f"{name} must be a number, and not {definition[name]!r}")
    definition["stem"] = _stem(f, definition, (flags.get("seed"), flags.get("proposer"), workers))
    marker = _marker(definition["stem"], flags)
    arguments = ["tune", *as_flags(flags), "--format=json"]
    with contextlib.closing(serve(Objective(f, parameters, named.by_name), definition, marker)) as calls:
        result = run(arguments, progress, calls)
    with contextlib.suppress(OSError):
        os.remove(marker)
    with open(result["out"], encoding="utf-8") as file:
        return TunedFunction(**tuned_fields(result, flags), _policy=json.load(file), _parameters=parameters)
