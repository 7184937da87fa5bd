"""How many optima come with a certificate, what that costs, and what checking one takes.

    python benchmarks/certificates.py --random 200 reservations.jsonl digits.jsonl

Each line is solved with the defaults. Only one that is proved without a certificate is solved again, with
`certify`. "Slower" is the time in the certificate pass, as a part of the rest, on the proved lines.
"""

import argparse
import json
import multiprocessing
import re
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random
from time import perf_counter
from typing import NamedTuple

from suites import THREADS, warm_up
from tables import print_table

from slotfit import Instance, solve, verify
from slotfit.files.writers.result_json import json_pieces
from slotfit.hybrid import driver

POWERS = (2, 4, 6, 9, 12, 15)
HEADER = (
    "Instances",
    "Proved",
    "Certified by default",
    "Slower",
    "With `--certify`",
    "Slowest check",
    "Checker's memory",
    "Largest file",
)


class Line(NamedTuple):
    seconds: float
    pass_seconds: float
    proved: bool
    by_default: bool = False
    certified: bool = False
    check_seconds: float = 0
    check_megabytes: float = 0
    file_bytes: int = 0


class Stopwatch:
    """Adds up the time that the driver spends on certificates."""

    def __init__(self):
        self.seconds = 0
        for name in ("certify", "withdraw_costly_certificate"):
            setattr(driver, name, self._timed(getattr(driver, name)))

    def _timed(self, function):
        def timed(*arguments, **keywords):
            began = perf_counter()
            try:
                return function(*arguments, **keywords)
            finally:
                self.seconds += perf_counter() - began

        return timed


def random_lines(count, seed):
    """6 to 26 jobs on 2 to 8 machines, with up to two reservations a machine."""
    for number in range(count):
        rng, longest = Random(f"{seed} {number}"), 10 ** POWERS[number % len(POWERS)]
        jobs = [rng.randint(1, longest) for _ in range(rng.randint(6, 26))]
        machines = rng.randint(2, min(8, len(jobs) // 2))
        starts = [rng.randint(0, sum(jobs) // machines) for _ in range(rng.randint(0, 2 * machines))]
        reservations = [
            {"machine": rng.randint(1, machines), "start": start, "end": start + rng.randint(1, longest // 2)}
            for start in starts
        ]
        instance = {"machines": machines, "jobs": jobs, "reservations": reservations}
        yield {"name": f"random-{number}", "instance": instance}


def check(data, text):
    """The seconds, and the peak megabytes of the process, which does nothing but check."""
    instance, began = Instance.from_dict(data), perf_counter()
    optimal = verify(instance, json.loads(text)).optimal
    return optimal, perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def measure(line, options, stopwatch, checker):
    instance, before = Instance.from_dict(line["instance"]), stopwatch.seconds
    result = solve(instance, time_limit=options.limit, threads=THREADS)
    figures = Line(result.seconds, stopwatch.seconds - before, result.status == "optimal")
    if not figures.proved:
        return figures
    figures = figures._replace(by_default=result.certificate is not None)
    if not figures.by_default:
        result = solve(instance, time_limit=options.certify_limit, threads=THREADS, certify=True)
        print(f"{line['name']}: {result._solution.proof.kind} after {result.seconds:.2f} s", file=sys.stderr)
    if result.certificate is None or result.status != "optimal":
        return figures
    text = "".join(json_pieces(result._solution))
    optimal, seconds, megabytes = checker.submit(check, line["instance"], text).result()
    if not optimal:
        sys.exit(f"{line['name']}: verify does not confirm {result!r}")
    return figures._replace(
        certified=True, check_seconds=seconds, check_megabytes=megabytes, file_bytes=len(text)
    )


def summary(name, lines):
    _, _, proved, by_default, certified, *costs = zip(*lines, strict=True)
    proved_seconds = sum(line.seconds - line.pass_seconds for line in lines if line.proved)
    slower = sum(line.pass_seconds for line in lines if line.proved) / (proved_seconds or 1)
    check_seconds, megabytes, file_bytes = map(max, costs)
    return (
        name,
        f"{sum(proved)} of {len(lines)}",
        sum(by_default),
        f"{slower:.1%}",
        sum(certified),
        f"{check_seconds:.2f} s",
        f"{megabytes:.0f} MB",
        f"{file_bytes / 1e6:.2f} MB",
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suites", nargs="*", type=Path)
    parser.add_argument("--random", type=int, default=0, metavar="N", help="so many random instances")
    parser.add_argument("--seed", type=int, default=0, help="of the random instances")
    parser.add_argument("--only", default="", metavar="REGEX", help="the lines whose names match")
    parser.add_argument("--limit", type=float, default=10, help="seconds for each line by default")
    parser.add_argument("--certify-limit", type=float, default=60, help="and with certify")
    options = parser.parse_args()
    if not options.suites and not options.random:
        parser.error("give a suite, or --random")

    suites = {"random": list(random_lines(options.random, options.seed))}
    for path in options.suites:
        suites[path.stem] = list(map(json.loads, path.read_text(encoding="utf-8").splitlines()))
    # Checkers are forked from a small server, so that their peak memory is their own.
    context = multiprocessing.get_context("forkserver")
    warm_up()
    stopwatch, rows = Stopwatch(), []
    for name, lines in suites.items():
        if chosen := [line for line in lines if re.search(options.only, line["name"])]:
            with ProcessPoolExecutor(1, context) as checker:
                rows.append(summary(name, [measure(line, options, stopwatch, checker) for line in chosen]))
    print_table("Certificates", HEADER, rows)


if __name__ == "__main__":
    main()
