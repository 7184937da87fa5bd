"""The methods cpsat and milp, and the habits of their engines that they must survive."""

import multiprocessing
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import requires

import pytest

from slotfit import Instance, solve
from slotfit.base.errors import InputError, NotApplicableError
from slotfit.exact import cpsat, mssp
from slotfit.methods.registry import METHODS
from slotfit.model.problem import Problem
from slotfit.model.run import Budget, Run, Stop
from tests.exhaustive import optimum, random_instance

both = pytest.mark.parametrize("method", ["cpsat", "milp"])
NEEDS_AN_ENGINE = Instance(2, [3, 3, 2, 2, 2])
HARD_JOBS = random.Random(0).sample(range(30_000, 90_000), 53)  # on 12 machines


def python(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@both
def test_two_threads_agree_with_exhaustive_search(method):
    for seed in range(1000, 1025):
        data = random_instance(seed, longest=60)
        result = solve(Instance.from_dict(data), method, threads=2, seed=2**40 + seed)
        assert (result.status, result.makespan, result.guarantee) == ("optimal", optimum(data), 1)


@both
def test_an_engine_in_its_own_process_gives_the_same_answer(method, monkeypatch):
    in_thread = solve(NEEDS_AN_ENGINE, method, threads=1)
    monkeypatch.setattr(cpsat, "_PROMPT_VARIABLES", 0)
    monkeypatch.setattr(mssp, "_PROMPT_VARIABLES", 0)
    assert solve(NEEDS_AN_ENGINE, method, threads=1).schedule == in_thread.schedule
    assert in_thread.makespan == 6


@both
@pytest.mark.parametrize("prompt", [10**9, 0], ids=["thread", "process"])
def test_the_deadline_holds_while_the_engine_is_busy(method, prompt, monkeypatch):
    monkeypatch.setattr(cpsat, "_PROMPT_VARIABLES", prompt)
    monkeypatch.setattr(mssp, "_PROMPT_VARIABLES", prompt)
    result = solve(Instance(12, HARD_JOBS), method, time_limit=0.3, threads=1)
    assert (result.status, result.guarantee) == ("stopped", None)


@both
def test_ctrl_c_ends_a_busy_engine(method):
    problem = Problem.build(12, HARD_JOBS)
    run = Run(problem, budget=Budget())
    threading.Timer(0.5, setattr, (run.budget, "interrupted", True)).start()
    with pytest.raises(Stop):
        METHODS[method].load()(problem, run)
    assert run.schedule is not None


@both
def test_too_large_a_model_is_refused_before_lpt_runs(method):
    problem = Problem.build(1000, random.Random(0).choices(range(1, 3601), k=200_000))
    run = Run(problem)
    with pytest.raises(NotApplicableError, match=r"3,600 lengths.* variables.*use method hybrid"):
        METHODS[method].load()(problem, run)
    assert run.schedule is None


def test_cpsat_is_exact_past_the_reach_of_floats_and_of_64_bits():
    for seed in range(15):
        data = random_instance(seed, jobs=6, longest=2**70)
        result = solve(Instance.from_dict(data), "cpsat", threads=1)
        assert (result.status, result.makespan) == ("optimal", optimum(data))


def test_milp_takes_no_bound_from_the_engine_on_large_numbers():
    jobs = [10**9 + 1, 10**9 + 2, 10**9 + 4]
    result = solve(Instance(2, jobs), "milp")
    assert (result.status, result.guarantee) == ("approximate", None)
    assert (result.lower_bound, result.makespan) == (-(-sum(jobs) // 2), jobs[0] + jobs[1])


def test_milp_still_improves_on_lpt_on_large_numbers():
    jobs = [3 * 10**9 + 1, 3 * 10**9 + 7, 2 * 10**9, 2 * 10**9 + 3, 2 * 10**9 + 9]
    assert solve(Instance(2, jobs), "milp").makespan == sum(jobs[2:])


def test_milp_lets_arithmetic_settle_large_numbers():
    result = solve(Instance(2, [10**12 + 1, 7, 5]), "milp")
    assert (result.status, result.makespan, result.guarantee) == ("optimal", 10**12 + 1, 1)


def test_milp_records_the_horizons_that_it_tries():
    steps = solve(Instance(2, [5, 5, 5]), "milp").steps
    assert [(step.horizon, step.bins, step.accepted) for step in steps] == [
        (8, (8, 8), False),
        (9, (9, 9), False),
    ]


def test_milp_refuses_an_unknown_back_end_even_if_it_would_not_need_it():
    with pytest.raises(InputError, match="backend: 'nothing' is unknown"):
        solve(Instance(1, [1]), "milp", backend="nothing")


def test_milp_runs_after_highs_was_used_with_another_number_of_threads(monkeypatch):
    import highspy

    monkeypatch.setattr("slotfit_formulations.backends._TINY_MODEL", 0)

    def use_highs_directly():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.addVar(0, 1)
        assert highs.run() == highspy.HighsStatus.kOk

    for threads in (1, 2, 3):
        use_highs_directly()
        assert solve(NEEDS_AN_ENGINE, "milp", threads=threads).makespan == 6


@both
def test_several_threads_can_solve_at_once(method):
    cases = [random_instance(seed) for seed in range(2000, 2020)]
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda data: solve(Instance.from_dict(data), method, threads=1), cases))
    assert [result.lower_bound for result in results] == list(map(optimum, cases))


def test_a_daemonic_worker_can_isolate_an_engine():
    code = (
        "import slotfit, slotfit.exact.cpsat as cpsat; cpsat._PROMPT_VARIABLES = 0\n"
        "assert slotfit.solve(slotfit.Instance(2, [3, 3, 2, 2, 2]), 'cpsat').makespan == 6"
    )
    worker = multiprocessing.get_context("spawn").Process(target=exec, args=(code, {}), daemon=True)
    worker.start()
    worker.join(120)
    assert worker.exitcode == 0


@pytest.mark.parametrize("order", [("cpsat", "milp"), ("milp", "cpsat")])
def test_both_engines_load_late_in_either_order_without_a_warning_and_leave_ctrl_c_working(order):
    code = f"""
import signal, sys, warnings
from slotfit import Instance, solve
warnings.filterwarnings("error", module="slotfit|pulp")
print([solve(Instance(2, [4, 4]), method).status for method in {order}] == ["optimal"] * 2)
print(not {{"ortools", "pulp", "highspy", "numpy"}} & set(sys.modules))
print([solve(Instance(2, [3, 3, 2, 2, 2]), method).makespan for method in {order}] == [6, 6])
try:
    signal.raise_signal(signal.SIGINT)
except KeyboardInterrupt:
    print(True)
"""
    assert python(code) == ["True"] * 4


def test_the_highspy_releases_that_clash_with_or_tools_are_excluded():
    (wanted,) = (line.removeprefix("highspy") for line in requires("slotfit") if line.startswith("highspy"))
    assert {"!=1.15.0", "!=1.15.1"} <= set(wanted.replace(" ", "").split(","))
