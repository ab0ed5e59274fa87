"""Hands a study's trials to Optuna."""

from __future__ import annotations

import importlib
from typing import Any, Mapping

from ._commands import Tuned, as_taken, of_study
from ._pipe import Error

# A study in Optuna's storage that has this attribute is a copy of ours, and may be replaced.
COPY = "rcptune"


def _tried(records: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Describe the parameters by the values that were tried, for a study that has stored no definition."""
    values: dict[str, set[Any]] = {}
    for record in records:
        for name, value in record["params"].items():
            values.setdefault(name, set()).add(value)
    return [
        {"name": name, "choices": sorted(own)} if isinstance(min(own), str)
        else {"name": name, "choices": None, "low": min(own), "high": max(own), "log": False, "integer": False}
        for name, own in values.items()
    ]


def _value(definition: Mapping[str, Any], name: str, stored: Any) -> Any:
    """Optuna stores only plain choices, so any other keeps its label."""
    value = as_taken(definition, name, stored)
    return value if isinstance(value, (bool, int, float, type(None))) else stored


def _distribution(optuna: Any, definition: Mapping[str, Any], parameter: Mapping[str, Any]) -> Any:
    if parameter["choices"]:
        choices = [_value(definition, parameter["name"], choice) for choice in parameter["choices"]]
        return optuna.distributions.CategoricalDistribution(choices)
    kind = optuna.distributions.IntDistribution if parameter["integer"] else optuna.distributions.FloatDistribution
    return kind(parameter["low"], parameter["high"], log=parameter["log"])


def _empty_study(optuna: Any, name: str, storage: Any, direction: str) -> Any:
    try:
        copy = optuna.create_study(study_name=name, direction=direction, storage=storage)
    except optuna.exceptions.DuplicatedStudyError:
        if COPY not in optuna.load_study(study_name=name, storage=storage).user_attrs:
            raise Error(f"the storage already has a study {name!r}, which to_optuna has not made") from None
        optuna.delete_study(study_name=name, storage=storage)
        copy = optuna.create_study(study_name=name, direction=direction, storage=storage)
    copy.set_user_attr(COPY, True)
    return copy


def to_optuna(study: str | Tuned = "default", *, storage: str | None = None, **flags: Any) -> Any:
    """Return an Optuna study with the complete trials, for Optuna's plots and dashboard.

    In a storage, it replaces the copy that an earlier call has made.
    """
    try:
        optuna = importlib.import_module("optuna")
    except ImportError:
        raise Error("to_optuna needs Optuna: pip install optuna") from None
    records = [record for record in of_study("trials", study, flags) if record["state"] == "complete"]
    definition = of_study("definition", study, flags)
    parameters = definition.get("parameters") or _tried(records)
    distributions = {each["name"]: _distribution(optuna, definition, each) for each in parameters}
    direction = "maximize" if definition.get("maximize") else "minimize"
    copy = _empty_study(optuna, study.study if isinstance(study, Tuned) else study, storage, direction)
    for record in records:
        params = {name: _value(definition, name, value) for name, value in record.pop("params").items()}
        own = {name: distributions[name] for name in params}
        trial = optuna.trial.create_trial(params=params, distributions=own, value=record["value"], user_attrs=record)
        copy.add_trial(trial)
    return copy
