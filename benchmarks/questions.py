"""Measures `fit`, `machines`, `pack --method hybrid` and test shards, on files that are given by path.

python benchmarks/questions.py --fit data/suites/reservations.jsonl --machines binpacking.jsonl --pack
"""

import argparse
import heapq
import json
import random
from itertools import pairwise
from pathlib import Path
from statistics import median
from time import perf_counter

from tables import print_table

from slotfit import Instance, fewest_machines, fit, pack, read, verify
from slotfit.shard.split import split_tests
from slotfit.shard.timings import Timings

FIT_SECONDS, MACHINES_SECONDS = 10, 30
SHARD_COUNTS = (4, 8, 16, 32)
MANY_TESTS = 10_000


def ask_fit(line, seconds):
    """The deadline is 90% of the best known makespan, which is the optimum wherever that is known."""
    instance = Instance.from_dict(line["instance"])
    answer = fit(instance, line["upper"] * 9 // 10, time_limit=seconds or FIT_SECONDS)
    return instance, answer, answer.status == "optimal"


def ask_machines(line, seconds):
    """Undo the paper's Theorem 3: the last job fills machine 1, and machine 2 has a window for each bin."""
    *items, blocker = line["instance"]["jobs"]
    capacity = line["instance"]["reservations"][0]["start"]
    published = sum(row["start"] < line["upper"] for row in line["instance"]["reservations"])
    assert line["lower"] == line["upper"] == blocker, f"{line['name']} is not such a reduction"
    instance = Instance(len(items), items)
    answer = fewest_machines(instance, capacity, time_limit=seconds or MACHINES_SECONDS)
    assert answer.lower_bound <= published <= answer.machines, f"{line['name']}: {answer!r}, not {published}"
    return instance, answer, answer.machines == published


def run_suite(path, ask, goal, arguments):
    answers, reached, confirmed = [], 0, 0
    for text in path.read_text().splitlines()[slice(*arguments.lines)]:
        line = json.loads(text)
        instance, answer, is_reached = ask(line, arguments.time_limit)
        checked = verify(instance, answer)
        assert checked.valid, f"{line['name']}: {checked}"
        if answer.status != "optimal" or arguments.verbose:
            print(
                f"{line['name']}: {answer!r} by {answer._solution.proof.kind} in {answer.seconds:.2f} s",
                flush=True,
            )
        answers.append(answer)
        reached, confirmed = reached + is_reached, confirmed + checked.optimal
    seconds = [answer.seconds for answer in answers]
    row = {
        "Instances": len(answers),
        goal: reached,
        "Proved": sum(answer.status == "optimal" for answer in answers),
        "By certificate": confirmed,
        "Median time": f"{1000 * median(seconds):.0f} ms",
        "Total": f"{sum(seconds):.1f} s",
    }
    print_table(f"{ask.__name__.removeprefix('ask_')} on {path.name}", list(row), [row.values()])


def perfect_packings():
    """28 items, made by cutting each of 4 bins at random."""
    rows = []
    for digits in (3, 6, 9):
        capacity, results = 10**digits, []
        for rng in map(random.Random, range(20)):
            cuts = [[0, *sorted(rng.sample(range(1, capacity), 6)), capacity] for _ in range(4)]
            items = [end - start for row in cuts for start, end in pairwise(row)]
            results.append(pack(items, [capacity] * 4, "hybrid"))
        seconds = [result.seconds for result in results]
        perfect = f"{sum(not result.unpacked for result in results)} of {len(results)}"
        rows.append([f"1e{digits}", perfect, f"{median(seconds):.3f} s", f"{max(seconds):.3f} s"])
    print_table("pack --method hybrid", ["Capacity", "Perfect", "Median time", "Longest"], rows)


def chunks(times, count):
    """The longest shard of pytest-split's default: runs of tests, each closed once it has the mean load."""
    loads = [0]
    for time in times:
        if loads[-1] * count >= sum(times) and len(loads) < count:
            loads.append(0)
        loads[-1] += time
    return max(loads)


def least_duration(times, count):
    """The longest shard of its other algorithm, which is LPT."""
    loads = [0] * count
    for time in sorted(times, reverse=True):
        heapq.heapreplace(loads, loads[0] + time)
    return max(loads)


def shard_balance(paths):
    rows = []
    for path in paths:
        tests, timings = list(read(path, machines=1).jobs), Timings.read([path])
        times = list(timings.of(tests).values())
        for count in SHARD_COUNTS:
            bound, ours = max(sum(times) / count, *times), max(split_tests(tests, timings, count).loads)
            longest = ours, least_duration(times, count), chunks(times, count)
            rows.append([path.name, len(tests), count, *(f"{load / bound - 1:.3%}" for load in longest)])
    header = ["Timings", "Tests", "Shards", "slotfit", "least_duration", "duration_based_chunks"]
    print_table("The longest shard, above the bound", header, rows)


def shard_speed():
    rng, rows = random.Random(0), []
    timings = Timings((str(test), rng.randint(10**6, 2 * 10**6)) for test in range(MANY_TESTS))
    for count in (4, 64, 256):
        began = perf_counter()
        split_tests(map(str, range(MANY_TESTS)), timings, count)
        rows.append([count, f"{perf_counter() - began:.2f} s"])
    print_table(f"Splitting {MANY_TESTS:,} tests of 1 to 2 s", ["Shards", "Time"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", type=Path, metavar="SUITE", help="Lines with an instance and `upper`.")
    parser.add_argument("--machines", type=Path, metavar="SUITE", help="Bin packings, through Theorem 3.")
    parser.add_argument("--pack", action="store_true", help="Planted perfect packings.")
    parser.add_argument("--shards", type=Path, nargs="+", metavar="FILE", help="Timings of tests.")
    parser.add_argument("--lines", type=int, nargs=2, default=(0, None), metavar=("FROM", "TO"))
    parser.add_argument("--time-limit", type=float, help="In place of 10 s for fit and 30 s for machines.")
    parser.add_argument("--verbose", action="store_true", help="Print every line, not only the open ones.")
    arguments = parser.parse_args()
    if arguments.fit:
        run_suite(arguments.fit, ask_fit, "Proved", arguments)
    if arguments.machines:
        run_suite(arguments.machines, ask_machines, "Published optimum", arguments)
    if arguments.pack:
        perfect_packings()
    if arguments.shards:
        shard_balance(arguments.shards)
        shard_speed()


if __name__ == "__main__":
    main()
