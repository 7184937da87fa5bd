import os
from inspect import signature
from pathlib import Path

import pytest

from slotfit import SlotfitError, crosscheck
from slotfit.harness.execution import journal, pool
from slotfit.harness.execution.journal_settings import (
    command_options,
    read_settings,
    same_settings,
    settings_of,
)
from slotfit.harness.plan import Plan

CAMPAIGN = {"methods": "hybrid,lpt", "resume": True, "workers": 0}

# What the release stored for each of its settings.
STORED = [
    ({}, []),
    ({"methods": "lpt,dp"}, ["--methods", "lpt,dp"]),
    ({"epsilon": [0.5, "0.25"]}, ["--epsilon", "0.25,0.5"]),
    ({"time_limit": 5}, ["--time-limit", "5"]),
    ({"time_limit": None}, ["--time-limit", "inf"]),
    ({"seed": 2, "shortcuts": False}, ["--seed", "2", "--no-shortcuts"]),
    ({"backend": "HiGHS", "resolution": "5m"}, ["--backend", "HiGHS", "--resolution", "5m"]),
    ({"candidate": "my:plan", "claim": "4/3"}, ["--candidate", "my:plan", "--claim", "4/3"]),
    ({"candidate_command": ["my plan", "-q"]}, ["--candidate-command", "'my plan' -q"]),
    (
        {"candidate": ["a=my:f", "my:g"], "candidate_command": "p", "plain_input": True},
        ["--candidate", "a=my:f", "--candidate", "my:g", "--candidate-command", "p", "--plain-input"],
    ),
]


@pytest.fixture(autouse=True)
def _a_later_release(monkeypatch, tmp_path):
    """Another version, in which examining an instance again fails the test."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setattr("slotfit.__version__", "7.0.0")
    monkeypatch.setattr(journal, "__version__", "7.0.0")
    monkeypatch.setattr(pool, "examine", lambda case, plan: pytest.fail(f"{case.name} was examined again"))


@pytest.mark.parametrize(
    "respelt", [{}, {"methods": ["lpt", "hybrid"]}, {"backend": "HiGHS", "epsilon": "0.10", "time_limit": 60}]
)
def test_a_named_journal_resumes(respelt):
    before = Path("journal.jsonl").read_bytes()
    assert crosscheck("suite.jsonl", journal="journal.jsonl", **CAMPAIGN | respelt).size == 18
    assert Path("journal.jsonl").read_bytes() == before


def test_a_journal_in_the_cache_is_found_and_those_of_other_campaigns_are_left():
    header, first, *rest = Path("journal.jsonl").read_text().splitlines(keepends=True)
    os.renames("journal.jsonl", "cache/slotfit/journal-0123456789abcdef.jsonl")
    others = {
        "journal-settings.jsonl": [header.replace("hybrid,lpt", "lpt"), first, *rest],
        "journal-instances.jsonl": [header, first.replace('"key":"', '"key":"0'), *rest],
        "journal-torn.jsonl": [header[:20]],
    }
    for name, lines in others.items():
        Path("cache/slotfit", name).write_text("".join(lines))
    assert crosscheck("suite.jsonl", **CAMPAIGN).size == 18
    assert set(os.listdir("cache/slotfit")) == set(others)


def test_a_header_that_the_release_left_torn_is_replaced():
    path = Path("journal.jsonl")
    path.write_bytes(path.read_bytes().partition(b"\n")[0][:-5])
    with journal.named_journal(path, Plan.build(), resume=True) as log:
        assert list(log.replay()) == []
    assert path.read_text() == '{"format_version":1,"journal_of":"slotfit 7.0.0","options":{}}\n'


@pytest.mark.parametrize("other", [{"methods": "hybrid"}, {"seed": 1}, {"shortcuts": False}])
def test_other_settings_are_refused(other):
    with pytest.raises(SlotfitError, match=r"begun with slotfit 0\.1\.0"):
        crosscheck("suite.jsonl", journal="journal.jsonl", **CAMPAIGN | other)


@pytest.mark.parametrize(("options", "words"), STORED)
def test_the_stored_words_mean_their_plan_and_no_other(options, words):
    settings = settings_of(Plan.build(**options))
    assert list(command_options(settings)) == words
    assert [other for _, other in STORED if same_settings(read_settings(other), settings)] == [words]


@pytest.mark.parametrize("words", [["--from-a-later-release"], ["--seed"], ["--seed", "x"]])
def test_words_that_cannot_be_read_match_nothing(words):
    assert not same_settings(read_settings(words), settings_of(Plan.build()))


def test_every_setting_of_a_plan_is_stored():
    assert set().union(*(options for options, _ in STORED)) == set(signature(Plan.build).parameters)
