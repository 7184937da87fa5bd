import random
from fractions import Fraction
from itertools import combinations_with_replacement, count

import pytest

from slotfit import Instance, Reservation, solve, verify
from slotfit.approximation.lpt import lpt_guarantee, lpt_schedule
from slotfit.model.problem import Problem
from tests.approximation.cases import held_ratio, random_sizes
from tests.exhaustive import optimum, random_instance


@pytest.mark.parametrize(
    ("machines", "reservations", "ratio"),
    [
        (1, [], 1),
        (3, [], Fraction(11, 9)),
        (1, [(1, 2, 3)], Fraction(4, 3)),
        (1, [(1, 2, 3), (1, 4, 5)], None),
        (1, [(1, 0, 3)], 1),
        (3, [(1, 0, 3), (2, 0, 1), (3, 0, 99)], Fraction(4, 3)),
        (2, [(1, 0, 3)], Fraction(5, 4)),
        (2, [(1, 0, 3), (1, 4, 5)], None),
        (2, [(1, 0, 3), (2, 1, 5)], None),
        (2, [(1, 2, 3)], Fraction(3, 2)),
        (2, [(1, 2, 3), (1, 3, 5)], Fraction(3, 2)),  # they merge
        (2, [(1, 2, 3), (1, 4, 5)], None),
        (2, [(1, 2, 4), (2, 4, 5)], 2),  # they only touch
        (2, [(1, 2, 5), (2, 4, 6)], None),
        (6, [(1, 2, 5), (2, 4, 6)], 2),
        (6, [(machine, 2, 5) for machine in range(1, 5)], Fraction(5, 2)),
        (6, [(machine, 2, 5) for machine in range(1, 6)], Fraction(7, 2)),
    ],
)
def test_reports_the_best_ratio_that_the_shape_earns(machines, reservations, ratio):
    instance = Instance(machines, [3, 3, 2], [Reservation(*entry) for entry in reservations])
    assert solve(instance, "lpt").guarantee == ratio


def test_each_job_starts_as_early_as_it_can():
    for seed in range(150):
        problem = Instance.from_dict(random_instance(seed))._discrete.problem
        schedule = lpt_schedule(problem)
        busy = [{tick for start, end in spans for tick in range(start, end)} for spans in problem.downtime]
        for job in sorted(range(len(problem.lengths)), key=lambda job: -problem.lengths[job]):
            length = problem.lengths[job]
            start = next(t for t in count() if any(ticks.isdisjoint(range(t, t + length)) for ticks in busy))
            assert schedule.starts[job] == start
            busy[schedule.machines[job]].update(range(start, start + length))


def test_keeps_its_guarantee():
    promises = set()
    for seed in range(600):
        rng = random.Random(seed)
        machines, jobs = rng.randint(1, 5), random_sizes(rng, rng.randint(2, 6))
        reservations = []
        for machine in rng.sample(range(1, machines + 1), rng.randint(0, machines)):
            start = sum(rng.sample(jobs, rng.randint(0, 2)))
            reservations.append(
                {"machine": machine, "start": start, "end": start + rng.choice([*jobs, 10**14])}
            )
        data = {"machines": machines, "jobs": jobs, "reservations": reservations}
        promise = lpt_guarantee(Instance.from_dict(data)._discrete.problem)
        if promise is not None:
            held_ratio(data, "lpt", promise)
            promises.add(promise)
    assert promises >= {1, Fraction(7, 6), Fraction(3, 2), 2, Fraction(5, 2), 3}


def test_keeps_its_guarantee_on_planted_schedules_of_many_machines():
    """Two jobs of about half the optimum to a machine, and reservations just after, are LPT's hard case."""
    for seed in range(1500):
        rng = random.Random(seed)
        machines, jobs, reservations = rng.randint(2, 10), [], []
        for machine in range(machines):
            pair = [first := rng.randint(40, 66), rng.randint(34, 100 - first)]
            jobs += rng.choice([pair, pair, [sum(pair)]])
            if rng.random() < 0.9:
                start = sum(pair) + rng.choice([0, 0, rng.randint(0, 100)])
                reservations.append((machine, start, start + rng.choice([1, 30, 60, 1000])))
        problem = Problem.build(machines, jobs, reservations)
        promise = lpt_guarantee(problem)
        assert promise is None or lpt_schedule(problem).makespan <= promise * 100


@pytest.mark.parametrize("machines", [1, 2, 3])
def test_grahams_ratio_is_reached(machines):
    jobs = [*range(machines, 2 * machines)] * 2 + [machines]
    ratio = Fraction(4, 3) - Fraction(1, 3 * machines)
    assert held_ratio({"machines": machines, "jobs": jobs}, "lpt", ratio) == ratio


def worst_ratio(machines, job_sets, calendars):
    """The greatest ratio to the optimum over all these instances, and what is promised for them."""
    ratios, promises = [], set()
    for jobs in job_sets:
        for spans in calendars:
            rows = [{"machine": machine + 1, "start": start, "end": end} for machine, start, end in spans]
            problem = Problem.build(machines, jobs, spans)
            best = optimum({"machines": machines, "jobs": jobs, "reservations": rows})
            ratios.append(Fraction(lpt_schedule(problem).makespan, best))
            promises.add(lpt_guarantee(problem))
    return max(ratios), promises


def test_one_machine_with_one_reservation_stays_below_four_thirds_and_comes_near():
    job_sets = [jobs for n in (2, 3, 4) for jobs in combinations_with_replacement(range(1, 7), n)]
    worst, promises = worst_ratio(1, job_sets, [[(0, start, start + 1)] for start in range(1, 16)])
    assert promises == {Fraction(4, 3)}
    assert 1 < worst < Fraction(4, 3)
    assert worst_ratio(1, [(1001, 1000, 1000)], [[(0, 2000, 2001)]])[0] > Fraction(133, 100)


@pytest.mark.parametrize("machines", [2, 3])
def test_late_starts_reach_their_ratio_and_never_pass_it(machines):
    job_sets = [jobs for n in (2, 3, 4) for jobs in combinations_with_replacement(range(1, 6), n)]
    starts = [late for late in combinations_with_replacement((0, 1, 2, 3, 30), machines) if any(late)]
    calendars = [[(machine, 0, end) for machine, end in enumerate(late)] for late in starts]
    ratio = Fraction(3, 2) - Fraction(1, 2 * machines)
    assert worst_ratio(machines, job_sets, calendars) == (ratio, {ratio})


def test_lees_ratio_is_nearly_reached():
    data = {
        "machines": 2,
        "jobs": [51, 51, 50, 50],
        "reservations": [{"machine": 2, "start": 100, "end": 999}],
    }
    assert held_ratio(data, "lpt", Fraction(3, 2)) == Fraction(151, 102)


@pytest.mark.parametrize("method", ["lpt", "greedy", "ptas"])
def test_the_longest_job_is_a_bound_with_a_certificate(method):
    instance = Instance(2, [10, 1], [Reservation(2, 4, 5)])
    result = solve(instance, method)
    assert (result.status, result.certificate["min_length"]) == ("optimal", 10)
    assert "valid and optimal" in str(verify(instance, result.to_dict())).lower()
