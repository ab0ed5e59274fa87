"""Compares capping with no capping and with irace's, on CaDiCaL and random 3-SAT, for the same total time.

    python3 tools/capping/compare.py [SEEDS]

It needs rcptune on the PATH, and Debian's cadical and r-cran-irace.
"""

import json
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
VARIABLES, CLAUSES, GIVEN, UNSEEN = 110, 480, 60, 100
BOUND, PENALTY, TOTAL = 100, 10, 5000
BOOTSTRAPS = 10000


def write_formulas(folder: Path, count: int, rng: random.Random) -> None:
    folder.mkdir()
    for number in range(count):
        lines = [f"p cnf {VARIABLES} {CLAUSES}"]
        for _ in range(CLAUSES):
            literals = [rng.choice((-1, 1)) * variable for variable in rng.sample(range(1, VARIABLES + 1), 3)]
            lines.append(" ".join(map(str, literals)) + " 0")
        (folder / f"{number}.cnf").write_text("\n".join(lines) + "\n")


def output(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def tune(folder: Path, tuner: str, seed: int) -> list[str]:
    """Return the arguments that a tuner chooses."""
    keys = dict(maxTime=TOTAL, boundMax=BOUND, boundPar=PENALTY, capping=int(tuner != "uncapped"), seed=seed)
    lines = [f"{key} = {value}" for key, value in keys.items()]
    lines += ['configurationsFile = "default.txt"', 'trainInstancesDir = "given"']
    (folder / "scenario.txt").write_text("\n".join(lines) + "\n")
    if tuner == "irace":
        said = output(folder, "Rscript", "-e", "irace::irace.cmdline(c('--scenario', 'scenario.txt'))")
        return said.split("# Best configurations as commandlines")[1].splitlines()[1].split()[1:]
    name = f"{tuner}-{seed}"
    output(folder, "rcptune", "tune", "--scenario=scenario.txt", f"--study={name}", f"--out={name}.json")
    return list(json.loads((folder / f"{name}.json").read_text())["classes"][0]["args"])


def penalised_mean(folder: Path, arguments: list[str]) -> float:
    times = [
        float(output(folder, "./target-runner", "1", "1", "1", str(path), str(BOUND), *arguments).split()[0])
        for path in sorted((folder / "unseen").iterdir())
    ]
    return statistics.mean(PENALTY * BOUND if time >= BOUND else time for time in times)


def with_interval(values: list[float]) -> str:
    rng = random.Random(1)
    means = sorted(statistics.mean(rng.choices(values, k=len(values))) for _ in range(BOOTSTRAPS))
    return f"{statistics.mean(values):.2f} ({means[BOOTSTRAPS // 40]:.2f} to {means[-BOOTSTRAPS // 40]:.2f})"


def main() -> None:
    seeds = range(1, 1 + int(sys.argv[1] if len(sys.argv) > 1 else 10))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(HERE, Path(scratch) / "capping"))
        write_formulas(folder / "given", GIVEN, random.Random(1))
        write_formulas(folder / "unseen", UNSEEN, random.Random(2))
        print(f"default: {penalised_mean(folder, []):.2f}", flush=True)
        means: dict[str, list[float]] = {}
        for tuner in "capped", "uncapped", "irace":
            means[tuner] = [penalised_mean(folder, tune(folder, tuner, seed)) for seed in seeds]
            behind = [own - capped for own, capped in zip(means[tuner], means["capped"])]
            print(f"{tuner}: {with_interval(means[tuner])}, behind capped by {with_interval(behind)}", flush=True)


if __name__ == "__main__":
    main()
