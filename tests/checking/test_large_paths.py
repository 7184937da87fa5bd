"""The shortcuts that large instances take give what the plain code gives."""

from random import Random

from slotfit import Instance
from slotfit.approximation import lpt
from slotfit.checking import schedule as checker
from slotfit.checking.downtime import Downtime
from slotfit.instance import unrolling


def instances(count):
    random = Random(1)
    for _ in range(count):
        machines = random.randint(1, 3)
        starts = [random.randint(0, 30) for _ in range(random.randint(0, 4))]
        reserved = [(random.randint(1, machines), start, start + random.randint(0, 6)) for start in starts]
        reserved += [
            {
                "machine": machine,
                "start": random.randint(0, 20),
                "duration": 1,
                "every": random.choice([12, 18]),
            }
            for machine in random.sample(["all", 1, machines], random.randint(0, 2))
        ]
        yield (
            random,
            Instance(machines, [random.randint(1, 3) for _ in range(random.randint(1, 12))], reserved),
        )


def test_lpt_in_arrays():
    for _, instance in instances(200):
        assert lpt._lpt_in_arrays(instance._discrete.problem) == lpt.lpt_schedule(instance._discrete.problem)


def test_the_check_in_arrays():
    verdicts = set()
    for random, instance in instances(1000):
        schedule = lpt.lpt_schedule(instance._discrete.problem)
        columns = [list(range(len(schedule.starts))), list(schedule.machines), list(schedule.starts)]
        column = random.choice(columns)
        row = random.randrange(len(column))
        column[row] += random.randint(-2, 2)
        columns[0][row] %= len(column)
        quick = checker._plainly_valid(instance._discrete, *columns, Downtime(instance._discrete))
        valid = not any(checker.find_violations(instance._discrete, *columns))
        assert quick == valid or (valid and instance._discrete.unrolled_until is not None)
        verdicts.add(quick)
    assert verdicts == {False, True}


def test_windows_counted_by_periods():
    for random, instance in instances(300):
        if instance._discrete.endless:
            facts = (
                len(instance.machines),
                instance._discrete.given_ticks,
                instance._discrete.endless,
                instance.scale,
            )
            calendar, since = unrolling._Calendar(*facts[:2], (), *facts[2:]), random.randint(0, 60)
            until = since + random.randint(1, 500)
            assert calendar.windows(since, until) == calendar._count_windows(since, until)
