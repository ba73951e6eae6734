"""A user's kernel computes with the constants and helpers of the moment, as Python would."""

import pickle
import sys
import types

import numba
import numpy as np
import pytest

from mesa_predprey.core.kernels import fresh
from mesa_predprey.core.kernels.reads import Reads
from mesa_predprey.toolkit import kernel

pytestmark = pytest.mark.slow

READ = "\n@kernel\ndef read():\n    return "
CHANGES = {  # the first cell, after which `read()` is 1, and a later one, after which it is 2
    "a number": ("RATE = 1" + READ + "RATE", "RATE = 2"),
    "its type": ("RATE = 1" + READ + "1 + isinstance(RATE, float)", "RATE = 1.0"),
    "a tuple": ("RATES = (0, 1)" + READ + "RATES[1]", "RATES = (0, 2)"),
    "another array": ("A = np.ones(3)" + READ + "A[1]", "A = A * 2"),
    "an edited array": ("A = np.ones((2, 3)).T" + READ + "A[2, 1]", "A[2, 1] = 2"),
    "an edited large array": ("A = np.ones(125_001)" + READ + "A[-1]", "A[-1] = 2"),
    "an edited view": ("A = np.ones(9)[::2]" + READ + "A[1]", "A[1] = 2"),
    "a large array that only looks alike": (
        "A = np.ones(125_001)" + READ + "A[0]",
        "A = A.copy(); read(); A[0] = 2",
    ),
    "an array in a tuple": ("T = (np.ones(2),)" + READ + "T[0][1]", "T[0][1] = 2"),
    "a module's attribute": ("config.RATE = 1" + READ + "config.RATE", "config.RATE = 2"),
    "a comprehension": ("RATE = 1" + READ + "[RATE for _ in range(2)][0]", "RATE = 2"),
    "a closure": (
        "def make():\n    rate = 1\n    def change():\n        nonlocal rate\n        rate = 2\n"
        "    return kernel(lambda: rate), change\nread, change = make()",
        "change()",
    ),
    "a helper": ("h = kernel(lambda: 1)" + READ + "h()", "h = kernel(lambda: 2)"),
    "a helper's constant": ("R = 1; h = kernel(lambda: R); h()" + READ + "h()", "R = 2"),
    "the constant of Numba's own helpers": (
        "R = 0; g = numba.njit(lambda: R); h = numba.njit(lambda: g()); h(); R = 1" + READ + "h()",
        "R = 2",
    ),
    "a helper that is an argument": (
        "R = 1; h = kernel(lambda: R); apply = kernel(lambda f: f()); read = lambda: apply(h)",
        "R = 2",
    ),
    "a kernel that calls itself": (
        "R = 1\n@kernel\ndef down(n):\n    if n == 0:\n        return R\n    return down(n - 1)\n"
        "read = lambda: down(3)",
        "R = 2",
    ),
}


def notebook(cell):
    config = types.ModuleType("config")
    names = {"__name__": "__main__", "kernel": kernel, "np": np, "numba": numba, "config": config}
    exec(cell, names)
    return names


@pytest.mark.parametrize("change", CHANGES)
def test_a_kernel_follows(change):
    first, later = CHANGES[change]
    names = notebook(first)
    assert names["read"]() == 1
    exec(later, names)
    assert names["read"]() == 2


def test_equal_values_cost_no_compilation():
    cell = "RATE = float('1.5'); A = np.ones(3); h = kernel(lambda: 1)"
    names = notebook(cell + READ + "RATE * A[0] * h()")
    names["read"]()
    [code] = names["read"].overloads.values()
    exec(cell, names)
    assert names["read"]() == 1.5
    assert next(iter(names["read"].overloads.values())) is code
    names["A"][0] = 2
    assert names["read"]() == 3


def test_a_value_that_keeps_changing_draws_advice(monkeypatch):
    monkeypatch.setattr(fresh, "_MANY_COMPILATIONS", 1)
    names = notebook("RATE = 1" + READ + "RATE")
    names["read"]()
    names["RATE"] = 2
    with pytest.warns(UserWarning, match="read is compiled again and again.*as an argument"):
        assert names["read"]() == 2


def test_a_kernel_is_pickled_with_its_present_constants(monkeypatch):
    monkeypatch.setitem(sys.modules, "__main__", types.ModuleType("__main__"))
    names = notebook("RATE = 1" + READ + "RATE")
    assert pickle.loads(pickle.dumps(names["read"]))() == 1
    names["RATE"] = 2
    assert pickle.loads(pickle.dumps(names["read"]))() == 2


def test_reading_ends_at_cycles_and_at_names_that_are_missing():
    names = notebook("L = []; L.append(L)\ndef f():\n    return f, L, later, config.absent")
    reads = Reads(names["f"])
    assert not reads.have_changed()
    names["later"] = 1
    assert reads.have_changed()
    assert Reads(names["f"]).digest != reads.digest
