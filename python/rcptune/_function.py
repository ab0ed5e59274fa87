"""Tunes a Python function."""

from __future__ import annotations

import contextlib
import json
import os
import re
from dataclasses import dataclass, field
from typing import Any, Callable, Iterable, Mapping

from ._calls import Calls, Objective
from ._commands import Tuned, as_flags, tuned_fields
from ._digest import digest
from ._parameters import Parameter, decode, describe, encode
from ._pipe import Error, Progress, run

Features = Mapping[str, float]


@dataclass(frozen=True)
class TunedFunction(Tuned):
    """The result of tune_function."""

    _policy: Mapping[str, Any] = field(repr=False)
    _parameters: Mapping[str, Parameter] = field(repr=False)

    def params(self, features: Features | None = None) -> dict[str, Any]:
        """Return the configuration for an instance with those features."""
        node = self._policy["tree"]
        while "class" not in node:
            if node["feature"] not in (features or {}):
                raise Error(f"the policy needs the feature {node['feature']}")
            node = node["low" if (features or {})[node["feature"]] <= node["threshold"] else "high"]
        chosen = next(each for each in self._policy["classes"] if each["name"] == node["class"])
        return decode(self._parameters, chosen["params"])


def _named(instances: Iterable[Any]) -> dict[str, Any]:
    """Name each instance by its key, by itself if it is a word, a number or a path, or else by its position."""
    if isinstance(instances, Mapping):
        return {str(name): instance for name, instance in instances.items()}
    listed = list(instances)
    names = [str(each) if isinstance(each, (str, int, os.PathLike)) else None for each in listed]
    are_names = None not in names and len(set(names)) == len(names)
    return {str(names[i] if are_names else i): each for i, each in enumerate(listed)}


def _describe_instances(
    instances: Mapping[str, Any], features: Mapping[Any, Features] | None, test: Iterable[Any]
) -> list[dict[str, Any]]:
    table = {str(name): values for name, values in (features or {}).items()}
    held_out = {str(name) for name in test}
    if features is not None and (missing := instances.keys() - table.keys()):
        raise Error(f"there are no features for the instance {min(missing)}")
    if unknown := held_out - instances.keys():
        raise Error(f"the test instance {min(unknown)} is not among the instances")
    return [
        {
            "name": name, "content": digest(instance), "test": name in held_out,
            "features": {feature: float(value) for feature, value in table.get(name, {}).items()},
        }
        for name, instance in instances.items()
    ]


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
    After an interruption the same call resumes, and one with more runs extends the study.
    """
    objective = Objective(f, parameters, _named(instances))
    definition: dict[str, Any] = {
        "parameters": [describe(name, parameter) for name, parameter in parameters.items()],
        "instances": _describe_instances(objective.instances, features, test),
        "default": None if default is None else encode(parameters, default),
        "deterministic": deterministic, "bound": bound, "penalty": penalty, "build": digest(f),
    }
    try:
        text = json.dumps(definition, allow_nan=False)
    except ValueError:
        raise Error("a range, a default or a feature is not a finite number") from None
    # An edited function gets a study of its own, so that it never meets the results of the old one.
    name = re.sub(r"\W", "", getattr(f, "__name__", "function"))
    flags.setdefault("study", f"{name}-{digest((text, flags.get('seed'), flags.get('proposer'), workers))[:8]}")
    flags.setdefault("out", f"{flags['study']}.json")
    with contextlib.closing(Calls(objective, dict(definition, runs=runs, workers=workers))) as calls:
        result = run(["tune", *as_flags(flags), "--format=json"], progress, calls)
    with open(result["out"], encoding="utf-8") as file:
        return TunedFunction(*tuned_fields(result), json.load(file), parameters)
