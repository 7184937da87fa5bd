import random
from dataclasses import replace
from fractions import Fraction

import pytest

from slotfit import Instance, solve, verify
from slotfit.base.errors import InputError
from slotfit.methods.resolution import suggest_resolution
from tests.exhaustive import optimum, random_instance


@pytest.mark.parametrize("method", ["hybrid", "ptas"])
def test_answers_speak_of_the_problem_as_given(method):
    worse = proved = 0
    for seed in range(120):
        data = random_instance(seed, jobs=6, longest=60, free_machine=method == "ptas")
        instance, best, seen = Instance.from_dict(data), optimum(data), []
        step = random.Random(seed).choice([Fraction(5, 2), 7, 25, 1000])
        result = solve(
            instance, method, resolution=step, threads=1, callback=seen.append if seed % 2 else None
        )
        assert verify(instance, result)
        assert result.lower_bound <= best <= result.makespan
        assert result.guarantee is None or result.makespan <= result.guarantee * best
        assert all(progress.lower_bound <= best <= progress.makespan for progress in seen)
        worse += result.makespan > best
        proved += result.status == "optimal" and best > instance._discrete.problem.volume_bound
    assert min(worse, proved) > 5


def test_a_step_that_leaves_no_window_still_gives_a_valid_schedule():
    instance = Instance(1, [7, 7, 7], [{"machine": 1, "start": 8, "end": 9, "every": 9}])
    assert solve(instance, resolution=5).makespan == 25


@pytest.mark.parametrize("resolution", [0, -1, "fine", "5m"])
def test_a_step_that_cannot_be_used(resolution):
    with pytest.raises(InputError, match="resolution: "):
        solve(Instance(1, [1]), resolution=resolution)


def test_it_is_suggested_only_where_digits_made_a_run_slow():
    fine, whole = (
        solve(Instance(2, jobs, unit="s"), "lpt")._solution for jobs in ([12.3456789, 20.1], [12, 20])
    )
    assert "resolution='0.01s' " in suggest_resolution(replace(fine, seconds=30))
    assert suggest_resolution(fine) is None
    assert suggest_resolution(replace(whole, seconds=30)) is None
