"""A fault in any part that methods share must show in a cross-check with cpsat, or in verify."""

from dataclasses import replace

import pytest

from slotfit import Instance, crosscheck, solve, verify
from slotfit.approximation import lpt
from slotfit.harness.checks.comparison import Comparison
from slotfit.harness.suites.cases import Case
from slotfit.instance import discrete
from slotfit.instance import reserved as reserved_module
from slotfit.model.problem import Problem

# Each optimum needs every tick of every window.
RESERVED = {"machines": 2, "jobs": [5, 4, 4, 3, 3], "reservations": [[2, 4, 5]]}, 10
REPEATING = (
    {
        "machines": 2,
        "jobs": [3, 3, 2, 2, 2, 2, 2],
        "reservations": [{"machine": 2, "start": 3, "end": 4, "every": 4}],
    },
    10,
)
LPT_MISSES = {"machines": 2, "jobs": [3, 3, 2, 2, 2]}, 6


def reservations_grow(patch):
    build = Problem.build

    def grown(machines, lengths, spans=()):
        return build(machines, lengths, [(machine, start, end + 1) for machine, start, end in spans])

    patch.setattr(Problem, "build", grown)


def windows_close_early(patch):
    windows = Problem.windows.func
    patch.setattr(
        Problem, "windows", property(lambda p: tuple(w._replace(end=w.end - 1) for w in windows(p)))
    )


def volume_bound_is_high(patch):
    bound = Problem.volume_bound_within
    patch.setattr(Problem, "volume_bound_within", lambda problem, windows: bound(problem, windows) + 1)


def repeats_grow(patch):
    unroll = reserved_module.repeated_spans
    patch.setattr(
        reserved_module, "repeated_spans", lambda *given: [(m, s - 2, e) for m, s, e in unroll(*given)]
    )


def unrolling_ends_early(patch):
    patch.setattr(discrete, "unrolling_end", lambda *given: 3)


def lpt_reports_an_early_end(patch):
    class Early(lpt.Schedule):
        @property
        def makespan(self):
            return max(self.ends) - 1

    patch.setattr(lpt, "Schedule", Early)


def lpt_starts_a_job_early(patch):
    class Hasty(lpt.Schedule):
        @classmethod
        def of(cls, lengths, machines, starts):
            return super().of(lengths, machines, [start - (start == max(starts)) for start in starts])

    patch.setattr(lpt, "Schedule", Hasty)


FAULTS = [
    (reservations_grow, *RESERVED),
    (windows_close_early, *RESERVED),
    (volume_bound_is_high, *LPT_MISSES),
    (repeats_grow, *REPEATING),
    (unrolling_ends_early, *REPEATING),
    (lpt_reports_an_early_end, *LPT_MISSES),
    (lpt_starts_a_job_early, *LPT_MISSES),
]


@pytest.fixture(autouse=True)
def _no_shrinking(monkeypatch):
    monkeypatch.setattr("slotfit.harness.counterexamples.failures.SECONDS_IN_ALL", 0)


@pytest.mark.parametrize("other", ["milp", "hybrid"])
@pytest.mark.parametrize(("fault", "data", "best"), FAULTS)
def test_a_cross_check_with_cpsat_notices(monkeypatch, fault, data, best, other):
    sound = crosscheck(data, methods=["cpsat", other], workers=0)
    assert (sound.verdict, next(sound.records()).optimum) == ("pass", best)
    fault(monkeypatch)
    report = crosscheck(data, methods=["cpsat", other], workers=0)
    # If both keep LPT's schedule, neither calls it optimal, and nothing better is there to refute it.
    assert report.verdict == (
        "inconclusive" if (fault, other) == (lpt_reports_an_early_end, "milp") else "fail"
    )
    assert next(report.records()).lower <= best


@pytest.mark.parametrize(("fault", "data", "best"), FAULTS[:3])
def test_cpsat_still_proves_the_true_optimum(monkeypatch, fault, data, best):
    fault(monkeypatch)
    result = solve(Instance.from_dict(data), "cpsat", threads=1)
    assert (result.status, result.makespan) == ("optimal", best)


@pytest.mark.parametrize(("fault", "data", "best"), FAULTS[:3])
def test_verify_rejects_the_false_optimum_of_a_misled_method(monkeypatch, fault, data, best):
    fault(monkeypatch)
    instance = Instance.from_dict(data)
    result = solve(instance, "hybrid", threads=1)
    assert (result.status, result.makespan > best) == ("optimal", True)
    assert [violation.kind for violation in verify(instance, result).violations] == ["certificate"]


def test_the_comparison_takes_a_volume_bound_only_from_the_checker(monkeypatch):
    case = Case("", Instance.from_dict(LPT_MISSES[0]))
    assert Comparison(case, {}).lower == 6
    volume_bound_is_high(monkeypatch)
    assert Comparison(replace(case, instance=Instance.from_dict(LPT_MISSES[0])), {}).lower == 3
