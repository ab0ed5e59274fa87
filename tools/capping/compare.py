"""Compares capping with no capping and with irace's, for the same total time, on two solvers that count their work.

    python3 tools/capping/compare.py [--solvers cadical,cbc] [--seeds 10]

It needs rcptune on the PATH, and Debian's cadical, coinor-cbc and r-cran-irace.
"""

import argparse
import json
import random
import shutil
import statistics
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

HERE = Path(__file__).resolve().parent
GIVEN, UNSEEN = 60, 100
PENALTY = 10
BOOTSTRAPS = 10000


def formula(rng: random.Random) -> str:
    """Return random 3-SAT at its hardest ratio of clauses."""
    variables, clauses = 150, 645
    lines = [f"p cnf {variables} {clauses}"]
    for _ in range(clauses):
        literals = [rng.choice((-1, 1)) * variable for variable in rng.sample(range(1, variables + 1), 3)]
        lines.append(" ".join(map(str, literals)) + " 0")
    return "\n".join(lines) + "\n"


def knapsack(rng: random.Random) -> str:
    """Return a multidimensional knapsack whose profits follow its weights."""
    items, limits = 20, 3

    def total(factors: list[int]) -> str:
        return " + ".join(f"{factor} x{item}" for item, factor in enumerate(factors))

    weights = [[rng.randint(1, 100) for _ in range(items)] for _ in range(limits)]
    profits = [sum(column) // limits + rng.randint(1, 50) for column in zip(*weights)]
    lines = ["Maximize", f" profit: {total(profits)}", "Subject To"]
    lines += [f" limit{number}: {total(row)} <= {sum(row) // 2}" for number, row in enumerate(weights)]
    lines += ["Binary", " ".join(f"x{item}" for item in range(items)), "End"]
    return "\n".join(lines) + "\n"


@dataclass(frozen=True)
class Solver:
    """The bound of a run and the total of a tuning are in the unit that the solver's runner reports."""

    instance: Callable[[random.Random], str]
    suffix: str
    bound: int
    total: int


SOLVERS = {
    "cadical": Solver(formula, "cnf", bound=800, total=10800),
    "cbc": Solver(knapsack, "lp", bound=2000, total=14000),
}


def write_instances(folder: Path, solver: Solver, count: int, rng: random.Random) -> None:
    folder.mkdir()
    for number in range(count):
        (folder / f"{number}.{solver.suffix}").write_text(solver.instance(rng))


def output(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def write_scenario(folder: Path, solver: Solver, seed: int, capping: bool) -> None:
    keys = dict(maxTime=solver.total, boundMax=solver.bound, boundPar=PENALTY, seed=seed, capping=int(capping))
    lines = [f"{key} = {value}" for key, value in keys.items()]
    lines += ['configurationsFile = "default.txt"', 'trainInstancesDir = "given"']
    (folder / "scenario.txt").write_text("\n".join(lines) + "\n")


def tune_with_irace(folder: Path, solver: Solver, seed: int) -> list[str]:
    """Double the total for as long as irace refuses it as too small."""
    write_scenario(folder, solver, seed, capping=True)
    try:
        said = output(folder, "Rscript", "-e", "irace::irace.cmdline(c('--scenario', 'scenario.txt'))")
    except subprocess.CalledProcessError as failure:
        if "Insufficient budget" not in failure.stderr:
            raise
        print(f"with seed {seed}, irace needs more than {solver.total}", flush=True)
        return tune_with_irace(folder, replace(solver, total=2 * solver.total), seed)
    return said.split("# Best configurations as commandlines")[1].splitlines()[1].split()[1:]


def tune(folder: Path, solver: Solver, tuner: str, seed: int) -> list[str]:
    """Return the arguments that a tuner chooses."""
    if tuner == "irace":
        return tune_with_irace(folder, solver, seed)
    write_scenario(folder, solver, seed, capping=tuner == "capped")
    name = f"{tuner}-{seed}"
    output(folder, "rcptune", "tune", "--scenario=scenario.txt", f"--study={name}", f"--out={name}.json")
    return list(json.loads((folder / f"{name}.json").read_text())["classes"][0]["args"])


def penalised_mean(folder: Path, bound: int, arguments: list[str]) -> float:
    times = [
        float(output(folder, "./target-runner", "1", "1", "1", str(path), str(bound), *arguments).split()[0])
        for path in sorted((folder / "unseen").iterdir())
    ]
    return statistics.mean(PENALTY * bound if time >= bound else time for time in times)


def with_interval(values: list[float]) -> str:
    rng = random.Random(1)
    means = sorted(statistics.mean(rng.choices(values, k=len(values))) for _ in range(BOOTSTRAPS))
    return f"{statistics.mean(values):.2f} ({means[BOOTSTRAPS // 40]:.2f} to {means[-BOOTSTRAPS // 40]:.2f})"


def compare(name: str, seeds: range, tuners: list[str]) -> None:
    solver = SOLVERS[name]
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(HERE / name, Path(scratch) / name))
        write_instances(folder / "given", solver, GIVEN, random.Random(1))
        write_instances(folder / "unseen", solver, UNSEEN, random.Random(2))
        print(f"{name}, default: {penalised_mean(folder, solver.bound, []):.2f}", flush=True)
        means: dict[str, list[float]] = {}
        for tuner in tuners:
            means[tuner] = [penalised_mean(folder, solver.bound, tune(folder, solver, tuner, seed)) for seed in seeds]
            behind = [own - first for own, first in zip(means[tuner], means[tuners[0]])]
            print(f"{name}, {tuner}: {with_interval(means[tuner])}, behind by {with_interval(behind)}", flush=True)
            print("  by seed:", *(f"{mean:.2f}" for mean in means[tuner]), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Compares capping with no capping and with irace's.")
    parser.add_argument("--solvers", default=",".join(SOLVERS))
    parser.add_argument("--tuners", default="capped,uncapped,irace", help="the others are compared with the first")
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--first-seed", type=int, default=1)
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    for name in options.solvers.split(","):
        compare(name, seeds, options.tuners.split(","))


if __name__ == "__main__":
    main()
