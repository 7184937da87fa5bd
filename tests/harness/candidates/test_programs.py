"""What a program reads, and several candidates in one campaign."""

import json
import shlex
import sys
from pathlib import Path

import pytest

from slotfit import Instance, SlotfitError, crosscheck
from slotfit.files.json_text import dump_json

# It knows neither "all" nor "every", and keeps what it read.
FIRST_FIT = """
import json, sys
text = sys.stdin.read()
open("read.json", "w").write(text)
data = json.loads(text)
jobs = data["jobs"] if isinstance(data["jobs"], dict) else dict(enumerate(data["jobs"], 1))
machine = "1" if isinstance(data["machines"], int) else data["machines"][0]
now, rows = 0, []
for job, length in jobs.items():
    for start, end in sorted((r["start"], r["end"]) for r in data["reservations"] if r["machine"] == machine):
        now = end if start < now + length and now < end else now
    rows.append({"job": str(job), "machine": machine, "start": now})
    now += length
print(json.dumps({"schedule": rows}))
"""
PROGRAM = [sys.executable, "-S", "-c", FIRST_FIT]
RESTS = [{"machine": "all", "start": 5, "end": 7, "every": 7}, {"machine": 3, "start": 1, "end": 2}]
REPEATING = Instance(3, [4, 3, 5, 2, 4, 1], RESTS)
HONEST, OVERLAPPING = "tests.harness.faults:honest", "tests.harness.faults:all_at_once"


def test_a_program_gets_the_instance_as_written_and_its_failure_shrinks_with_the_repeat():
    Path("read.json").touch()
    assert crosscheck(Instance(3, [1], RESTS), methods="hybrid", candidate_command=PROGRAM).verdict == "pass"
    assert Path("read.json").read_text() == dump_json(Instance(3, [1], RESTS).to_dict())
    (failure,) = crosscheck(REPEATING, methods="hybrid", candidate_command=PROGRAM).failures
    small = failure.instance.to_dict()
    (repeat,) = small["reservations"]
    assert (len(failure.instance.machines), len(small["jobs"])) == (1, 1)
    assert repeat["every"] < RESTS[0]["every"]


def test_with_plain_input_it_gets_what_a_function_gets(cli, write_json):
    hours = [{"machine": 2, "start": 6, "end": 8, "every": 9}]
    instance = Instance(2, [4, 3], RESTS[:1], working_hours=hours)
    options = ["--methods", "hybrid,cpsat", "--candidate-command", shlex.join(PROGRAM), "--plain-input"]
    assert cli("crosscheck", write_json(instance.to_dict()), *options, "--strict").status == 0
    read = json.loads(Path("read.json").read_text())
    assert set(read) == {"format_version", "machines", "jobs", "reservations"}
    assert read["reservations"] == [
        {"machine": one.machine, "start": one.start, "end": one.end} for one in instance.reservations
    ]


def test_a_job_after_all_that_was_written_out_is_explained():
    report = crosscheck(
        Instance(9, [5] * 9, RESTS),
        methods="lpt",
        candidate=lambda given: [
            (job, "1", given.reservations[-1].end + 5 * number) for number, job in enumerate(given.jobs)
        ],
    )
    assert "no job may follow it" in next(report.records()).faults[0].message


def test_each_candidate_has_its_row_and_a_failure_names_only_its_own(cli, write_json):
    path = write_json({"machines": 2, "jobs": [3, 3, 2, 2, 2]})
    options = ["--candidate", HONEST, "--candidate", OVERLAPPING, "--candidate-command", shlex.join(PROGRAM)]
    report = cli("crosscheck", path, "--methods", "hybrid,dp", *options, "--format", "json").json()
    rows = report["methods"][2:]
    assert [row["label"] for row in rows[:2]] == [f"candidate({HONEST})", f"candidate({OVERLAPPING})"]
    assert [(row["failed"], row["worst_ratio"] and round(row["worst_ratio"] * 6)) for row in rows] == [
        (0, 7),
        (1, None),
        (0, 12),
    ]
    (failure,) = report["failures"]
    assert (failure["jobs"], HONEST in failure["command"]) == (2, False)
    assert cli(*shlex.split(failure["command"])[1:]).status == 1


def test_a_journal_and_a_baseline_know_their_candidates():
    options = {"methods": "dp", "candidate": [HONEST], "candidate_command": [PROGRAM, PROGRAM]}
    instance = Instance(1, [2, 1])
    assert crosscheck(instance, journal="log", save_baseline="base.json", **options)
    assert crosscheck(instance, journal="log", resume=True, baseline="base.json", **options)
    for change in ({"candidate_command": PROGRAM}, {"plain_input": True}, {"claim": "m"}):
        with pytest.raises(SlotfitError, match="same options"):
            crosscheck(instance, journal="log", resume=True, **options | change)
    fewer = crosscheck(instance, baseline="base.json", **options | {"candidate": None})
    assert [HONEST in finding.message for finding in fewer.findings] == [True]
