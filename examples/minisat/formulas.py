"""Writes random 3-SAT formulas, at their hardest ratio of clauses, into the folder formulas."""

import random
from pathlib import Path

COUNT, VARIABLES, CLAUSES = 150, 140, 610

Path("formulas").mkdir(exist_ok=True)
for number in range(COUNT):
    rng = random.Random(number)
    lines = [f"p cnf {VARIABLES} {CLAUSES}"]
    for _ in range(CLAUSES):
        literals = [rng.choice((-1, 1)) * variable for variable in rng.sample(range(1, VARIABLES + 1), 3)]
        lines.append(" ".join(map(str, literals)) + " 0")
    Path(f"formulas/{number}.cnf").write_text("\n".join(lines) + "\n")
