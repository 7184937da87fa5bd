import signal
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from slotfit import InputWarning, Instance, Reservation, SlotfitError, fit, solve, verify
from slotfit.base.errors import FaultyAnswerError
from slotfit.hybrid import most_packed as reduction
from tests.exhaustive import most_packed
from tests.methods.deadline_cases import random_case

NIGHTS = [Reservation("all", "17:00", "08:00", every="day")]
SHOP = Instance(1, ["6h", "5h", "4h"], NIGHTS, start="2026-03-27 08:00", timezone="Europe/Berlin")


def test_it_equals_exhaustive_search():
    cut_short = certified = 0
    for seed in range(500):
        case = random_case(seed)
        result = fit(case.instance, case.deadline, threads=1)
        best = most_packed(case.jobs, [window for own in case.windows for window in own]) * case.step
        assert (result.work, result.upper_bound, result.status) == (best, best, "optimal"), seed
        assert sorted([row.job for row in result.schedule] + result.left_out) == list(case.instance.jobs)
        checked = verify(case.instance, result)
        assert checked.valid, seed
        assert checked.optimal == (result.certificate is not None), seed
        cut_short += bool(result.left_out)
        certified += bool(result.left_out) and checked.optimal
    assert certified > 0.9 * cut_short > 100


@pytest.mark.parametrize(
    ("deadline", "hours"),
    [
        ("17:00", 9),
        ("08:00", 24),
        ("Mon 08:00", 71),  # the clocks go forward in between
        ("2026-03-27T13:30", 5.5),
        (datetime(2026, 3, 28, 8), 24),
        ("90m", 1.5),
        (timedelta(days=1), 24),
        (3, 3),
    ],
)
def test_a_deadline_is_a_length_or_a_clock_time(deadline, hours):
    assert fit(SHOP, deadline).deadline == hours


def test_a_date_alone_gets_a_warning():
    with pytest.warns(InputWarning, match="midnight that begins"):
        assert fit(SHOP, "2026-03-28").deadline == 16


@pytest.mark.parametrize(
    "deadline", ["soon", None, True, -1, "2026-03-01 08:00", "25:00", 10**9, float("nan")]
)
def test_a_bad_deadline_is_refused(deadline):
    with pytest.raises(SlotfitError, match=r"^deadline: "):
        fit(SHOP, deadline)


def test_a_far_deadline_is_not_unrolled():
    instance = Instance(2, [3, 3, 3], [Reservation("all", 4, 5, every=5)])
    assert verify(instance, fit(instance, 10**30)).optimal


def test_jobs_that_fit_only_the_early_windows():
    instance = Instance(1, [6, 6, 6, 2], [Reservation(1, 9, 10), Reservation(1, 19, 20, every=4)])
    result = fit(instance, 500)
    assert (result.work, verify(instance, result).optimal) == (14, True)


def test_a_stopped_run_gives_the_best_so_far(monkeypatch):
    instance = Instance(1, [5, 4, 3])
    result = fit(instance, 7, time_limit=0)
    assert (result.status, result.work, result.upper_bound) == ("stopped", 5, 7)
    assert verify(instance, result).valid
    hybrid = reduction.hybrid
    monkeypatch.setattr(
        reduction, "hybrid", lambda *given: signal.raise_signal(signal.SIGINT) or hybrid(*given)
    )
    assert "Stopped by Ctrl-C: 5 of 12 does" in str(fit(instance, 7))


def test_no_answer_exists_unchecked():
    result = fit(Instance(1, [5, 4, 3]), 7)
    for change in {"deadline_ticks": 6}, {"left_over_ticks": 6}, {"plan": solve(Instance(1, [1]))._solution}:
        with pytest.raises(FaultyAnswerError):
            replace(result._solution, **change)
