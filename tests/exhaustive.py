"""Exhaustive search and seeded instances. Nothing here uses slotfit, so it can judge any method."""

import random
from functools import cache


def optimum(data):
    """The least makespan of an instance given as a dictionary, with numbered machines.

    For each set of jobs, find when one machine can finish it, over all orders. Then try all splits.
    """
    jobs = [length for length in data["jobs"] if length]
    everything = (1 << len(jobs)) - 1
    best = [0] + [None] * everything
    for machine in range(1, data["machines"] + 1):
        spans = sorted(
            (entry["start"], entry["end"])
            for entry in data.get("reservations", [])
            if str(entry["machine"]) == str(machine) and entry["start"] < entry["end"]
        )
        alone = [0]
        for subset in range(1, everything + 1):
            last_jobs = [job for job in range(len(jobs)) if subset >> job & 1]
            alone.append(min(_finish(alone[subset ^ 1 << job], jobs[job], spans) for job in last_jobs))
        best = [
            min(
                max(alone[part], best[whole ^ part])
                for part in _parts(whole)
                if best[whole ^ part] is not None
            )
            for whole in range(everything + 1)
        ]
    return best[everything]


def _finish(now, length, spans):
    for start, end in spans:
        if start < now + length and now < end:
            now = end
    return now + length


def _parts(whole):
    part = whole
    while part:
        yield part
        part = (part - 1) & whole
    yield 0


def most_packed(items, bins):
    """The greatest length of items that fits the bins."""

    @cache
    def best(item, rooms):
        if item == len(items):
            return 0
        size = items[item]
        options = [best(item + 1, rooms)]
        for index, room in enumerate(rooms):
            if room >= size:
                rest = tuple(sorted((*rooms[:index], room - size, *rooms[index + 1 :])))
                options.append(size + best(item + 1, rest))
        return max(options)

    return best(0, tuple(sorted(bins)))


def random_instance(seed, *, jobs=8, machines=3, longest=20, reservations=5, free_machine=False):
    """A seeded instance with up to so many of each. Reservations may overlap, touch or start at 0."""
    rng = random.Random(seed)
    count = rng.randint(1, machines)
    shortest = rng.choice([0, 1, longest // 3, longest // 2])
    lengths = [rng.randint(shortest, longest) for _ in range(rng.randint(jobs // 2, jobs))]
    reservable = list(range(1, count + 1))
    if free_machine:
        reservable.remove(rng.choice(reservable))
    spans = []
    for _ in range(rng.randint(0, reservations) if reservable else 0):
        start = 0 if rng.random() < 0.1 else rng.randint(0, sum(lengths) // count + longest)
        end = start + rng.randint(1, max(1, longest // 2))
        spans.append({"machine": rng.choice(reservable), "start": start, "end": end})
    return {"machines": count, "jobs": lengths, "reservations": spans}
