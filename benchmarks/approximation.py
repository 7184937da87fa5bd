"""The quality and the speed of the approximation schemes, beside their targets.

    python benchmarks/approximation.py data/suites/{textbook,reservations}.jsonl pcmax.jsonl --fresh 1

Each line of a suite has a name, an instance, and `lower` and `upper` bounds on the optimum. The script ends
at any result that contradicts them, breaks its guarantee or overruns its time limit.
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
from statistics import mean, median

from fresh import fresh_line, job_log
from tables import print_table

from slotfit import Instance, Reservation, solve
from slotfit.hybrid.compiled import compile_kernels

LIMIT = 5
EPSILONS = "0.1", "0.01"
TARGETS = {
    ("textbook", "0.1"): "18 better than LPT, none worse",
    ("textbook", "0.01"): "mean ratio 1.002",
    ("pcmax", "0.01"): "95% finished",
}
# How many jobs, and their least and greatest length.
FPTAS_CASES = {
    "10,000 jobs up to 10¹²": (10_000, 1, 10**12),
    "100,000 jobs up to 10¹²": (100_000, 1, 10**12),
    "40 similar jobs": (40, 9 * 10**11, 10**12),
    "36 similar jobs, all long": (36, 98 * 10**10, 10**12),
}


def checked_run(line, epsilon, shortcuts):
    result = solve(line["instance"], "ptas", epsilon=epsilon, shortcuts=shortcuts, time_limit=LIMIT)
    promised = result.guarantee is None or result.makespan <= result.guarantee * result.lower_bound
    if result.makespan < line["lower"] or result.lower_bound > line["upper"] or not promised:
        sys.exit(f"{line['name']}: {result!r} contradicts the reference values or its guarantee")
    if result.seconds > 1.1 * LIMIT + 1:
        sys.exit(f"{line['name']}: {result!r} took {result.seconds:.1f} s")
    return result


def ptas_row(label, lines, epsilon, shortcuts, target=""):
    results = [checked_run(line, epsilon, shortcuts) for line in lines]
    pairs = list(zip(results, lines, strict=True))
    gains = [solve(line["instance"], "lpt").makespan - result.makespan for result, line in pairs]
    ratios = [result.makespan / line["lower"] for result, line in pairs]
    seconds = [result.seconds for result in results]
    return [
        label,
        epsilon if shortcuts else f"{epsilon}, no shortcuts",
        f"{sum(result.status != 'stopped' for result in results)} of {len(lines)}",
        f"{sum(gain > 0 for gain in gains)}, {sum(gain < 0 for gain in gains)}",
        sum(result._solution.searched for result in results),
        f"{mean(ratios):.4f}",
        f"{max(ratios):.4f}",
        f"{median(seconds):.3f} s",
        f"{max(seconds):.2f} s",
        target,
    ]


def read_suite(path, seed):
    """The lines with a free machine. With a seed they are drawn anew, and the hybrid bounds their optima."""
    lines = [json.loads(text) for text in path.read_text(encoding="utf-8").splitlines() if text.strip()]
    if seed is not None:
        rng, log = random.Random(seed), job_log(lines)
        lines = [fresh_line(line, log, rng) for line in lines]
    lines = [line | {"instance": Instance.from_dict(line["instance"])} for line in lines]
    lines = [line for line in lines if line["instance"]._discrete.problem.free_machine is not None]
    for line in lines if seed is not None else ():
        best = solve(line["instance"], time_limit=LIMIT, threads=1)
        line.update(lower=best.lower_bound, upper=best.makespan)
    return lines


def ptas_rows(path, seed):
    lines = read_suite(path, seed)
    label = path.stem if seed is None else f"{path.stem}, fresh sample {seed}"
    for epsilon in EPSILONS if lines else ():
        yield ptas_row(label, lines, epsilon, True, TARGETS.get((path.stem, epsilon), ""))
    if small := [line for line in lines if line["name"].startswith("small")]:
        yield ptas_row(f"{label}, small", small, "0.25", False)


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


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
    return median(seconds[1:]), peak_megabytes()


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
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suites", nargs="*", type=Path)
    parser.add_argument("--fresh", nargs="+", type=int, default=[], help="also draw each suite anew, by seed")
    options = parser.parse_args()
    fptas = list(fptas_rows())  # first, since a child's peak memory starts from its parent's
    if options.suites:
        compile_kernels([])
        seeds = [None, *options.fresh]
        rows = [row for path in options.suites for seed in seeds for row in ptas_rows(path, seed)]
        header = ["Instances", "ε", "Finished", "Better, worse than LPT", "Search ran", "Mean ratio"]
        header += ["Worst ratio", "Median", "Slowest", "Target"]
        print_table(f"ptas, on the instances with a free machine, at {LIMIT} s each", header, rows)
        print(f"\nRatios are to the best known lower bound. The peak memory was {peak_megabytes():.0f} MB.")
    header = ["Machines", "Jobs", "Time", "Memory", "Target"]
    print_table("fptas at ε = 0.05, with shortcuts off", header, fptas)


if __name__ == "__main__":
    main()
