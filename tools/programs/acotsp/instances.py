"""Writes the folders given and unseen beside this file, with cities spread evenly over a square."""

import random
from pathlib import Path

HERE = Path(__file__).resolve().parent
GIVEN, UNSEEN = 60, 100
CITIES, SIDE = 200, 10**6


def instance(number: int) -> str:
    """Return the instance in TSPLIB's format."""
    rng = random.Random(number)
    lines = [f"NAME : u{number}", "TYPE : TSP", f"DIMENSION : {CITIES}", "EDGE_WEIGHT_TYPE : EUC_2D"]
    lines.append("NODE_COORD_SECTION")
    lines += [f"{city + 1} {rng.randrange(SIDE)} {rng.randrange(SIDE)}" for city in range(CITIES)]
    return "\n".join(lines) + "\nEOF\n"


def main() -> None:
    for number in range(GIVEN + UNSEEN):
        folder = HERE / ("given" if number < GIVEN else "unseen")
        folder.mkdir(exist_ok=True)
        (folder / f"{number:03}.tsp").write_text(instance(number))


if __name__ == "__main__":
    main()
