"""What stays the same without the compiler, and on a processor with no fused multiply-add."""

import os
import pickle
import platform
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.small import SETTINGS, series, small

pytestmark = pytest.mark.slow

ANIMAL_MODELS = list(SETTINGS)[:3]


def outcomes():
    results = {}
    for name in SETTINGS:
        model = small(name)
        model.run(5)
        state = [model.fields[field] for field in model.fields]
        state += [model.positions[species] for species in getattr(model, "positions", ())]
        results[name] = series(model), np.concatenate([array.ravel() for array in state])
    return results


def outcomes_with(**environment):
    script = f"import pickle, sys, {__name__} as t; pickle.dump(t.outcomes(), sys.stdout.buffer)"
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    root = Path(__file__).parents[3]
    return pickle.loads(subprocess.check_output(command, cwd=root, env=os.environ | environment))


def test_without_the_compiler_only_the_sums_over_a_field_differ():
    here = outcomes()
    for name, (rows, state) in outcomes_with(NUMBA_DISABLE_JIT="1").items():
        np.testing.assert_array_equal(state, here[name][1])
        exact = name in ANIMAL_MODELS
        tolerance = {} if exact else {"rtol": 1e-12, "atol": 1e-12}
        pd.testing.assert_frame_equal(rows, here[name][0], check_exact=exact, **tolerance)


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="imitates an old x86")
def test_on_a_plain_processor_only_the_field_models_differ():
    here = outcomes()
    for name, (rows, state) in outcomes_with(
        NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES=""
    ).items():
        if name in ANIMAL_MODELS:
            np.testing.assert_array_equal(state, here[name][1])
            pd.testing.assert_frame_equal(rows, here[name][0], check_exact=True)
        else:
            np.testing.assert_allclose(state, here[name][1], rtol=1e-11)


AFTER_ANOTHER_KERNEL = """
import sys, numba, numpy as np
from mesa_predprey.papers.noisy_map.kernels import statistics
if sys.argv[1] == "second":
    numba.njit(error_model="numpy")(lambda x: min(max(np.sqrt(x**2), -1.0), 1.0))(1.0)
print([statistics(fields) for fields in np.random.default_rng(1).random((50, 3, 12, 8))])
"""


def test_sums_do_not_depend_on_what_was_compiled_before(tmp_path):
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", AFTER_ANOTHER_KERNEL, turn],
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / turn)},
        )
        for turn in ("first", "second")
    )
    assert first == second
