"""Tests how tune_function takes and gives values. It needs pandas and Optuna; scripts/check-python runs it."""

import math
import os
import runpy
import subprocess
import sys
import tempfile
import unittest

import numpy as np
import pandas as pd

import rcptune
from rcptune import Choice, Integer, Real

DIGIT = {"x": Integer(0, 9)}


def by_x(params, instance, seed):
    return 1 + params["x"]


class Values(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        os.chdir(folder.name)

    def test_numpys_numbers_name_instances_as_plain_ones_do(self):
        tuned = rcptune.tune_function(by_x, DIGIT, np.arange(10, 30), np.int64(30), test=np.array([10, 11]))
        held_out = {each["instance"] for each in rcptune.instances(tuned) if each["role"] == "test"}
        self.assertEqual(held_out, {"10", "11"})

    def test_arrays_and_frames_serve_as_choices_and_features(self):
        tuned = rcptune.tune_function(by_x, {"x": Choice(np.array([1, 2, 4]))}, [0.5, 1.5], 20, default={"x": 2},
                                      features=pd.DataFrame({"a": [1, np.nan]}, index=[0.5, 1.5]))
        self.assertEqual(tuned.params({"a": math.nan}), {"x": 1})

    def test_text_is_no_list(self):
        self.assertRaisesRegex(rcptune.Error, "text", rcptune.tune_function, by_x, DIGIT, "folder")
        with self.assertRaisesRegex(rcptune.Error, "text"):
            rcptune.tune_function(by_x, {"x": Choice("abc")}, [1])

    def test_reals_keep_their_precision(self):
        def f(params, instance, seed):
            return 1 + abs(math.log((params["rate"] + 1e-9) / 1.45e-4))

        for real in Real(1e-4, 1e-1, log=True), Real(0, 1e-3):
            tuned = rcptune.tune_function(f, {"rate": real}, [1, 2], runs=100, deterministic=True)
            self.assertAlmostEqual(tuned.params()["rate"], 1.45e-4, delta=1.5e-5)

    def test_an_integer_that_no_float_holds_is_refused(self):
        with self.assertRaises(rcptune.Error):
            rcptune.tune_function(by_x, {"x": Integer(1, 2**63 - 1)}, [1], runs=5)

    def test_choices_keep_their_types_in_exports_and_in_optuna(self):
        def f(params, instance, seed):
            return 1 + params["flag"] + (params["depth"] is None)

        space = {"flag": Choice([True, False]), "depth": Choice([2, None])}
        rcptune.tune_function(f, space, [1, 2], runs=40, study="s")
        tuned = rcptune.tune_function(f, space, [1, 2], runs=20, study="s", db="other.db", out="other.json")
        command = "policy export --policy other.json --to python --out exported.py"
        subprocess.run([sys.executable, "-m", "rcptune", *command.split()], check=True, capture_output=True)
        self.assertEqual(repr(runpy.run_path("exported.py")["lookup"]({})["params"]), "{'depth': 2, 'flag': False}")
        for _ in range(2):
            study = rcptune.to_optuna(tuned, storage="sqlite:///optuna.db")
            self.assertEqual(study.best_params, {"flag": False, "depth": 2})
            self.assertEqual(len(study.trials), tuned.trials)

    def test_failed_trials_sort_last_in_a_frame(self):
        tuned = rcptune.tune_function(lambda params, *_: 1 / (params["x"] < 7), DIGIT, range(4), runs=60)
        states = pd.DataFrame(rcptune.trials(tuned)).sort_values("value")["state"]
        self.assertEqual((states.iloc[0], states.iloc[-1]), ("complete", "failed"))


if __name__ == "__main__":
    unittest.main()
