"""A function for each command."""

from __future__ import annotations

import os
from dataclasses import dataclass, fields
from typing import Any, Callable, Iterable, Mapping, Sequence, TypeVar, Union

from ._pipe import Error, Progress, run
from ._projects import Source, Sources, as_paths

Path = Union[str, "os.PathLike[str]"]
T = TypeVar("T")


@dataclass(frozen=True)
class Solution:
    """A checked schedule."""

    instance: str
    makespan: int
    starts: list[int]  # for each activity, in the project's order
    lower_bound: int
    schedules: int
    seconds: float
    best_known: int | None


@dataclass(frozen=True)
class Tuned:
    """The result of a study. As a path it is the policy file, so it can be given as policy=."""

    out: str
    study: str
    version: int
    trials: int
    headline: list[str]
    held_out: list[dict[str, Any]]

    def __fspath__(self) -> str:
        return self.out


def as_flags(options: Mapping[str, Any]) -> list[str]:
    flags = []
    for name, value in options.items():
        if name == "time" and isinstance(value, (int, float)):
            value = f"{value:f}s"
        if isinstance(value, Mapping):  # set and range
            value = [f"{k}={':'.join(map(str, v)) if isinstance(v, (tuple, list)) else v}" for k, v in value.items()]
        for item in value if isinstance(value, Iterable) and not isinstance(value, str) else [value]:
            if item is not None:
                text = os.fspath(item) if isinstance(item, os.PathLike) else item
                flags.append(f"--{name.rstrip('_').replace('_', '-')}={text}")
    return flags


def _command(
    name: str, sources: Sources, options: Mapping[str, Any], progress: Callable[[Progress], object] | None = None
) -> Any:
    with as_paths(sources) as paths:
        return run([*name.split(), *as_flags(options), "--format=json", "--", *paths], progress)


def _only(results: list[T]) -> T:
    if len(results) != 1:
        raise Error(f"there are {len(results)} instances, and not one; solve_all takes several")
    return results[0]


def solve_all(
    projects: Sources, budget: int | None = None, policy: Path | None = None, seed: int | None = None, **flags: Any
) -> list[Solution]:
    """Schedule some projects side by side. A path may be a folder or an archive."""
    records = _command("solve", projects, dict(budget=budget, policy=policy, seed=seed, **flags))
    return [Solution(**{field.name: record.get(field.name) for field in fields(Solution)}) for record in records]


def solve(
    project: Source, budget: int | None = None, policy: Path | None = None, seed: int | None = None, **flags: Any
) -> Solution:
    """Schedule one project, by default with 1,000 passes of the shipped policy."""
    return _only(solve_all([project], budget, policy, seed, **flags))


def features(project: Source, **flags: Any) -> dict[str, Any]:
    """Return a project's size, NC, RF, RS, order strength and critical path."""
    return _only(_command("features", [project], flags))


def lookup(project: Source, budget: int | None = None, policy: Path | None = None, **flags: Any) -> dict[str, Any]:
    """Return the "class" that a policy gives an instance, and its "plan", or a program's "params" and "args"."""
    return _only(_command("policy lookup", [project], dict(budget=budget, policy=policy, **flags)))


def tune(
    projects: Sources = (),
    *,
    budget: int | Sequence[int] | None = None,
    trials: int | None = None,
    time: float | str | None = None,
    progress: Callable[[Progress], object] | None = None,
    **flags: Any,
) -> Tuned:
    """Learn a policy. A time is in seconds, or text such as "8h". After an interruption the same call resumes."""
    result = _command("tune", projects, dict(budget=budget, trials=trials, time=time, **flags), progress)
    return Tuned(*tuned_fields(result))


def tuned_fields(result: Mapping[str, Any]) -> tuple[str, str, int, int, list[str], list[dict[str, Any]]]:
    """Pick the fields of Tuned from what the command has printed."""
    out = os.path.abspath(result["out"])
    return out, result["study"], result["version"], result["trials"], result["headline"], result.get("held_out", [])


def trials(study: str = "default", **flags: Any) -> list[dict[str, Any]]:
    """Return a flat record for each trial, as pandas.DataFrame takes them. Parameters begin with "params_"."""
    records: list[dict[str, Any]] = _command("trials", [study], flags)
    for record in records:
        record.update({f"params_{name}": value for name, value in (record.pop("params") or {}).items()})
    return records


def results(study: str = "default", **flags: Any) -> list[dict[str, Any]]:
    """Return a record for each stored run of the target, as pandas.DataFrame takes them."""
    return list(_command("results", [study], flags))


def instances(study: str = "default", **flags: Any) -> list[dict[str, Any]]:
    """Return each instance of a study with its role: training, validation or test."""
    return list(_command("instances", [study], flags))
