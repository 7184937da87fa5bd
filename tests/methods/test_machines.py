import random
from dataclasses import replace

import pytest

from slotfit import Instance, Reservation, fewest_machines, fit, solve, verify
from slotfit.base import limits
from slotfit.base.errors import FaultyAnswerError, InputError, NotApplicableError
from tests.exhaustive import most_packed
from tests.methods.deadline_cases import random_case

TIGHT = [3, 3, 2, 2, 2, 2]  # first fit decreasing takes three bins of 7


def fewest(case):
    for count in range(bool(case.jobs), len(case.windows) + 1):
        if most_packed(case.jobs, [window for own in case.windows[:count] for window in own]) == sum(
            case.jobs
        ):
            return count
    return None


def test_it_equals_exhaustive_search():
    counts = []
    for seed in range(600):
        case = random_case(seed, machines=6)
        counts.append(best := fewest(case))
        if best is None:
            with pytest.raises(InputError, match="no number of machines"):
                fewest_machines(case.instance, case.deadline)
            continue
        result = fewest_machines(case.instance, case.deadline, threads=1)
        assert (result.machines, result.lower_bound, result.status) == (best, best, "optimal"), seed
        checked = verify(case.instance, result)
        assert checked.valid, seed
        assert checked.optimal == (result.certificate is not None), seed
    assert set(counts) >= {None, 0, 1, 2, 3, 4, 5}


def test_a_search_gets_a_certificate_that_verify_confirms():
    kinds = set()
    for seed in range(8):
        rng = random.Random(seed)
        jobs = [rng.randint(10**8, 10**9) for _ in range(20)]
        deadline = solve(Instance(3, jobs), threads=1).makespan - 1
        few = fewest_machines(Instance(20, jobs), deadline, threads=1, certify=True)
        most = fit(Instance(3, jobs), deadline, threads=1, certify=True)
        assert (few.machines, bool(most.left_out)) == (4, True)
        assert all(verify(answer.instance, answer).optimal for answer in (few, most))
        kinds.add((few._solution.proof.kind, most._solution.proof.kind))
    assert ("tree", "tree") in kinds


def test_a_machine_that_is_away_still_counts():
    assert fewest_machines(Instance(3, [5], [Reservation(1, 2, 9)]), 6).machines == 2


def test_the_volume_may_be_far_from_the_answer():
    instance = Instance(400, [51] * 300)
    result = fewest_machines(instance, 100)
    assert (result.machines, verify(instance, result).optimal) == (300, True)


def test_a_far_deadline_is_not_unrolled():
    instance = Instance(9, [3] * 9, [Reservation("all", 4, 5, every=5)])
    result = fewest_machines(instance, 10**30)
    assert (result.machines, verify(instance, result).optimal) == (1, True)


def test_a_deadline_after_too_many_repeats_is_refused():
    instance = Instance(2, [3], [Reservation(1, 0, "never"), Reservation(2, 4, 5, every=5)])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "RESERVATIONS", 100)
        assert fewest_machines(instance, 400).machines == 2
        with pytest.raises(InputError, match="give an earlier deadline"):
            fewest_machines(instance, 4000)


def test_a_stopped_run_gives_the_best_so_far():
    result = fewest_machines(Instance(3, TIGHT), 7, time_limit=0)
    assert (result.status, result.machines, result.lower_bound) == ("stopped", 3, 2)
    assert verify(Instance(3, TIGHT), result).valid
    with pytest.raises(NotApplicableError, match="time ran out"):
        fewest_machines(Instance(2, TIGHT), 7, time_limit=0)


def test_no_answer_exists_unchecked():
    result = fewest_machines(Instance(3, TIGHT), 7)
    for change in {"deadline_ticks": 6}, {"lower_bound": 3}, {"left_over_ticks": 0}:
        with pytest.raises(FaultyAnswerError):
            replace(result._solution, **change)
