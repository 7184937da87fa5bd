"""Draw fresh instances of the same kinds as those in a suite, to show that nothing is tuned to the suite.

    python benchmarks/fresh.py SUITE.jsonl --seed 1 > fresh.jsonl

A line keeps its machines, its reservations and about its number of jobs. Its name says what happens to them:

    korf, micro           New uniform lengths: of up to 48 bits, and from 10^7 to 10^9
    outages               Another stretch of the job log, which is pieced together from all the lines
    planted, FalkenauerT  A new perfect schedule is planted in the same windows
    AI, ANI, Hard, GI     New lengths would undo the construction, so this is only a shuffled copy with all
                          times multiplied. A solver that sorts, and divides by the common divisor, sees
                          the old instance
    any other             The jobs are drawn from the line's own lengths, and each moves by up to 3%
"""

import argparse
import json
import random
import re
from pathlib import Path

from slotfit import Instance

PLANTED = ("planted", "FalkenauerT")
CONSTRUCTED = ("AI", "ANI", "Hard", "GI")
UNIFORM = {"korf": (1, 2**48 - 1), "micro": (10**7, 10**9)}


def nudge(length, rng):
    return max(1, round(length * rng.uniform(0.97, 1.03)))


def job_log(lines):
    """The name of each line of outages says where in the log its jobs begin."""
    log = {}
    for line in lines:
        if found := re.match(r"outages-.*-from(\d+)", line["name"]):
            log.update(enumerate(line["instance"]["jobs"], int(found[1])))
    return [log[position] for position in sorted(log)]


def redraw(kind, lengths, log, rng):
    if kind in UNIFORM:
        return [rng.randint(*UNIFORM[kind]) for _ in lengths]
    if kind == "outages":
        begin = rng.randint(0, len(log) - len(lengths))
        return log[begin : begin + len(lengths)]
    return [nudge(length, rng) for length in rng.choices(lengths, k=len(lengths))]


def replant(problem, optimum, rng):
    """Cut every window before the optimum into pieces like the old jobs. A job as long as that stays."""
    lengths = [length for length in problem.lengths if length < optimum]
    least, most, mean = min(lengths), max(lengths), sum(lengths) / len(lengths)
    jobs = []
    for window in problem.cut(optimum):
        pieces = [window.length] if window.length in problem.lengths and window.length > most else []
        room = window.length - sum(pieces)
        count = max(1, round(room / mean))
        while room > 3 * most and count > 3:
            pieces.append(rng.choice(lengths))
            room -= pieces[-1]
            count = max(1, round(room / mean))
        for _ in range(10_000 if room else 0):
            drawn = rng.choices(lengths, k=count - 1)
            if least <= room - sum(drawn) <= most:
                pieces += drawn
                room -= sum(drawn)
                break
        jobs += pieces + [room] * (room > 0)
    rng.shuffle(jobs)
    return jobs


def rescale(instance, factor, rng):
    jobs = [factor * length for length in rng.sample(instance["jobs"], len(instance["jobs"]))]
    reservations = [
        row | {"start": factor * row["start"], "end": factor * row["end"]} for row in instance["reservations"]
    ]
    return instance | {"jobs": jobs, "reservations": reservations}


def fresh_line(line, log, rng):
    """The new line has only the reference values that still hold, and no other solver's time."""
    name, instance, lower, upper = (line[key] for key in ("name", "instance", "lower", "upper"))
    problem = Instance.from_dict(instance)._discrete.problem
    if name.startswith(CONSTRUCTED):
        factor = rng.randint(2, 9)
        instance, lower, upper = rescale(instance, factor, rng), factor * lower, factor * upper
    elif name.startswith(PLANTED):
        instance = instance | {"jobs": replant(problem, upper, rng)}
    else:
        instance = instance | {"jobs": redraw(name.partition("-")[0], problem.lengths, log, rng)}
        lower, upper = 0, Instance.from_dict(instance)._discrete.problem.windows[-1].end
    return {"name": name, "instance": instance, "lower": lower, "upper": upper}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    lines = [json.loads(text) for text in options.suite.read_text().splitlines()]
    log = job_log(lines)
    for line in lines:
        print(json.dumps(fresh_line(line, log, rng)))


if __name__ == "__main__":
    main()
