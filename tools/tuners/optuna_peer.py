"""Optuna as a peer: prints parameters, and reads their value from standard input."""

import json
import sys
import warnings
from typing import Any

import optuna


def suggest(trial: Any, dimension: dict[str, Any]) -> Any:
    name, low, high = dimension["name"], dimension["low"], dimension["high"]
    if dimension["choices"]:
        return trial.suggest_categorical(name, dimension["choices"])
    if dimension["integer"]:
        return trial.suggest_int(name, low, high)
    return trial.suggest_float(name, low, high, log=dimension["log"])


def main() -> None:
    setup = json.loads(sys.stdin.readline())
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.TPESampler(seed=setup["seed"], multivariate=True)
    study = optuna.create_study(sampler=sampler)
    for params in setup["starts"]:
        study.enqueue_trial(params)
    while True:
        trial = study.ask()
        params = {d["name"]: suggest(trial, d) for d in setup["dimensions"]}
        print(json.dumps(params), flush=True)
        answer = sys.stdin.readline()
        if not answer:
            return
        study.tell(trial, float(answer))


main()
