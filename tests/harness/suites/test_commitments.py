"""Pauses, groups and fixed jobs: their families, and a scheduler that overlooks each."""

import pytest

from slotfit import Instance, crosscheck, solve
from slotfit.harness.candidates.programs import plain_form
from slotfit.harness.suites.draws import Size
from slotfit.harness.suites.generators import generate_cases

HAS = {
    "pauses": lambda instance: instance._discrete.has_pauses,
    "groups": lambda instance: instance._discrete.job_groups,
    "fixed": lambda instance: instance._discrete.fixed_ticks,
}


def instances(family, count=60):
    return [case.instance for case in generate_cases(family, count, 0, Size())]


def without(instance, key):
    return solve(Instance.from_dict(instance.to_dict() | {key: None}), "lpt").schedule


def overlooks_groups(instance):
    return without(instance, "groups")


def overlooks_fixed_jobs(instance):
    return without(instance, "fixed")


def ends_as_if_unpaused(instance):
    rows = solve(instance, "lpt").schedule
    return [(row.job, row.machine, row.start, row.start + instance.jobs[row.job]) for row in rows]


@pytest.mark.parametrize("family", HAS)
def test_a_family_has_its_feature_alone_and_with_the_others(family):
    found = [{name for name, has in HAS.items() if has(instance)} for instance in instances(family)]
    assert sum(family in features for features in found) >= 58
    assert {family} in found
    assert set(HAS) in found


@pytest.mark.parametrize("family", HAS)
def test_the_methods_agree(family):
    assert crosscheck(generate=family, count=10, max_jobs=6, workers=0).verdict == "pass"


@pytest.mark.parametrize(
    ("family", "candidate", "most_jobs"),
    [("groups", overlooks_groups, 3), ("fixed", overlooks_fixed_jobs, 1), ("pauses", ends_as_if_unpaused, 1)],
)
def test_a_failure_shrinks_to_the_feature_that_it_needs(family, candidate, most_jobs):
    report = crosscheck(generate=family, count=3, methods="hybrid", candidate=candidate, workers=0)
    assert report.failures
    for small in (failure.instance for failure in report.failures):
        assert HAS[family](small)
        assert len(small.job_ticks) <= most_jobs
        assert not any(has(small) for name, has in HAS.items() if name != family)


def test_the_plain_form_is_the_same_problem():
    for instance in instances("pauses", 30):
        assert solve(Instance.from_dict(plain_form(instance))).makespan == solve(instance).makespan
