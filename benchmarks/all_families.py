"""The long campaign of `campaign.py`: the hybrid, its certificate and a search, on the family `all`.

The search is exhaustive. It shares no code with any method, and its jobs and bins are the checker's.
"""

from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from time import perf_counter

from slotfit import solve, verify
from slotfit.base.cores import usable_cores
from slotfit.checking.downtime import Downtime
from slotfit.checking.reduction import Reduction
from slotfit.harness.suites.draws import Size
from slotfit.harness.suites.generators import FAMILIES, generate_cases

BATCH = 10 * len(FAMILIES)  # instances from one seed
COLUMNS = ("Instances", "Certified", "Disagreements", "Crashes")


def fits(instance, horizon):
    """Whether every job can end by the horizon. Each job tries each room that is left."""
    packing = Reduction(instance._discrete, Downtime(instance._discrete, horizon))
    jobs = sorted(filter(None, packing.lengths), reverse=True)

    @cache
    def place(job, rooms):
        if sum(rooms) < sum(jobs[job:]):
            return False
        return job == len(jobs) or any(
            place(job + 1, usable([*rooms[:index], room - jobs[job], *rooms[index + 1 :]]))
            for index, room in enumerate(rooms)
            if room >= jobs[job]
        )

    def usable(rooms):
        return tuple(sorted(room for room in rooms if room >= jobs[-1]))

    return horizon >= packing.floor and (not jobs or place(0, usable(packing.capacities(horizon))))


def disagreement(case, tally):
    """Why the answers for one case do not agree, if they do not."""
    instance = case.instance
    result = solve(instance, "hybrid", threads=1)
    if result.status != "optimal":
        return f"the hybrid ended with {result!r}"
    checked = verify(instance, result.to_dict())
    if not checked.valid or (result.certificate is not None and not checked.optimal):
        return f"verify says {checked}"
    tally["Certified"] += checked.optimal
    best = result._solution.makespan_ticks
    if case.upper is not None and case.upper * instance.scale.ticks_per_unit != best:
        return f"the hybrid ends at {result.makespan}, and the planted optimum is {case.upper}"
    agreed = fits(instance, best) and not fits(instance, best - 1)
    return None if agreed else f"the exhaustive search does not confirm {result!r}"


def check_batch(count, seed):
    """Each family's tally for one seed. A fault is printed with its instance as soon as it shows."""
    tallies = defaultdict(Counter)
    for case in generate_cases("all", min(BATCH, count - seed * BATCH), seed, Size()):
        tally, began = tallies[case.name.rsplit("-", 2)[0]], perf_counter()
        try:
            column, fault = "Disagreements", disagreement(case, tally)
        except Exception as error:
            column, fault = "Crashes", repr(error)
        tally.update({"Instances": 1, column: bool(fault), "Seconds": perf_counter() - began})
        if fault:
            print(f"{case.name}: {fault}\n{case.suite_line()}", end="", flush=True)
    return tallies


def check_all(count):
    """Each family's tally over so many instances, from seed 0 on, with one process a core."""
    tallies = defaultdict(Counter)
    # This pool, unlike multiprocessing's own, raises if a worker dies.
    with ProcessPoolExecutor(usable_cores()) as pool:
        for batch in pool.map(partial(check_batch, count), range(-(-count // BATCH))):
            for family, tally in batch.items():
                tallies[family].update(tally)
    return tallies
