"""Draw fresh instances of the same kinds as those in a suite, to show that nothing is tuned to the suite.

    python benchmarks/fresh.py SUITE.jsonl --seed 1 > fresh.jsonl

Each line keeps its machines and reservations. Its jobs are drawn anew from its own lengths, each moved by
up to 3%. Where the suite planted a perfect schedule, a new one is planted in the same windows.
"""

import argparse
import json
import random
from pathlib import Path

from slotfit import Instance

PLANTED = ("planted", "FalkenauerT")


def redraw(lengths, rng):
    return [
        max(1, round(length * rng.uniform(0.97, 1.03))) for length in rng.choices(lengths, k=len(lengths))
    ]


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


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suite", type=Path)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    rng = random.Random(options.seed)
    for text in options.suite.read_text().splitlines():
        line = json.loads(text)
        problem = Instance.from_dict(line["instance"]).problem
        if line["name"].startswith(PLANTED):
            line["instance"]["jobs"] = replant(problem, line["upper"], rng)
        else:
            line["instance"]["jobs"] = redraw(problem.lengths, rng)
            line["lower"], line["upper"] = 0, Instance.from_dict(line["instance"]).problem.windows[-1].end
        print(json.dumps(line))


if __name__ == "__main__":
    main()
