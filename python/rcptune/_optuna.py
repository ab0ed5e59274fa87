"""Hands a study's trials to Optuna."""

from __future__ import annotations

import importlib
from typing import Any

from ._commands import Tuned, trials
from ._pipe import Error

PREFIX = "params_"


def to_optuna(study: str | Tuned = "default", *, storage: str | None = None, **flags: Any) -> Any:
    """Return an Optuna study with the complete trials, for Optuna's plots and dashboard.

    Each parameter's distribution is the range, or the set, of the values that were tried.
    """
    try:
        optuna = importlib.import_module("optuna")
    except ImportError:
        raise Error("to_optuna needs Optuna: pip install optuna") from None
    name = study.study if isinstance(study, Tuned) else study
    records = [record for record in trials(name, **flags) if record["state"] == "complete"]
    configurations = [{k[len(PREFIX):]: v for k, v in record.items() if k.startswith(PREFIX)} for record in records]
    tried: dict[str, set[Any]] = {}
    for params in configurations:
        for parameter, value in params.items():
            tried.setdefault(parameter, set()).add(value)
    distributions = {
        parameter: optuna.distributions.CategoricalDistribution(sorted(values)) if isinstance(min(values), str)
        else optuna.distributions.FloatDistribution(min(values), max(values))
        for parameter, values in tried.items()
    }
    copy = optuna.create_study(study_name=name, direction="minimize", storage=storage)
    for record, params in zip(records, configurations):
        copy.add_trial(optuna.trial.create_trial(
            params=params, distributions={parameter: distributions[parameter] for parameter in params},
            value=record["value"], user_attrs={k: v for k, v in record.items() if not k.startswith(PREFIX)},
        ))
    return copy
