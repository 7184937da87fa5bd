"""Run `cpsat`, `milp` and the assignment model of peers.py on suites, on one thread.

    python benchmarks/reference_solvers.py data/suites/{textbook,reservations}.jsonl --fresh 1 2

Each run has a process of its own, with the engines already imported. The script ends at any result that
contradicts a reference value or another result.
"""

import argparse
import json
import multiprocessing
import random
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from peers import assignment_model
from tables import print_table

from slotfit import Instance, solve
from slotfit.approximation.lpt import lpt_schedule
from slotfit.base.errors import NotApplicableError

PEER = "assignment"
PEER_VARIABLES = 1_000_000  # a larger model would take longer to build than a run may last
# The factors of the textbook design.
JOBS, MACHINES, LENGTHS = (20, 50, 100), (3, 5, 10), ((1, 100), (20, 50), (100, 800))


class Outcome(NamedTuple):
    makespan: int
    bound: int
    refused: bool
    seconds: float
    megabytes: float


def textbook_sample(seed):
    """One instance for each cell of the design. Every machine but the first is reserved once, or often."""
    rng = random.Random(seed)
    for n, m, (shortest, longest), kind in product(JOBS, MACHINES, LENGTHS, ("once", "often")):
        jobs = [rng.randint(shortest, longest) for _ in range(n)]
        load, mean = sum(jobs) // m, (shortest + longest) // 2
        reservations = []
        for machine in range(2, m + 1):
            if kind == "once":
                start = rng.randint(0, load)
                reservations.append((machine, start, start + rng.randint(longest // 4, longest)))
            end = 0
            while kind == "often" and end < 2 * load + longest:
                start = end + rng.randint(2 * mean, 6 * mean)
                end = start + rng.randint(mean // 5, mean)
                reservations.append((machine, start, end))
        instance = {"machines": m, "jobs": jobs, "reservations": reservations}
        yield {"name": f"n{n}-m{m}-u{shortest}-{longest}-{kind}", "instance": instance}


def measure(method, data, limit):
    """The memory is the peak of this process plus that of its largest child."""
    instance = Instance.from_dict(data)
    problem, refused = instance._discrete.problem, False
    makespan, bound = lpt_schedule(problem).makespan, max(problem.volume_bound, *problem.lengths)
    began = perf_counter()
    if method != PEER:
        try:
            result = solve(instance, method, time_limit=limit, threads=1)
            makespan, bound = result._solution.ticks.makespan, result._solution.bound_ticks
        except NotApplicableError:
            refused = True
    elif bound < makespan:
        refused = len(set(problem.lengths)) * len(problem.cut(makespan)) > PEER_VARIABLES
        if not refused:
            makespan, bound = assignment_model(problem, makespan, bound, limit, 1, "default")
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return Outcome(makespan, bound, refused, perf_counter() - began, peak / 1024)


def run_line(line, methods, limit):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["ortools.sat.python.cp_model", "highspy", "pulp", "slotfit"])
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        outcomes = [pool.submit(measure, method, line["instance"], limit).result() for method in methods]
    shown = (
        f"{method} " + ("refused" if o.refused else f"{o.bound}..{o.makespan} {o.seconds:.2f} s")
        for method, o in zip(methods, outcomes, strict=True)
    )
    print(line["name"], *shown, sep=" | ", file=sys.stderr)
    lower = max(line.get("lower", 0), *(outcome.bound for outcome in outcomes))
    if lower > min(line.get("upper", lower), *(outcome.makespan for outcome in outcomes)):
        sys.exit(f"{line['name']}: a bound is above a makespan")
    return outcomes


def row(suite, method, outcomes):
    proved = sum(o.bound == o.makespan and not o.refused for o in outcomes)
    return [
        suite,
        method,
        f"{proved} of {len(outcomes)}",
        sum(o.refused for o in outcomes),
        f"{sum(o.seconds for o in outcomes):.0f} s",
        f"{max(o.seconds for o in outcomes):.1f} s",
        f"{max(o.megabytes for o in outcomes):.0f} MB",
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suites", nargs="*", type=Path, help="with whole numbers for times")
    parser.add_argument("--fresh", nargs="+", type=int, default=[], help="seeds of new textbook samples")
    parser.add_argument("--methods", default=f"cpsat,milp,{PEER}")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--every", type=int, default=1, help="take every Nth instance")
    parser.add_argument("--match", default="", help="take the instances with this in their names")
    options = parser.parse_args()
    suites = {path.stem: map(json.loads, path.read_text().splitlines()) for path in options.suites}
    suites |= {f"textbook, seed {seed}": textbook_sample(seed) for seed in options.fresh}
    methods, rows = options.methods.split(","), []
    for suite, lines in suites.items():
        chosen = [line for line in lines if options.match in line["name"]][:: options.every]
        by_method = zip(*(run_line(line, methods, options.limit) for line in chosen), strict=True)
        rows += [row(suite, *pair) for pair in zip(methods, by_method, strict=False)]
    header = ["Suite", "Method", "Proved", "Refused", "Total time", "Longest run", "Peak memory"]
    print_table(f"The reference solvers, at {options.limit:g} s on one thread", header, rows)


if __name__ == "__main__":
    main()
