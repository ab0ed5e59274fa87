"""Tunes HiGHS for running time on knapsack problems, and shows what each change is worth. It needs highspy."""

import random
import time
from typing import Any

import highspy
import rcptune
from rcptune import Choice, Integer, Real

ITEMS, LIMITS = 16, 3
ON_OR_OFF = Choice([True, False])
PARAMETERS: dict[str, Choice | Integer | Real] = {
    "presolve": Choice(["choose", "off"]),
    "mip_allow_restart": ON_OR_OFF,
    "mip_detect_symmetry": ON_OR_OFF,
    "mip_heuristic_effort": Real(0, 0.5),
    "mip_heuristic_run_feasibility_jump": ON_OR_OFF,
    "mip_heuristic_run_rens": ON_OR_OFF,
    "mip_heuristic_run_rins": ON_OR_OFF,
    "mip_heuristic_run_root_reduced_cost": ON_OR_OFF,
    "mip_pscost_minreliable": Integer(0, 16),
}


def solve(params: dict[str, Any], problem: int, seed: int) -> dict[str, float]:
    """Return the processor time as the cost, and the nodes beside it."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, "random_seed": seed, **params}.items():
        highs.setOptionValue(name, value)
    rng = random.Random(problem)
    taken = [highs.addBinary() for _ in range(ITEMS)]
    weights = [[rng.randint(1, 100) for _ in taken] for _ in range(LIMITS)]
    for row in weights:
        highs.addConstr(sum(weight * x for weight, x in zip(row, taken)) <= sum(row) // 2)
    profits = [sum(column) // LIMITS + rng.randint(1, 50) for column in zip(*weights)]
    began = time.process_time()
    highs.maximize(sum(profit * x for profit, x in zip(profits, taken)))
    return {"cost": time.process_time() - began, "nodes": highs.getInfo().mip_node_count}


default = {name: highspy.Highs().getOptionValue(name)[1] for name in PARAMETERS}
tuned = rcptune.tune_function(solve, PARAMETERS, range(80), runs=300, default=default)
print(tuned, tuned.ablation(), sep="\n\n")
