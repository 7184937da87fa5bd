"""Measure what each of the hybrid's steps earns, by switching the steps off one at a time.

    python benchmarks/steps.py outages.jsonl pcmax.jsonl --limit 5

Every run has one thread. A step is switched off on an even sample of the instances where it gave the final
bound or schedule, and in their subproblems too.
"""

import argparse
import json
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import repeat
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from suites import require_agreement, warm_up
from tables import print_table

from slotfit import Instance, solve
from slotfit.hybrid import opening, plan
from slotfit.model.statistics import Statistics

TABLES = (opening, "SWEEPS"), (plan, "PLAN")


class Solved(NamedTuple):
    proved: bool
    seconds: float
    statistics: Statistics


def solve_without(step, line, limit):
    with ExitStack() as stack:
        for module, table in TABLES:
            rows = [row for row in getattr(module, table) if row.name != step]
            stack.enter_context(patch.object(module, table, rows))
        result = solve(Instance.from_dict(line["instance"]), time_limit=limit, threads=1)
    require_agreement(line, result)
    return Solved(result.status == "optimal", result.seconds, result._solution.statistics)


def switched_off(pool, step, credited, options):
    """The cells that compare a sample of the (line, outcome) pairs with their runs without the step."""
    sample = credited[:: -(-len(credited) // options.sample)]
    lines, before = zip(*sample, strict=True)
    after = list(pool.map(solve_without, repeat(step), lines, repeat(options.limit)))
    seconds = (sum(run.seconds for run in runs) for runs in (before, after))
    return f"{sum(not run.proved for run in after)} of {len(sample)}", "{:.1f} → {:.1f}".format(*seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suites", nargs="+", type=Path)
    parser.add_argument("--limit", type=float, default=5, help="the seconds for each run")
    parser.add_argument("--sample", type=int, default=20, help="the most instances to run without a step")
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    lines = [json.loads(text) for path in options.suites for text in path.read_text("utf-8").splitlines()]
    switchable = [row.name for module, table in TABLES for row in getattr(module, table)]

    rows, seconds = [], Counter()
    with ProcessPoolExecutor(options.workers, initializer=warm_up) as pool:
        runs = list(pool.map(solve_without, repeat(None), lines, repeat(options.limit)))
        for run in runs:
            seconds.update({step: tally.seconds for step, tally in run.statistics.tallies.items()})
        proved = [(line, run) for line, run in zip(lines, runs, strict=True) if run.proved]
        for step in dict.fromkeys([*(step for step in seconds if step not in switchable), *switchable]):
            marks = [
                (run.statistics.bound_by == step, run.statistics.schedule_by == step) for _, run in proved
            ]
            credited = [pair for pair, mark in zip(proved, marks, strict=True) if any(mark)]
            without = (
                switched_off(pool, step, credited, options) if credited and step in switchable else ("", "")
            )
            rows.append(
                [
                    step,
                    *map(sum, zip(*marks, strict=True)),
                    f"{seconds[step] / seconds.total():.1%}",
                    *without,
                ]
            )
    header = ["Step", "Bounds", "Schedules", "Time used", "Unproved without it", "Seconds, with → without"]
    print_table(f"{len(proved):,} of {len(lines):,} proved", header, rows)


if __name__ == "__main__":
    main()
