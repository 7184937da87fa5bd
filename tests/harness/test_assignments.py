"""Candidates as people write them: assignments, windows, seeds, names and claims of their own."""

import random
import shlex
import sys
from collections import defaultdict
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import inf

import numpy
import pytest

from slotfit import Instance, SlotfitError, crosscheck, generate, solve, verify
from slotfit.harness.assignments import assigned_rows, start_times
from slotfit.harness.checks.answers import checked_reply
from slotfit.testing import assert_schedule

LPT_MISSES = Instance(2, [3, 3, 2, 2, 2])
HONEST = "tests.harness.faults:honest"


def is_free(instance, machine, start, end):
    return all(
        r.machine != machine or r.end <= start or end <= r.start or r.start == r.end
        for r in instance.reservations
    )


def test_windows_and_start_times_agree_with_a_search_tick_by_tick():
    for instance in generate("touching", 40, max_length=6):
        for machine, windows in instance.windows.items():
            inside = [any(a <= t < b for a, b in windows) for t in range(99)]
            assert inside == [is_free(instance, machine, t, t + 1) for t in range(99)]
            times = [time for window in windows for time in window]
            assert (times, times[-1]) == (sorted(set(times)), inf)
            now = 0
            for length, start in zip(
                instance.job_ticks, start_times(instance.job_ticks, windows), strict=True
            ):
                assert start == next(t for t in range(now, 999) if is_free(instance, machine, t, t + length))
                now = start + length


@pytest.mark.parametrize("unit", [1, 0.5, Decimal("0.1"), Fraction(1, 3), timedelta(minutes=20)])
def test_windows_have_the_type_of_the_lengths(unit):
    (first, last) = Instance(1, [unit], [(1, 2 * unit, 4 * unit)]).windows["1"]
    assert (first, last[0], type(last[0])) == ((0 * unit, 2 * unit), 4 * unit, type(unit))
    assert last[1] - last[0] > 1000 * unit


def test_the_order_of_any_schedule_gives_one_that_is_valid_and_no_longer():
    for instance in generate("all", 220, seed=3):
        result, queues = solve(instance, "lpt"), defaultdict(list)
        in_group = {
            job: group for group, jobs in instance.to_dict().get("groups", {}).items() for job in jobs
        }
        if in_group and 0 in instance.job_ticks:
            continue  # the rows do not show the order of a group's empty jobs
        for row in sorted(result.schedule, key=lambda row: (row.start, row.end)):
            queues[row.machine].append(row.job)
        checked = verify(instance, assigned_rows(instance._discrete, queues))
        assert checked.valid, (instance.to_dict(), str(checked))
        assert checked.makespan <= result.makespan


def test_a_poor_assignment_runs_on_past_the_repeats_that_were_written_out():
    instance = Instance(9, [5] * 27, [{"machine": "all", "start": 5, "end": 7, "every": 7}])
    assert checked_reply(instance, dict.fromkeys(instance.jobs, 1), None).answer.makespan == 26 * 7 + 5


@pytest.mark.parametrize(
    "reply",
    [
        {1: 1, 2: 1, 3: 2, 4: 2, 5: 2},
        {"1": ("1", "2"), "2": {"3", "4", "5"}},
        {1: numpy.array([1, 2]), 2: range(3, 6)},
        {1: {1: 3, 2: 3}, 2: {3: 2, 4: 2, 5: 2}},
        {"status": "optimal", "schedule": {1: [1, 2], 2: [3, 4, 5]}},
    ],
)
def test_each_form_of_an_assignment(reply):
    assert_schedule(LPT_MISSES, reply, ratio=1)


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ({}, "not scheduled"),
        ({1: [1, 2], 2: [3, 4]}, "not scheduled"),
        ({1: [1, 2, 5], 2: [3, 4, 5]}, "job '5'"),
        ({1: [1, 2, 6], 2: [3, 4, 5]}, "not a job"),
        ({1: 0, 2: 0, 3: 1, 4: 1, 5: 1}, "machine that is not"),
        ({1: {1: 0, 2: 0}, 2: {3: 0, 4: 0, 5: 0}}, "not their lengths"),
        ({"error": "sorry"}, "no key 'schedule'"),
    ],
)
def test_a_wrong_assignment_fails(reply, words):
    with pytest.raises(AssertionError, match=words):
        assert_schedule(LPT_MISSES, reply)


def shuffled(instance):
    jobs = random.sample(list(set(instance.jobs)), len(instance.jobs))
    return {job: instance.machines[numpy.random.randint(len(instance.machines))] for job in jobs}


def test_a_randomised_candidate_keeps_its_own_baseline_under_the_same_seed():
    options = {"sources": generate("random", 12), "methods": "hybrid", "candidate": shuffled}
    assert crosscheck(**options, save_baseline="base.json", workers=0)
    assert crosscheck(**options, baseline="base.json", workers=2)
    assert crosscheck(**options, baseline="base.json", workers=0, seed=1).verdict == "fail"


def test_the_seed_and_the_time_limit_are_given_to_whoever_asks():
    def late(instance, seed=0, *, time_limit):
        return [(1, 1, seed + time_limit)]

    program = "import os; print([[1, 1, int(os.environ['SLOTFIT_SEED'])]])"
    candidates = {"open": late, "bound": partial(late, seed=100)}
    commands = {"program": [sys.executable, "-S", "-c", program]}
    report = crosscheck(
        Instance(1, [1]),
        methods="lpt",
        seed=3,
        time_limit=20,
        candidate=candidates,
        candidate_command=commands,
    )
    assert [report.methods[name].worst_ratio for name in ("open", "bound", "program")] == [24, 121, 4]


def test_named_candidates_have_their_own_claims(cli, write_json):
    named = (
        "--candidate",
        f"a={HONEST}",
        "--candidate",
        f"lpt={HONEST}",
        "--claim",
        "1.2",
        "--claim",
        "lpt=1.1",
    )
    report = cli(
        "crosscheck", write_json(LPT_MISSES.to_dict()), "--methods", "dp,lpt", *named, "--format", "json"
    )
    failed = {row["label"]: row["failed"] for row in report.json()["methods"]}
    assert failed == {"dp": 0, "lpt": 0, "a": 0, "candidate(lpt)": 1}
    assert cli(*shlex.split(report.json()["failures"][0]["command"])[1:]).status == 1
    with pytest.raises(SlotfitError, match="did you mean 'mine'"):
        crosscheck(LPT_MISSES, candidate={"mine": HONEST}, claim={"mien": 2})
    with pytest.raises(SlotfitError, match="two are called"):
        crosscheck(LPT_MISSES, candidate=2 * [f"a={HONEST}"])


@pytest.mark.parametrize(("claim", "verdict"), [("1 + 1/(n + 1)", "pass"), ("1 + 1/(n + 2)", "fail")])
def test_with_no_candidate_a_claim_is_for_the_methods(claim, verdict):
    assert crosscheck(LPT_MISSES, methods="dp,lpt", claim=claim).verdict == verdict


@pytest.mark.parametrize(
    ("options", "verdict"),
    [({"methods": "lpt", "resolution": 1}, "fail"), ({"methods": "greedy", "time_limit": 0}, "inconclusive")],
)
def test_a_claim_for_a_method_is_never_dropped(options, verdict):
    graham = Instance(2, [30, 30, 20, 20, 20])
    suite = {"instance": graham.to_dict(), "optimum": 60}
    assert crosscheck(suite, claim=1.01, **options).verdict == verdict


def test_a_set_of_jobs_keeps_the_order_that_it_has_in_the_candidates_process():
    instance = Instance(1, range(1, 21), [(1, start, start + 1) for start in range(20, 400, 21)])
    candidates = [lambda given: {1: set(given.jobs)}, lambda given: {1: list(set(given.jobs))}]
    _, as_set, as_list = next(crosscheck(instance, methods="lpt", candidate=candidates).records()).answers
    assert as_set.schedule == as_list.schedule is not None
