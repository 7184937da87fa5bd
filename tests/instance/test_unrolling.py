import random

import pytest

from slotfit import Instance, solve, verify
from slotfit.base.errors import InputError, NotApplicableError
from slotfit.methods.registry import applicable_methods
from tests.exhaustive import optimum

FAR = 400


def random_case(seed):
    """An instance with endless repeats, and the same with them written out far past any good schedule."""
    rng = random.Random(seed)
    count = rng.randint(1, 3)
    rules = []
    for _ in range(rng.randint(1, 2)):
        start, machine = rng.choice([0, rng.randint(0, 25)]), rng.choice(["all", rng.randint(1, count)])
        rules.append(
            {
                "machine": machine,
                "start": start,
                "end": start + rng.randint(1, 4),
                "every": rng.choice([6, 8, 12]),
            }
        )
    written_out = [
        {"machine": machine, "start": rule["start"] + shift, "end": rule["end"] + shift}
        for rule in rules
        for machine in (range(1, count + 1) if rule["machine"] == "all" else [rule["machine"]])
        for shift in range(0, FAR, rule["every"])
    ]
    data = {"machines": count, "jobs": [rng.randint(1, 9) for _ in range(rng.randint(1, 5))]}
    return data | {"reservations": rules}, data | {"reservations": written_out}


def test_endless_repeats_keep_the_optimum_and_every_quick_method_valid():
    solved = refused = 0
    for seed in range(150):
        endless, written_out = random_case(seed)
        best = optimum(written_out)
        if best > FAR - 20:
            with pytest.raises(InputError, match=r"longest window|do not all fit"):
                solve(Instance.from_dict(endless))
            refused += 1
            continue
        instance = Instance.from_dict(endless)
        for method in applicable_methods(instance._discrete.problem):
            if method.name in ("cpsat", "milp") and seed % 30:
                continue
            try:
                result = solve(instance, method.name, epsilon=5, threads=1)
            except NotApplicableError:
                assert method.name == "lpt"
                continue
            assert verify(Instance.from_dict(written_out), result.schedule), (seed, method.name)
            assert result.lower_bound <= best <= result.makespan <= (result.guarantee or FAR) * best
            assert result.makespan == best or not method.exact
        solved += 1
    assert min(solved, refused) > 15


def test_a_schedule_is_judged_however_late_it_runs():
    instance = Instance(1, [3], [{"machine": 1, "start": 5, "end": 7, "every": 10}])
    for base in (0, 10, 20, 10**15):
        verdicts = [verify(instance, [(1, 1, base + start)]).valid for start in range(10)]
        assert verdicts == [start <= 2 or start >= 7 for start in range(10)]


def test_a_late_night_keeps_its_local_hour():
    nights = {"machine": "all", "start": "22:00", "end": "06:00", "every": "day"}
    instance = Instance(1, ["1h"], [nights], start="2026-01-05T08:00", timezone="Europe/Berlin")
    assert verify(instance, [(1, 1, "2031-07-01T21:00")])
    assert verify(instance, [(1, 1, "2031-07-01T06:00")])
    assert "2031-07-01 22:00" in str(verify(instance, [(1, 1, "2031-07-01T21:01")]))


def test_a_job_that_fits_no_window_is_named_with_the_longest():
    nights = {"machine": "all", "start": "17:00", "end": "08:00", "every": "day"}
    with pytest.raises(InputError, match=r"job 'long': it takes 10 h and fits no window ever.* is 9 h"):
        Instance(
            2, {"short": "1h", "long": "10h"}, [nights], start="2026-03-02T08:00", timezone="Europe/Berlin"
        )


def test_a_job_may_wait_for_the_night_that_the_clocks_lengthen():
    days = {"machine": "all", "start": "06:00", "end": "22:00", "every": "day"}
    instance = Instance(1, ["9h"], [days], start="2026-06-01T08:00", timezone="Europe/Berlin")
    assert solve(instance, "lpt").schedule[0].start_at.isoformat() == "2026-10-24T22:00:00+02:00"


def test_long_jobs_that_only_a_good_packing_fits_before_the_repeats():
    instance = Instance(2, [6, 6, 4, 4, 4], [{"machine": "all", "start": 12, "end": 15, "every": 5}])
    assert solve(instance).makespan == 12
    with pytest.raises(NotApplicableError, match="use hybrid"):
        solve(instance, "lpt")
