"""The steps that hand a smaller problem to the others, each against exhaustive search."""

from collections import Counter
from contextlib import suppress
from functools import partial
from itertools import combinations
from random import Random

import pytest

from slotfit.approximation.lpt import lpt_schedule
from slotfit.hybrid.cover.subsets import finish
from slotfit.hybrid.most_packed import most_packed
from slotfit.hybrid.plan import PLAN
from slotfit.hybrid.scheduler import Portfolio
from slotfit.hybrid.state import State
from slotfit.hybrid.subproblems.dominant_patterns import dominant_patterns
from slotfit.hybrid.subproblems.rounded_copy import first_end, rounded_down
from slotfit.hybrid.subproblems.subproblem import Subproblem
from slotfit.model.run import Budget, Run, Settings, Stop
from slotfit.model.statistics import Meter
from slotfit.packing.fill import Stock
from slotfit.packing.small_jobs import count_large_jobs
from tests.exhaustive import optimum, random_instance
from tests.hybrid.cases import ENDLESS, as_data, context_of, fits, planned, planted, play_alone, problem_of


def lumpy(seed):
    rng, data = Random(seed), random_instance(seed, jobs=6, longest=400, reservations=4)
    return data | {
        "jobs": [2 * length + 100 for length in data["jobs"]] + [rng.randint(1, 9) for _ in range(3)]
    }


def test_the_longest_jobs_alone_settle_most_lumpy_instances():
    runs = [play_alone(lumpy(seed), *planned("longest jobs")) for seed in range(60)]
    raised = [run for run in runs if run.bound > run.problem.volume_bound]
    assert len(raised) >= 30
    assert all(run.proof.min_length > 1 for run in raised)
    assert sum(run.bound == run.makespan for run in raised) >= 0.8 * len(raised)


def test_small_jobs_never_decide_whether_the_jobs_fit():
    dropped = 0
    for seed in range(60):
        data = lumpy(seed)
        problem, falling = problem_of(data), sorted(data["jobs"], reverse=True)
        for horizon in (optimum(data) - 1, problem.volume_bound):
            bins = [window.length for window in problem.cut(horizon)]
            kept = count_large_jobs(falling, bins)
            assert fits(falling[:kept], bins) == fits(falling, bins), seed
            dropped += kept < len(falling)
    assert dropped >= 30


def short_windows(seed, scale):
    """A few windows too short for most jobs. Some end early, and some are cut short by the makespan."""
    rng, spans = Random(seed), []
    jobs = [rng.randint(scale, 6 * scale) for _ in range(5)] + [
        rng.randint(scale, 25 * scale) for _ in range(3)
    ]
    for machine in (1, 2):
        now = 0
        for _ in range(rng.randint(1, 2)):
            start = now + rng.randint(scale, 7 * scale)
            now = start + rng.randint(1, scale)
            spans.append({"machine": machine, "start": start, "end": now})
    spans.append({"machine": 3, "start": 0, "end": sum(jobs) // 2 - rng.randint(0, 6 * scale)})
    return {"machines": 3, "jobs": jobs, "reservations": spans}


@pytest.mark.parametrize("scale", [3, 1000, 10**25])
def test_the_shortest_windows_alone_raise_the_bound_and_shorten_the_schedule(scale):
    raised = shortened = 0
    for data in (short_windows(seed, scale) for seed in range(80)):
        run = play_alone(data, *planned("shortest windows"))
        counted = [length for length in data["jobs"] if length >= run.proof.min_length]
        assert not fits(counted, [window.length for window in run.problem.cut(run.bound - 1)]), data
        raised += run.bound > run.problem.volume_bound
        shortened += run.makespan < lpt_schedule(run.problem).makespan
    assert raised >= 40
    assert shortened >= 20


def nearly_perfect(seed):
    """Equal bins cut into pairs and triples, a few of them then spoilt, and perhaps a smaller bin."""
    rng, items = Random(seed), []
    bins = [40] * 3 + [rng.choice((40, 25, 12))]
    for room in bins:
        cuts = sorted(rng.sample(range(1, room), rng.choice((1, 2, 2))))
        items += [end - start for start, end in zip([0, *cuts], [*cuts, room], strict=True)]
    for _ in range(rng.randint(0, 2)):
        giver, taker = rng.sample(range(len(items)), 2)
        if items[giver] > 1:
            items[giver], items[taker] = items[giver] - 1, items[taker] + rng.choice((1, 1, 0))
    return items, bins


def test_fixing_dominant_patterns_never_changes_whether_the_items_fit():
    seen = Counter()
    for items, bins in map(nearly_perfect, range(500)):
        stock = Stock(items)
        patterns = list(dominant_patterns(stock, bins, Budget()))
        assert all(sum(pattern) == 40 for pattern in patterns)
        assert sorted(stock.items() + [item for pattern in patterns for item in pattern]) == sorted(items)
        answer = fits(items, bins)
        assert fits(stock.items(), sorted(bins)[: len(bins) - len(patterns)]) == answer, (items, bins)
        seen.update((len(pattern), answer) for pattern in patterns)
    assert min(seen[size, answer] for size in (2, 3) for answer in (True, False)) >= 30


def test_the_remainder_of_dominant_patterns_refutes_only_their_horizon():
    cases = [as_data(items, bins) for items, bins in map(nearly_perfect, range(150)) if len(items) <= 10]
    runs = [play_alone(data, *planned("dominant patterns")) for data in cases]
    assert sum(run.bound > run.problem.volume_bound for run in runs) >= 5


def test_the_rounded_copy_is_never_later():
    for seed in range(150):
        data, grain = random_instance(seed, jobs=6, longest=60), 2 + seed % 9
        copy = rounded_down(problem_of(data), grain)
        spans = [
            {"machine": machine, "start": start, "end": end}
            for machine, spans in enumerate(copy.downtime, 1)
            for start, end in spans
        ]
        assert grain * optimum(data | {"jobs": copy.lengths, "reservations": spans}) <= optimum(data), seed


def test_the_first_end_is_that_of_some_subset_and_none_is_sooner():
    for seed in range(100):
        problem = problem_of(random_instance(seed, longest=1000))
        jobs, bound, makespan = problem.lengths, problem.volume_bound, lpt_schedule(problem).makespan
        sums = {sum(some) for size in range(len(jobs)) for some in combinations(jobs, size + 1)}
        ends = {w.start + load for w in problem.windows for load in sums if bound <= w.start + load <= w.end}
        end = finish(first_end(problem, bound, makespan, 1 + seed % 40, Budget(), ENDLESS))
        assert bound <= end <= min(ends), seed
        assert problem.cut(makespan)[1:] or end == min(ends)


def test_the_rounded_copy_alone_proves_optima_of_30_digits():
    for seed in range(40):
        data = random_instance(seed, longest=10**30)
        run = play_alone(data, *planned("rounded copy"))
        assert run.bound == run.makespan, seed


def near_ties(seed):
    """Lengths that the rounded copy cannot tell apart, so that its best schedule is often not the best."""
    rng = Random(seed)
    jobs = [rng.randint(2, 4) * 10**30 + rng.randint(0, 999) for _ in range(7)]
    return {"machines": rng.randint(2, 3), "jobs": jobs, "reservations": []}


def only_the_copy(state):
    """Repacking has a tiny share, so that the loop has work once the copy is closed."""
    names = {"rounded copy": 1, "repacking": 1e-9}
    plan = [row._replace(weight=names[row.name]) for row in PLAN if row.name in names]
    return Portfolio(plan, context_of(None, state))


@pytest.mark.parametrize("nested", [False, True])
def test_the_rounded_copy_builds_no_proof_on_a_bound_that_was_only_given(nested):
    still_open = 0
    for data in map(near_ties, range(30)):
        run, given = Run(problem_of(data)), optimum(data) + 1
        run.offer(lpt_schedule(run.problem))
        run.bound = given
        state = State(run)
        if nested:
            step = Subproblem(run.problem, state, only_the_copy, partial(state.prove, step="test"))
        else:
            step = planned("rounded copy")[0](context_of(data, state))
        with suppress(Stop):
            step.advance(Meter("test", 1 << 22))
        assert run.bound == given, data
        still_open += run.makespan > given
    assert still_open > 10


def test_a_perfect_packing_of_25_digits_is_not_ruled_out():
    for seed in range(3):
        items, bins = planted(seed, bins=11, per_bin=(3, 3), lengths=(10**24, 10**25))
        packed = most_packed(items, bins, Settings(), Budget())
        assert (packed.least_left_over, packed.packing.length) == (0, sum(items))
