"""What every row of the method table must do."""

import json
import random
import signal
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest

from slotfit import Instance, solve, verify
from slotfit.base.errors import NotApplicableError
from slotfit.methods.registry import METHODS
from tests.exhaustive import optimum, random_instance

EDGE_CASES = list(map(json.loads, Path(__file__).with_name("edge-cases.jsonl").read_text().splitlines()))

every_method = pytest.mark.parametrize("method", METHODS)
exact_methods = pytest.mark.parametrize("method", [name for name, row in METHODS.items() if row.exact])
searching_methods = pytest.mark.parametrize(
    "method", [name for name, row in METHODS.items() if row.exact or "epsilon" in row.options]
)
edge_cases = pytest.mark.parametrize("case", EDGE_CASES, ids=lambda case: case["name"])


@cache
def seeded(seed):
    """An instance and its optimum. Every third is of the shape that the narrowest methods need."""
    shapes = [{}, {"free_machine": True}, {"machines": 2, "reservations": 1}]
    data = random_instance(seed, **shapes[seed % 3])
    return data, optimum(data)


def applies(method, data):
    return METHODS[method].obstacle(Instance.from_dict(data)._discrete.problem) is None


def cases_for(method, count):
    return [(data, best) for data, best in map(seeded, range(count)) if applies(method, data)]


def run(method, data, **options):
    return solve(Instance.from_dict(data), method, **{"threads": 1, **options})


def assert_truthful(result, best):
    assert not verify(result.instance, result.to_dict()["schedule"]).violations
    assert result.lower_bound <= best <= result.makespan
    assert (result.status == "optimal") == (result.lower_bound == result.makespan)
    if result.guarantee is not None:
        assert result.makespan <= Fraction(result.guarantee) * best


@pytest.fixture(scope="module")
def unsettled():
    """An instance that every method takes, and that neither LPT nor a simple bound comes near settling."""
    rng = random.Random(1)
    jobs = [rng.randint(10**11, 2 * 10**11) for _ in range(11)]
    reservation = {"machine": 2, "start": sum(jobs) // 4, "end": sum(jobs) // 3}
    data = {"machines": 2, "jobs": jobs, "reservations": [reservation]}
    return data, optimum(data)


@every_method
def test_agrees_with_exhaustive_search(method):
    cases = cases_for(method, 360)
    assert len(cases) >= 120
    for data, best in cases:
        result = run(method, data)
        assert_truthful(result, best)
        assert result.status == "optimal" or not METHODS[method].exact, data


@edge_cases
def test_the_default_method_solves_the_edge_cases(case):
    result = solve(Instance.from_dict(case["instance"]))
    assert (result.status, result.makespan) == ("optimal", case["upper"])


@every_method
@edge_cases
def test_no_method_is_wrong_on_an_edge_case(method, case):
    if applies(method, case["instance"]):
        assert_truthful(run(method, case["instance"]), case["upper"])
    else:
        with pytest.raises(NotApplicableError, match=f"{method} does not apply.*hybrid"):
            run(method, case["instance"])


@every_method
def test_the_order_of_jobs_machines_and_reservations_does_not_matter(method):
    rng = random.Random(0)
    for data, best in cases_for(method, 30):
        renamed = rng.sample(range(1, data["machines"] + 1), data["machines"])
        spans = [{**span, "machine": renamed[span["machine"] - 1]} for span in data["reservations"]]
        jobs = rng.sample(data["jobs"], len(data["jobs"]))
        result = run(method, {**data, "jobs": jobs, "reservations": spans[::-1]})
        assert_truthful(result, best)
        assert result.makespan == best or not METHODS[method].exact


@every_method
@pytest.mark.parametrize("factor", [7, 2**70])
def test_scaling_every_time_scales_the_optimum(method, factor):
    for data, best in cases_for(method, 12):
        spans = [{**s, "start": s["start"] * factor, "end": s["end"] * factor} for s in data["reservations"]]
        result = run(method, {**data, "jobs": [job * factor for job in data["jobs"]], "reservations": spans})
        assert_truthful(result, best * factor)
        assert result.status == "optimal" or not METHODS[method].exact


@exact_methods
def test_a_reservation_never_helps_and_one_after_the_end_never_hurts(method):
    rng, tried = random.Random(0), 0
    for data, best in cases_for(method, 45):
        for start in (rng.randint(0, best), best):
            span = {"machine": rng.randint(1, data["machines"]), "start": start, "end": start + 5}
            harder = {**data, "reservations": [*data["reservations"], span]}
            if applies(method, harder):
                makespan, tried = run(method, harder).makespan, tried + 1
                assert makespan == best if start == best else makespan >= best
    assert tried >= 10


@every_method
def test_one_thread_and_one_seed_give_one_schedule(method):
    for data, _ in cases_for(method, 20):
        assert run(method, data, seed=5).schedule == run(method, data, seed=5).schedule


@every_method
def test_a_callback_sees_the_gap_close_to_the_result(method):
    for data, best in cases_for(method, 20):
        seen = []
        result = run(method, data, callback=seen.append)
        bounds, makespans = [step.lower_bound for step in seen], [step.makespan for step in seen]
        assert bounds == sorted(bounds)
        assert makespans == sorted(makespans, reverse=True)
        assert bounds[-1] == result.lower_bound <= best <= result.makespan == makespans[-1]


@every_method
def test_no_time_still_gives_a_checked_schedule(method, unsettled):
    data, best = unsettled
    assert_truthful(run(method, data, time_limit=0), best)


@searching_methods
def test_a_deadline_stops_a_search(method, unsettled):
    data, best = unsettled
    result = run(method, data, time_limit=0, epsilon="1e-9")
    assert (result.status, result.guarantee, result.interrupted) == ("stopped", None, False)
    assert_truthful(result, best)


@searching_methods
def test_ctrl_c_stops_a_search(method, unsettled):
    data, best = unsettled
    pressed = []

    def press_once(progress):
        if not pressed:
            pressed.append(progress)
            signal.raise_signal(signal.SIGINT)

    result = run(method, data, callback=press_once, epsilon="1e-9")
    assert (result.status, result.guarantee, result.interrupted) == ("stopped", None, True)
    assert_truthful(result, best)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
