"""Each awkward family has what its name says, and finds the fault that it is there for."""

import json
from collections import Counter
from itertools import pairwise

import pytest

from slotfit import Instance, crosscheck
from slotfit.harness.suites.draws import Size
from slotfit.harness.suites.generators import FAMILIES, generate_cases
from slotfit.methods.solve import solve
from slotfit.packing.presolve import ReducedProblem
from tests.harness import faults


def instances(family, count=60):
    return [case.instance for case in generate_cases(family, count, 0, Size())]


@pytest.mark.parametrize(
    ("candidate", "check", "jobs"),
    [(faults.drops_empty_jobs, "schedule", (0,)), (faults.needs_a_job, "crash", ())],
)
def test_all_catches_what_mixed_misses_and_shrinks_it_to_its_cause(candidate, check, jobs):
    options = {"count": len(FAMILIES), "methods": "hybrid", "candidate": candidate, "workers": 0}
    assert crosscheck(generate="mixed", **options).verdict != "fail"
    (failure,) = crosscheck(generate="all", **options).failures
    small = failure.instance
    assert (failure.finding.check, small.job_ticks, len(small.machines), small.reservations) == (
        check,
        jobs,
        1,
        (),
    )


def test_a_candidate_meets_further_rules_only_where_their_family_is_named():
    def are_plain(**options):
        report = crosscheck(count=len(FAMILIES), methods="lpt", workers=0, **options)
        return {report.instance(record.name)._discrete.is_plain for record in report.records()}

    assert are_plain(generate="all") == {True, False}
    assert are_plain(generate="all", candidate=faults.needs_a_job) == {True}
    assert are_plain(generate="groups", candidate=faults.needs_a_job) == {False}


def test_repeats_has_every_feature_of_a_calendar():
    found = instances("repeats")
    rules = [
        rule
        for instance in found
        for rule in instance._discrete.rules.reservations + instance._discrete.rules.working_hours
    ]
    for feature in ("every", "times", "until", "weekdays", "local"):
        assert any(getattr(rule, feature) for rule in rules), feature
    written = json.dumps([instance.to_dict() for instance in found])
    assert all(f'"{word}"' in written for word in ("all", "never", "working_hours", "timezone"))


def test_an_instance_of_repeats_keeps_its_optimum_in_a_file():
    for instance in instances("repeats", 30):
        assert solve(Instance.from_dict(instance.to_dict())).makespan == solve(instance).makespan


def test_the_presolve_uses_up_some_tight_windows():
    problems = [
        (instance._discrete.problem, solve(instance).makespan) for instance in instances("tight-windows")
    ]
    reduced = [ReducedProblem(problem, best, best) for problem, best in problems]
    assert any(one.fixed and not one.windows for one in reduced)
    assert any(one.fixed and one.windows for one in reduced)


def test_the_other_families_have_their_trait():
    assert all(0 in instance.job_ticks for instance in instances("zeros"))
    assert all(instance.scale.ticks_per_unit > 1 for instance in instances("decimals"))
    assert all(max(Counter(instance.job_ticks).values()) > 3 for instance in instances("equal-jobs"))
    assert any(max(instance.job_ticks) > 100 * min(instance.job_ticks) for instance in instances("lumpy"))
    assert any(max(instance.job_ticks) > 2**64 for instance in instances("digits"))
    spans = (
        pair
        for instance in instances("touching")
        for pair in pairwise(sorted(instance._discrete.given_ticks))
    )
    assert {0, 1, -1} <= {after[1] - before[2] for before, after in spans if before[0] == after[0]}
