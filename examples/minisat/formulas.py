"""Writes hard formulas into the folder formulas: one pigeon too many, each of which fits only some holes."""

import itertools
import random
from pathlib import Path

COUNT, HOLES, FITTING = 100, 11, 5

Path("formulas").mkdir(exist_ok=True)
for number in range(COUNT):
    rng = random.Random(number)
    places = [(pigeon, hole) for pigeon in range(HOLES + 1) for hole in rng.sample(range(HOLES), FITTING)]
    variables = dict(enumerate(places, 1))
    clauses = [[v for v, place in variables.items() if place[0] == pigeon] for pigeon in range(HOLES + 1)]
    clauses += [[-v, -w] for v, w in itertools.combinations(variables, 2) if variables[v][1] == variables[w][1]]
    lines = [f"p cnf {len(variables)} {len(clauses)}", *(" ".join(map(str, [*clause, 0])) for clause in clauses)]
    Path(f"formulas/{number}.cnf").write_text("\n".join(lines) + "\n")
