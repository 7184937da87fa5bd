"""The hybrid leaves HiGHS as it found it. Each case has a process of its own, as HiGHS's state is global."""

import subprocess
import sys

import pytest

PRELUDE = """
import multiprocessing
import highspy
import numpy as np
from slotfit import Instance, solve
from slotfit_formulations.pattern_lp import Master

def own_milp(threads):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    highs.setOptionValue("threads", threads)
    x, y = highs.addIntegral(), highs.addIntegral()
    highs.addConstr(3 * x + 5 * y >= 11)
    highs.minimize(4 * x + 7 * y)
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

def use_slotfit(_=None):
    master = Master(1, lambda: False)
    master.add_columns(np.ones(1), np.array([[2]]))
    master.restrict(np.array([5.0]), np.ones(1, bool))
    assert master.solve().values.tolist() == [2.5]
    result = solve(Instance(3, [13, 12, 11, 11, 11, 9, 9, 5], [(1, 9, 14)]))
    assert result._solution.proof.kind == "weights"
    return result.status
"""


def run(script):
    subprocess.run([sys.executable, "-c", PRELUDE + script], check=True, timeout=120)


def test_the_caller_may_then_ask_for_any_number_of_threads():
    run("""
for threads in (1, 3):
    use_slotfit()
    assert own_milp(threads)
    highspy.Highs.resetGlobalScheduler(True)
""")


def test_the_callers_own_pool_stays():
    run("""
assert own_milp(3)
use_slotfit()
assert not own_milp(2)
assert own_milp(3)
""")


@pytest.mark.skipif(sys.platform != "linux", reason="forking is safe only on Linux")
@pytest.mark.parametrize(
    ("before", "in_child"),
    [("use_slotfit()", "assert all(pool.map(own_milp, [0, 0]))"), ("assert own_milp(3)", "")],
)
def test_a_forked_pool_solves(before, in_child):
    run(f"""
{before}
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map(use_slotfit, range(2)) == ["optimal"] * 2
    {in_child}
""")
