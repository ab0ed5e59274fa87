"""Optuna as a peer. Each line of input asks for one parameter, or gives the trial's value."""

import json
import sys
import warnings

import optuna


def main() -> None:
    setup = json.loads(sys.stdin.readline())
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=setup["seed"], multivariate=True, group=True))
    study.enqueue_trial(setup["default"])
    trial = study.ask()
    for request in map(json.loads, sys.stdin):
        if "value" in request:
            study.tell(trial, request["value"])
            trial = study.ask()
            continue
        name = request["name"]
        if request["choices"]:
            trial.suggest_categorical(name, request["choices"])
        elif request["integer"]:
            trial.suggest_int(name, request["low"], request["high"], log=request["log"])
        else:
            trial.suggest_float(name, request["low"], request["high"], log=request["log"])
        print(json.dumps({name: trial.params[name]}), flush=True)


main()
