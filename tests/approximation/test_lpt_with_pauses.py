from random import Random

import pytest

from slotfit.approximation.lpt_with_pauses import lpt_with_pauses
from slotfit.model.problem import Problem
from slotfit.model.work_clock import WorkClock


def by_trying_every_window(problem):
    """Each job's machine and end, found by walking tick by tick."""
    paused = {(m, t) for m, spans in enumerate(problem.pauses) for a, b in spans for t in range(a, b)}
    down = {(m, t) for m, spans in enumerate(problem.downtime) for a, b in spans for t in range(a, b)}
    blocked, found = down - paused, {}
    free_from = [(m, 0) for m in range(problem.machine_count)]
    free_from = sorted(free_from + [(m, t + 1) for m, t in blocked if (m, t + 1) not in blocked])
    for job in sorted(range(len(problem.lengths)), key=lambda job: -problem.lengths[job]):
        options = []
        for number, (machine, time) in enumerate(free_from):
            worked = []
            while len(worked) < problem.lengths[job] and (machine, time) not in blocked:
                worked += [time] * ((machine, time) not in paused)
                time += 1
            if len(worked) == problem.lengths[job]:
                options.append((time, time - worked[0] == len(worked), number, machine))
        end, _, number, machine = min(options)
        free_from[number] = found[job] = machine, end
    return [found[job] for job in sorted(found)]


def test_each_job_goes_where_it_ends_earliest():
    for seed in range(300):
        random = Random(seed)
        machines = random.randint(1, 4)
        spans = [
            (random.randrange(machines), t, t + random.randint(1, 4)) for t in random.sample(range(60), 20)
        ]
        lengths = [random.randint(1, random.choice([4, 20])) for _ in range(random.randint(1, 12))]
        problem = Problem.build(machines, lengths, spans[: seed % 4]).with_pauses(spans[seed % 4 :])
        schedule = lpt_with_pauses(problem)
        assert list(zip(schedule.machines, schedule.ends, strict=True)) == by_trying_every_window(problem), (
            seed
        )


@pytest.mark.parametrize("stagger", [0, 7])
def test_the_work_does_not_grow_with_jobs_times_machines(monkeypatch, stagger):
    random, looks, end = Random(0), [], WorkClock.end
    monkeypatch.setattr(WorkClock, "end", lambda clock, shown: looks.append(shown) or end(clock, shown))
    starts = [(m, start + stagger * m % 400) for m in range(200) for start in range(450, 6000, 480)]
    pauses = [(machine, start, start + 30) for machine, start in starts]
    lpt_with_pauses(Problem.build(200, [random.randint(600, 2000) for _ in range(700)]).with_pauses(pauses))
    assert 700 < len(looks) < 3 * 700 + len(pauses)
