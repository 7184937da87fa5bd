"""A message names an option as its reader would write it."""

from contextlib import closing
from pathlib import Path

import pytest

from slotfit import Instance, SlotfitError, crosscheck
from slotfit.base.option_names import options_as_flags
from slotfit.harness.candidates.isolation import Child
from slotfit.harness.plan import Plan
from slotfit.harness.suites.cases import Case
from tests.harness import faults


@pytest.mark.parametrize(
    ("keywords", "in_python", "flags", "in_command"),
    [
        ({}, "with generate=", "", "with --generate"),
        ({"max_jobs": 3}, "max_jobs: ", "--max-jobs 3", "max-jobs: "),
        (
            {"generate": "random", "max_length": 0},
            "max_length: ",
            "--generate random --max-length 0",
            "max-length: ",
        ),
        (
            {"generate": "random", "date_order": "dmy"},
            "date_order: ",
            "--generate random --date-order dmy",
            "date-order: ",
        ),
        ({"sources": "."}, "give machines=", ".", "give --machines"),
        ({"baseline": "notes"}, "save_baseline= wrote", "--baseline notes", "--save-baseline wrote"),
        (
            {"generate": "random", "journal": "notes"},
            "resume=True",
            "--generate random --journal notes",
            "--resume",
        ),
        (
            {"generate": "random", "journal": "log", "resume": True},
            "[time_limit=5 shortcuts=False]",
            "--generate random --journal log --resume",
            "[--time-limit 5 --no-shortcuts]",
        ),
    ],
)
def test_python_gets_the_keyword_and_the_command_the_flag(cli, keywords, in_python, flags, in_command):
    Path("notes").write_text("[]")
    options = '["--time-limit","5","--no-shortcuts"]'
    Path("log").write_text(f'{{"format_version":1,"journal_of":"slotfit 0.1.0","options":{options}}}\n')
    with pytest.raises(SlotfitError) as refusal:
        crosscheck(**keywords)
    assert in_python in str(refusal.value)
    assert "--" not in str(refusal.value)
    assert in_command in cli("crosscheck", *flags.split()).refusal()


def test_a_worker_process_names_options_as_its_campaign_does():
    with options_as_flags():
        in_command = Plan.build(methods="lpt")
    messages = []
    with closing(Child()) as worker:
        for plan in (in_command, Plan.build(methods="lpt")):
            record = worker.call(60, faults.examine_with_advice, Case("", Instance(1, [1])), plan)
            messages.append(record.findings[0].message)
    assert messages == ["gave no answer: pass --time-limit 5", "gave no answer: pass time_limit=5"]
