"""Writes knapsack problems with several limits into the folder knapsacks, as LP files."""

import random
from pathlib import Path

COUNT, ITEMS, LIMITS = 80, 16, 3


def total(factors: list[int]) -> str:
    return " + ".join(f"{factor} x{item}" for item, factor in enumerate(factors))


Path("knapsacks").mkdir(exist_ok=True)
for number in range(COUNT):
    rng = random.Random(number)
    weights = [[rng.randint(1, 100) for _ in range(ITEMS)] for _ in range(LIMITS)]
    profits = [sum(column) // LIMITS + rng.randint(1, 50) for column in zip(*weights)]
    lines = ["Maximize", total(profits), "Subject To", *(f"{total(row)} <= {sum(row) // 2}" for row in weights)]
    lines += ["Binary", " ".join(f"x{item}" for item in range(ITEMS)), "End"]
    Path(f"knapsacks/{number}.lp").write_text("\n".join(lines) + "\n")
