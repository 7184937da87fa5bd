"""The speed of the approximation schemes, beside their targets.

Give it the suite files reservations.jsonl and workloads.jsonl. Each line has a name, an instance, and
`lower` and `upper` bounds on the optimum.
"""

import argparse
import json
import random
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context
from pathlib import Path
from statistics import median

from tables import print_table

from slotfit import Instance, Reservation, solve

LIMIT = 10
MISSES_ALLOWED = {"workloads": 2}
# How many jobs, and their least and greatest length.
FPTAS_CASES = {
    "10,000 jobs up to 10¹²": (10_000, 1, 10**12),
    "100,000 jobs up to 10¹²": (100_000, 1, 10**12),
    "40 similar jobs": (40, 9 * 10**11, 10**12),
    "36 similar jobs, all long": (36, 98 * 10**10, 10**12),
}


def ptas_row(label, lines, epsilon, shortcuts, target):
    results = []
    for line in lines:
        result = solve(line["instance"], "ptas", epsilon=epsilon, shortcuts=shortcuts, time_limit=LIMIT)
        promised = result.guarantee is None or result.makespan <= result.guarantee * line["upper"]
        if result.makespan < line["lower"] or result.lower_bound > line["upper"] or not promised:
            sys.exit(f"{line['name']}: {result!r} contradicts the reference values")
        results.append(result)
    seconds = [result.seconds for result in results]
    worst = max(Fraction(result.makespan, line["lower"]) for result, line in zip(results, lines, strict=True))
    return [
        label,
        epsilon,
        "on" if shortcuts else "off",
        f"{sum(result.status != 'stopped' for result in results)} of {len(lines)}",
        f"{median(seconds):.3f} s",
        f"{max(seconds):.2f} s",
        f"{float(worst):.4f}",
        target,
    ]


def ptas_rows(path):
    lines = [json.loads(text) for text in path.read_text(encoding="utf-8").splitlines() if text.strip()]
    lines = [line | {"instance": Instance.from_dict(line["instance"])} for line in lines]
    lines = [line for line in lines if line["instance"].problem.free_machine is not None]
    if lines:
        needed = len(lines) - MISSES_ALLOWED.get(path.stem, 0)
        yield ptas_row(path.name, lines, "0.05", True, f"{needed} finished; median under 0.1 s")
    if small := [line for line in lines if line["name"].startswith("small")]:
        yield ptas_row(f"{path.name}, small", small, "0.25", False, f"{len(small)} finished")


def measure_fptas(machines, count, shortest, longest):
    """The median seconds over three instances, and the process's peak memory in MB."""
    seconds = []
    for seed in range(4):  # the first pays for the imports
        rng = random.Random(seed)
        jobs = [rng.randint(shortest, longest) for _ in range(count)]
        start = sum(jobs) // (2 * machines)
        instance = Instance(machines, jobs, [Reservation(machines, start, start + start // 10)])
        result = solve(instance, "fptas", epsilon="0.05", shortcuts=False)
        if result.makespan > Fraction(21, 20) * result.lower_bound or result.status == "stopped":
            sys.exit(f"{count} jobs on {machines}: {result!r} does not meet the guarantee")
        seconds.append(result.seconds)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return median(seconds[1:]), peak / (2**20 if sys.platform == "darwin" else 2**10)


def fptas_rows():
    # A fresh process for each case, so that the peak memory is its own.
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for machines in (1, 2):
            times = {}
            for label, case in FPTAS_CASES.items():
                seconds, megabytes = pool.submit(measure_fptas, machines, *case).result()
                times[case[0]] = seconds
                yield [machines, label, f"{seconds:.3f} s", f"{megabytes:.0f} MB", "under 10 s and 1 GB"]
            yield [
                machines,
                "ten times the jobs",
                f"× {times[100_000] / times[10_000]:.1f}",
                "",
                "at most × 15",
            ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", type=Path)
    suites = parser.parse_args().suites
    fptas = list(fptas_rows())  # first, since a child's peak memory starts from its parent's
    if suites:
        header = ["Instances", "ε", "Shortcuts", "Finished", "Median", "Slowest", "Worst ratio", "Target"]
        title = f"ptas, on the instances with a free machine, at {LIMIT} s each"
        print_table(title, header, [row for path in suites for row in ptas_rows(path)])
        print("\nThe ratio is to the best known lower bound.")
    header = ["Machines", "Jobs", "Time", "Memory", "Target"]
    print_table("fptas at ε = 0.05, with shortcuts off", header, fptas)


if __name__ == "__main__":
    main()
