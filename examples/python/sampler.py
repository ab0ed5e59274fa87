"""A small RCPSP sampler that runs an exported `paper` or `justified` policy.

    rcptune policy export --policy justified --to python --out exported.py
    rcptune convert examples/house.csv --out house.json
    python3 examples/python/sampler.py exported.py 1000 house.json

It supports all that the tuner uses in those spaces, and prints each makespan.
"""

from __future__ import annotations

import json
import math
import random
import runpy
import sys
from functools import cache
from typing import Any, Iterator

Pass = dict[str, Any]
Schedule = dict[int, int]  # finish times, in the order of placement


class Network:
    """A project seen from one end, with the priority rules computed on that view."""

    def __init__(self, project: dict[str, Any], backward: bool) -> None:
        activities = project["activities"]
        self.capacities: list[int] = project["capacities"]
        self.duration: list[int] = [a["duration"] for a in activities]
        self.demand = [[r if a["duration"] else 0 for r in a["demands"]] for a in activities]
        self.jobs = range(len(activities))
        after = [[s - 1 for s in a["successors"]] for a in activities]
        before = [[i for i in self.jobs if j in after[i]] for j in self.jobs]
        self.after, self.before = (before, after) if backward else (after, before)

        @cache
        def head(j: int) -> int:
            return max((head(i) + self.duration[i] for i in self.before[j]), default=0)

        @cache
        def tail(j: int) -> int:
            return max((tail(s) + self.duration[s] for s in self.after[j]), default=0)

        @cache
        def followers(j: int) -> frozenset[int]:
            return frozenset(self.after[j]).union(*map(followers, self.after[j]))

        self.length = max(head(j) + self.duration[j] for j in self.jobs)
        # Every rule is turned so that less is better.
        self.cost: dict[str, list[float]] = {
            "LST": [self.length - tail(j) - self.duration[j] for j in self.jobs],
            "LFT": [self.length - tail(j) for j in self.jobs],
            "EST": [head(j) for j in self.jobs],
            "MTS": [-len(followers(j)) for j in self.jobs],
            "GRPW": [-sum(self.duration[i] for i in [j, *self.after[j]]) for j in self.jobs],
            "RED": [-self.duration[j] * sum(r / a for r, a in zip(self.demand[j], self.capacities) if r) for j in self.jobs],
            "RND": [0 for _ in self.jobs],
        }


class Builder:
    """A schedule under construction."""

    def __init__(self, net: Network) -> None:
        self.net = net
        self.finish: Schedule = {}
        self.free = [[capacity] * (sum(net.duration) + 1) for capacity in net.capacities]
        self.now = 0

    def earliest(self, j: int) -> int:
        start = t = max([self.now, *(self.finish[i] for i in self.net.before[j])])
        while t < start + self.net.duration[j]:
            if not self.fits(self.net.demand[j], t):
                start = t + 1
            t += 1
        return start

    def fits(self, demand: list[int], t: int) -> bool:
        return all(r <= row[t] for r, row in zip(demand, self.free))

    def place(self, j: int) -> None:
        start = self.earliest(j)
        self.finish[j] = start + self.net.duration[j]
        for r, row in zip(self.net.demand[j], self.free):
            for t in range(start, self.finish[j]):
                row[t] -= r

    def candidates(self, scheme: str, left: set[int]) -> list[int]:
        ready = [j for j in sorted(left) if all(i in self.finish for i in self.net.before[j])]
        while scheme == "parallel":
            fitting = [j for j in ready if all(self.finish[i] <= self.now for i in self.net.before[j]) and self.fits(self.net.demand[j], self.now)]
            if fitting:
                return fitting
            self.now = min(t for t in self.finish.values() if t > self.now)
        return ready

    def worst_case_slack(self, j: int, candidates: list[int]) -> float:
        worst = self.now
        for i in candidates:
            both = [a + b for a, b in zip(self.net.demand[i], self.net.demand[j])]
            while i != j and worst < self.now + self.net.duration[i] and not self.fits(both, worst):
                worst += 1
        return self.net.cost["LST"][j] - worst

    def draw(self, this: Pass, alpha: float, left: set[int]) -> int:
        candidates = self.candidates(this["scheme"], left)
        costs = [self.worst_case_slack(j, candidates) if this["rule"] == "WCS" else self.net.cost[this["rule"]][j] for j in candidates]
        if math.isinf(alpha) and this["rule"] != "RND":
            return candidates[costs.index(min(costs))]
        regrets = [max(costs) - cost for cost in costs]
        if this["weighting"] == "mrbrs":
            epsilon = min((r / this["delta"] for r in regrets if r > 0), default=1)
        else:
            epsilon = this["epsilon"]
        top = max(regrets) + epsilon
        return random.choices(candidates, [((r + epsilon) / top) ** alpha for r in regrets])[0]


def latest_first(schedule: Schedule) -> list[int]:
    return sorted(reversed(schedule), key=lambda j: -schedule[j])


def sample(nets: list[Network], this: Pass, alpha: float) -> tuple[int, Schedule]:
    """Run one pass; return its direction (0 is forward) and its schedule."""
    sides = {"forward": [0], "backward": [1], "bidirectional": [0, 1]}[this["direction"]]
    builders = [Builder(nets[side]) for side in sides]
    left = set(nets[0].jobs)
    for turn in nets[0].jobs:
        builder = builders[turn % len(builders)]
        j = builder.draw(this, alpha, left)
        builder.place(j)
        left.remove(j)
    if len(builders) == 2:
        builders[0].now = 0
        for j in latest_first(builders[1].finish):
            builders[0].place(j)
    return sides[0], builders[0].finish


def makespans(project: dict[str, Any], policy: dict[str, Any], budget: int) -> Iterator[int]:
    """Yield the makespan of each pass, until the budget or the critical path is reached."""
    nets = [Network(project, False), Network(project, True)]
    net = nets[0]
    features = policy["features"](net.duration, [a["demands"] for a in project["activities"]], net.capacities, net.after)
    plan = policy["lookup"](features, budget)["plan"]
    iteration, spent, best = 0, 0, math.inf
    while spent < budget and best > net.length:
        this, alpha = policy["step"](plan, iteration, spent, budget)
        side, schedule = sample(nets, this, alpha)
        bar, justified, before = best, 0, math.inf
        while True:
            makespan = max(schedule.values())
            spent, best = spent + 1, min(best, makespan)
            yield makespan
            allowed = this.get("justify", 0) + (this.get("rejustify", 0) if makespan < before else 0)
            hopeless = "tolerance" in this and makespan - bar > this["tolerance"] * bar
            if justified >= allowed or hopeless or spent == budget:
                break
            side = 1 - side
            builder = Builder(nets[side])
            for j in latest_first(schedule):
                builder.place(j)
            schedule, justified, before = builder.finish, justified + 1, makespan
        iteration += 1


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit("usage: sampler.py EXPORTED_POLICY.py BUDGET INSTANCE.json...")
    policy = runpy.run_path(sys.argv[1])
    if policy["SPACE"] == "full":
        sys.exit("this sampler has no elite pool: export a paper or justified policy")
    random.seed(1)
    for path in sys.argv[3:]:
        with open(path, encoding="utf-8") as file:
            print(path, min(makespans(json.load(file), policy, int(sys.argv[2]))))


if __name__ == "__main__":
    main()
