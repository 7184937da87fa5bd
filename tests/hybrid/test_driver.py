"""The hybrid as a whole: its answers, its options, and its two threads."""

import signal
import threading
from collections import Counter
from fractions import Fraction
from random import Random

import pytest

from slotfit import Instance, solve, verify
from slotfit.base.errors import InputError
from slotfit.hybrid.scheduler import SCHEDULER, Portfolio
from slotfit.model.run import Budget
from slotfit.packing.bin_completion import SearchStatus
from tests.exhaustive import optimum, random_instance
from tests.hybrid.cases import (
    ENDLESS,
    as_data,
    completion_of,
    fits,
    lp_one_short,
    planted,
    small_questions,
    tight,
)

# It has a perfect packing, which no step can find soon.
HARD = Instance.from_dict(as_data(*planted(0, bins=30, per_bin=(5, 5), lengths=(10**11, 10**12))))


def solve_and_verify(data, **options):
    instance = Instance.from_dict(data)
    result = solve(instance, **{"threads": 1, **options})
    verification = verify(instance, result)
    assert result.status == "optimal"
    assert verification.valid, verification
    assert verification.optimal == (result._solution.proof.kind != "search")
    return result


def medium(seed):
    return tight(seed, bins=8, per_bin=(3, 3), lengths=(100, 1000))


def assert_least(makespan, items, bins, judge):
    rooms = [[max(0, room + horizon - max(bins)) for room in bins] for horizon in (makespan - 1, makespan)]
    assert [judge(items, capacities) for capacities in rooms] == [False, True], (items, bins)


def completes(items, bins):
    return completion_of(items, bins, 1 << 18).advance(ENDLESS, Budget()) is not SearchStatus.IMPOSSIBLE


@pytest.fixture
def parallel(monkeypatch):
    """Go to two threads at once. Gives an event that is set when a step has a turn on another thread."""
    started, advance, caller = threading.Event(), Portfolio._give_turn, threading.current_thread()

    def watched(portfolio, entry):
        if threading.current_thread() is not caller:
            started.set()
        return advance(portfolio, entry)

    monkeypatch.setitem(vars(SCHEDULER), "solo_work", 0)
    monkeypatch.setattr(Portfolio, "_give_turn", watched)
    threads = threading.active_count()
    yield started
    assert started.is_set()
    assert threading.active_count() == threads


@pytest.mark.parametrize("longest", [20, 10**9, 2**55, 2**58, 2**63, 10**30])
def test_it_agrees_with_exhaustive_search_at_any_size_of_number(longest):
    for seed in range(100 if longest == 20 else 25):
        data = random_instance(seed, jobs=7, longest=longest, reservations=8)
        assert solve_and_verify(data).makespan == optimum(data), seed


def test_tight_instances_end_on_every_kind_of_certificate():
    kinds = Counter()
    for items, bins in small_questions(250):
        result = solve_and_verify(as_data(items, bins))
        assert_least(result.makespan, items, bins, fits)
        kinds[result._solution.proof.kind] += 1
    assert set(kinds) >= {"volume", "count", "subset_sum", "weights"}


@pytest.mark.parametrize("longest", [10**9, 10**14])
def test_few_jobs_a_window_with_many_digits_agree_with_bin_completion(longest):
    for seed in range(4):
        rng = Random(seed)
        items = [rng.randint(longest // 10, longest) for _ in range(33)]
        bins = [sum(items) // 12 + rng.randrange(longest) * (seed % 2) for _ in range(12)]
        assert_least(solve_and_verify(as_data(items, bins)).makespan, items, bins, completes)


def test_where_the_lp_is_one_short_the_proof_is_a_tree():
    for items, bins in lp_one_short():
        result = solve_and_verify(as_data(items, bins), certify=True)
        assert_least(result.makespan, items, bins, completes)
        assert result._solution.proof.kind == result.certificate["kind"] == "tree"


def test_one_thread_repeats_exactly():
    for seed in range(4):
        runs = []
        for _ in range(2):
            steps = []
            result = solve_and_verify(as_data(*medium(seed)), seed=seed, callback=steps.append)
            runs.append((result.schedule, result.certificate, [step[:2] for step in steps]))
        assert runs[0] == runs[1]
        assert_least(result.makespan, *medium(seed), completes)


def test_a_gap_ends_the_run_with_its_guarantee():
    result = solve(HARD, gap="0.001", threads=1)
    assert (result.status, result.guarantee) == ("approximate", Fraction(1001, 1000))
    assert result.lower_bound < result.makespan <= result.lower_bound * result.guarantee
    assert verify(HARD, result).lower_bound == result.lower_bound


def test_an_initial_schedule_is_kept_when_nothing_better_is_found():
    items, bins = planted(0, bins=30, per_bin=(5, 5), lengths=(10**11, 10**12))
    rows = [
        (str(job + 1), str(job // 5 + 1), start, start + length)
        for job, length in enumerate(items)
        for start in [max(bins) - sum(items[job : job // 5 * 5 + 5])]
    ]
    result = solve(HARD, initial=rows, time_limit=5)
    assert (result.status, result.makespan) == ("optimal", max(bins))
    with pytest.raises(InputError, match="initial schedule"):
        solve(HARD, initial=rows[1:])


def test_a_poor_initial_schedule_is_improved():
    rows = [(str(job + 1), "1", 10 * job, 10 * job + length) for job, length in enumerate([3, 3, 2, 2, 2])]
    assert solve_and_verify({"machines": 2, "jobs": [3, 3, 2, 2, 2]}, initial=rows).makespan == 6


@pytest.mark.usefixtures("parallel")
def test_two_threads_find_the_optimum_and_report_on_the_callers_thread():
    for seed in range(4, 10):
        steps, threads = [], set()

        def note(progress, steps=steps, threads=threads):
            steps.append(progress[:2])
            threads.add(threading.current_thread())

        result = solve_and_verify(as_data(*medium(seed)), threads=2, callback=note)
        assert_least(result.makespan, *medium(seed), completes)
        assert threads == {threading.current_thread()}
        bounds, makespans = map(list, zip(*steps, strict=True))
        assert (bounds, makespans) == (sorted(bounds), sorted(makespans, reverse=True))
        assert steps[-1] == (result.makespan, result.makespan)


def test_two_threads_stop_at_the_time_limit(parallel):
    for limit in (1, 2, 4, 8):  # a slow machine is still in the opening at first
        result = solve(HARD, threads=2, time_limit=limit)
        assert (result.status, result.interrupted) == ("stopped", False)
        assert verify(HARD, result).valid
        if parallel.is_set():
            break


def test_ctrl_c_stops_both_threads(parallel):
    presser = threading.Thread(target=lambda: parallel.wait(20) and signal.raise_signal(signal.SIGINT))
    presser.start()
    try:
        result = solve(HARD, threads=2, time_limit=None)
    finally:
        presser.join()
    assert (result.status, result.interrupted) == ("stopped", True)
    assert verify(HARD, result).valid


def test_a_failure_on_one_thread_reaches_the_caller(parallel, monkeypatch):
    def fail(portfolio, entry):
        parallel.set()
        raise ZeroDivisionError

    monkeypatch.setattr(Portfolio, "_give_turn", fail)
    with pytest.raises(ZeroDivisionError):
        solve(HARD, threads=2, time_limit=30)
