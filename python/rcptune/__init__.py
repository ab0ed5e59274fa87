"""Schedule resource-constrained projects, and learn how best to.

    import rcptune
    rcptune.solve("j301_1.sm", budget=5000).makespan

Each function gives the results of the command of its name. Further keyword arguments
become that command's flags: max_classes=4 is --max-classes 4.
"""

from ._commands import (
    Solution, Tuned, ablation, check, compare, features, instances, lookup, results, solve, solve_all, trials, tune,
)
from ._function import TunedFunction, tune_function
from ._optuna import to_optuna
from ._parameters import Choice, Integer, Ordinal, Real
from ._pipe import Error, Progress
from ._projects import Project
from ._study import Run, Study

__all__ = [
    "Choice", "Error", "Integer", "Ordinal", "Progress", "Project", "Real", "Run", "Solution", "Study", "Tuned",
    "TunedFunction", "ablation", "check", "compare", "features", "instances", "lookup", "results", "solve", "solve_all",
    "to_optuna", "trials", "tune", "tune_function",
]
