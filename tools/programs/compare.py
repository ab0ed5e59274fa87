"""Compares rcptune with irace on a program, each with the same default to start from.

    python3 tools/programs/compare.py tools/programs/xz TRAINING TEST [FEATURES.csv]

Neither tuner sees the folder TEST. The cost is the mean % above the default's on it.
"""

from __future__ import annotations

import functools
import json
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

RUNS, SEEDS = 600, 5
STUDENT = 2.776  # the two-sided 95 % quantile for that many seeds


def output(*command: object, folder: str = ".") -> str:
    return subprocess.run(list(map(str, command)), cwd=folder, check=True, capture_output=True, text=True).stdout


@functools.lru_cache(maxsize=None)
def cost(program: Path, instance: Path, args: tuple[str, ...]) -> float:
    return float(output(program / "target-runner", 1, 1, 1, instance, *args))


def write_scenario(folder: str, program: Path, training: Path, runs: int, seed: int) -> None:
    files = {"parameterFile": "parameters.txt", "configurationsFile": "default.txt", "forbiddenFile": "forbidden.txt",
             "targetRunner": "target-runner", "trainInstancesDir": str(training)}
    lines = [f'{key} = "{program / name}"' for key, name in files.items() if (program / name).exists()]
    Path(folder, "scenario.txt").write_text("\n".join([*lines, f"maxExperiments = {runs}", f"seed = {seed}", ""]))


def tune(tuner: str, runs: int, seed: int, paths: list[Path]) -> list[tuple[str, ...]]:
    """Return the arguments that a tuner gives each test instance, in the order of their names."""
    program, training, test, *table = paths
    features = [f"--features={path}" for path in table]
    with tempfile.TemporaryDirectory() as folder:
        write_scenario(folder, program, training, runs, seed)
        if tuner == "irace":
            log = output("Rscript", "-e", "irace::irace.cmdline(c('--scenario', 'scenario.txt'))", folder=folder)
            best = log.split("# Best configurations as commandlines")[-1].splitlines()[1]
            return [tuple(best.split()[1:]) for _ in test.iterdir()]
        output("rcptune", "tune", "--scenario=scenario.txt", *features, folder=folder)
        found = output("rcptune", "policy", "lookup", test, "--policy=policy.json", "--format=json", *features,
                       folder=folder)
        return [tuple(record["args"]) for record in json.loads(found)]


def main() -> None:
    paths = [Path(argument).resolve() for argument in sys.argv[1:]]
    instances = sorted(paths[2].iterdir())
    # So few runs prove nothing, so the policy keeps the default.
    defaults = [cost(paths[0], *pair) for pair in zip(instances, tune("rcptune", 6, 1, paths))]
    theirs: list[float] = []
    for tuner, runs in ("irace", RUNS), ("rcptune", RUNS // 2), ("rcptune", RUNS):
        means = []
        for seed in range(1, SEEDS + 1):
            costs = [cost(paths[0], *pair) for pair in zip(instances, tune(tuner, runs, seed, paths))]
            means.append(statistics.mean(100 * (c / d - 1) for c, d in zip(costs, defaults)))
        theirs = theirs or means
        behind = [a - b for a, b in zip(means, theirs)]
        middle, half = statistics.mean(behind), STUDENT * statistics.stdev(behind) / math.sqrt(SEEDS)
        print(f"{tuner}, {runs} runs: {statistics.mean(means):.2f} %, behind irace by {middle:.2f} "
              f"({middle - half:.2f} to {middle + half:.2f}); by seed {[round(m, 2) for m in means]}", flush=True)


if __name__ == "__main__":
    main()
