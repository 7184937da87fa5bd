import shlex
import sys
from fractions import Fraction
from pathlib import Path

import numpy
import pytest

from slotfit import Instance, Reservation, SlotfitError, crosscheck
from slotfit.harness.candidates.candidate import Candidate
from slotfit.harness.candidates.running import close_candidates, run_candidate
from slotfit.harness.counterexamples import failures
from tests.harness import faults

LPT_MISSES = {"machines": 2, "jobs": [3, 3, 2, 2, 2]}

PROGRAM = """
import json, sys, time
jobs = json.load(sys.stdin)["jobs"]
mood = next(iter(jobs))
if mood == "crash":
    sys.exit("no licence")
if mood == "hang":
    time.sleep(60)
while mood == "flood":
    print("y" * 9999)
rows = [{"job": job, "machine": "1", "start": 0 if mood == "overlap" else n} for n, job in enumerate(jobs)]
print({"rubbish": "<html>", "silent": "", "shape": "[1, 2]"}.get(mood, json.dumps({"schedule": rows})))
"""


@pytest.fixture
def unshrunk(monkeypatch):
    monkeypatch.setattr(failures, "SECONDS_IN_ALL", 0)


def checks(report):
    return [" ".join(finding.check for finding in record.findings) for record in report.records()]


def test_a_claim_is_held_exactly():
    reports = [
        crosscheck(LPT_MISSES, methods="dp", candidate="tests.harness.faults:honest", claim=claim)
        for claim in ("7/6", "1.1666")
    ]
    assert [report.verdict for report in reports] == ["pass", "fail"]
    assert reports[0].methods["candidate"].worst_ratio == Fraction(7, 6)


def test_a_closure_can_be_a_candidate():
    machine = "1"
    report = crosscheck(Instance(1, [4]), methods="dp", candidate=lambda instance: [("1", machine, 0, 4)])
    assert (report.verdict, report.methods["candidate"].optimal) == ("pass", 1)


def test_rows_may_come_from_a_generator_in_any_field_order(capfd):
    assert crosscheck(LPT_MISSES, methods="dp", candidate=faults.chatty_generator).verdict == "pass"
    assert capfd.readouterr().out == ""


@pytest.mark.usefixtures("unshrunk")
def test_a_candidate_is_held_to_what_it_says_and_to_its_own_times():
    assert checks(crosscheck(LPT_MISSES, methods="dp", candidate=faults.says_optimal)) == ["bound"]
    late = crosscheck(Instance(1, [4]), methods="dp", candidate=faults.half_a_tick_late, claim=1)
    assert (checks(late), late.methods["candidate"].worst_ratio) == (["guarantee"], Fraction(9, 8))


@pytest.mark.usefixtures("unshrunk")
def test_a_function_that_goes_wrong_fails_its_instance_and_the_run_goes_on():
    moods = {"raise": "crash", "exit": "crash", "die": "crash", "endless": "schedule"}
    moods |= {"none": "output", "rubbish": "output", "lambda": "output", "fine": ""}
    instances = [Instance(1, {mood: 1}) for mood in moods]
    report = crosscheck(instances, methods="lpt", candidate=faults.moody, workers=0)
    assert checks(report) == list(moods.values())
    assert "RuntimeError: out of ideas (faults.py, line" in str(report)


@pytest.mark.usefixtures("unshrunk")
def test_a_program_that_goes_wrong_fails_its_instance_and_the_run_goes_on():
    Path("my program.py").write_text(PROGRAM)
    moods = {"crash": "crash", "flood": "output", "rubbish": "output"}
    moods |= {"silent": "output", "shape": "output", "overlap": "schedule", "fine": ""}
    # A shell would take the rest of the line for a redirection.
    command = shlex.join([sys.executable, "-S", "my program.py"]) + " > redirected"
    instances = [Instance(1, {mood: 1, "other": 1}) for mood in moods]
    report = crosscheck(instances, methods="lpt", candidate_command=command, workers=0)
    assert checks(report) == list(moods.values())
    assert "exited with status 1: no licence" in str(report)
    assert not Path("redirected").exists()


@pytest.mark.parametrize(
    "candidate", [{"candidate": faults.moody}, {"candidate_command": [sys.executable, "-S", "-c", PROGRAM]}]
)
def test_a_candidate_that_hangs_is_killed_and_the_run_goes_on(candidate):
    instances = [Instance(1, {"hang": length}) for length in (1, 2)]
    report = crosscheck(instances, methods="lpt", time_limit=0, workers=0, **candidate)
    assert [[fault.check for fault in record.faults] for record in report.records()] == [["time-out"]] * 2


def test_a_module_is_found_in_the_working_folder_and_read_afresh():
    for start, verdict in ((0, "pass"), (10, "fail")):
        Path("mine.py").write_text(f"def plan(instance):\n    return [('1', '1', {start})]\n")
        report = crosscheck(Instance(1, [4]), methods="lpt", candidate="mine:plan", claim=1)
        assert report.verdict == verdict


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"candidate": "nowhere:plan"}, "No module named 'nowhere'"),
        ({"candidate": "math:plan"}, "no attribute 'plan'; name"),
        ({"candidate": "nowhere.py:plan"}, "No such file"),
        ({"candidate": "math:pi"}, "not a function"),
        ({"candidate": "plan"}, "module:function"),
        ({"candidate": 5}, "cannot be called"),
        ({"candidate_command": "./no-such-program"}, "is no program"),
        ({"candidate_command": "'open"}, "check the quotes"),
        ({"candidate_command": " "}, "empty"),
        ({"candidate": ["tests.harness.faults:honest", "math:pi"]}, "not a function"),
        ({"candidate": "a:b", "plain_input": True}, "no program to read it"),
        ({"candidate": "a:b", "claim": "m/4"}, "below 1 at m = "),
        ({"candidate": "a:b", "claim": 0.5}, "below 1"),
        ({"claim": 2, "methods": None}, "no candidate"),
    ],
)
def test_a_candidate_that_cannot_start_is_bad_input(options, words):
    with pytest.raises(SlotfitError, match=words):
        crosscheck(LPT_MISSES, **{"methods": "lpt"} | options)


@pytest.mark.usefixtures("unshrunk")
def test_a_candidate_cannot_move_a_placed_reservation():
    instance = Instance(2, [4], [Reservation(None, 0, 9)])
    reply = {"placed_reservations": [{"machine": "1", "start": 0, "end": 9}], "schedule": [("1", "2", 0, 4)]}
    assert checks(crosscheck(instance, methods="lpt", candidate=lambda _: reply)) == ["schedule"]


@pytest.mark.usefixtures("unshrunk")
@pytest.mark.parametrize("status", ["OPTIMAL", "Optimal"])
def test_a_false_optimal_is_caught_as_other_tools_spell_it(status):
    reply = {"status": status, "schedule": [("1", "1", 1)]}
    assert checks(crosscheck(Instance(1, [4]), methods="lpt", candidate=lambda _: reply)) == ["bound"]


@pytest.mark.usefixtures("unshrunk")
@pytest.mark.parametrize(("bound", "found"), [(120, ""), ("2h", ""), (numpy.int64(120), ""), (121, "bound")])
def test_a_stated_bound_is_read_like_the_answers_other_times(bound, found):
    instance = Instance.from_dict({"machines": 1, "jobs": [2], "unit": "h"})
    reply = {"unit": "min", "lower_bound": bound, "schedule": [("1", "1", 60, 180)]}
    assert checks(crosscheck(instance, methods="lpt", candidate=lambda _: reply)) == [found]


@pytest.mark.parametrize(
    "candidate",
    [lambda _: {"1": ("1", "1", 0)}.values(), lambda _: {"schedule": ((job, "1", 0) for job in "1")}],
    ids=["values", "generator"],
)
def test_rows_that_cannot_be_pickled_as_they_are_still_count(candidate):
    assert crosscheck(Instance(1, [4]), methods="lpt", candidate=candidate).verdict == "pass"


@pytest.mark.parametrize("name", ["my-plan.v2.py", "random.py"])
def test_a_file_may_have_any_name(name):
    Path("mine").mkdir()
    Path("mine", name).write_text("def plan(instance):\n    return [('1', '1', 0)]\n")
    assert crosscheck(Instance(1, [4]), methods="lpt", candidate=f"mine/{name}:plan").verdict == "pass"


def test_a_misspelt_keyword_is_named():
    with pytest.raises(SlotfitError, match="'method' is unknown; did you mean 'methods'"):
        crosscheck("absent.json", method="lpt")


def test_a_worker_that_outlives_a_campaign_loads_the_new_code():
    for start in (0, 10):
        Path("mine.py").write_text(f"def plan(instance):\n    return [(1, 1, {start})]\n")
        reply, _ = run_candidate(Candidate("mine:plan", code=f"version {start}"), Instance(1, [4]), 0, 60, 60)
        assert reply == [[1, 1, start]]
    close_candidates()
