"""Make the suites that hold other people's data, from clones of the repositories that publish it.

    python benchmarks/public_suites.py CLONES OUTPUT [SUITE ...]

CLONES is a folder with the clones below, under the names that `git clone` gives them. Each suite is written
to OUTPUT/SUITE.jsonl. Without a SUITE, all are made.

    On GitHub                              Commit    For the suites
    INFORMSJoC/2023.0399                   46e9d0b   pcmax, binpacking, hardpack
    matthewakram/P-Cmax-solver             99afdb7   workloads, crowded
    pgmpy/pgmpy                            94105f1   workloads
    sbi-dev/sbi                            900821d   workloads
    alexforencich/verilog-axi              516bd5d   workloads
    aleasimulator/alea                     a3315f0   outages
    stepfun-ai/InfiniteHBD-Trace           7aacdc8   outages
    JayWestfield/parallel-BnB-for-P-Cmax   fd45120   open-pcmax

The lists in data/ name each instance's source, and give the bounds on its optimum. Those bounds hold only for
the data at these commits, so a suite whose checksum differs is not written.
"""

import argparse
import csv
import json
import math
import random
import sys
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).resolve().parent.parent / "data"
SECONDS_A_DAY = 86_400
MOST_STOPS = 2  # made-up reservations on one machine
RUN_TIME, PROCESSORS = 3, 4  # fields of the Standard Workload Format, counted from 0


def instance(machines, jobs, reservations=()):
    rows = [{"machine": machine, "start": start, "end": end} for machine, start, end in reservations]
    return {"machines": machines, "jobs": jobs, "reservations": rows}


def read_benchmark(path):
    """The lengths, and the number that follows their count: the machines, or the capacity of a bin."""
    count, second, *lengths = map(int, path.read_text().strip().removeprefix("p p_cmax").split())
    return lengths[:count], second  # the DIMACS style ends with a 0


def read_test_times(path):
    """pytest-split's durations, in either of its forms, rounded up to milliseconds."""
    return [math.ceil(1000 * seconds) for seconds in dict(json.loads(path.read_text())).values()]


def benchmark(clone, row):
    """A P||Cmax instance as it is. With `bins`, a bin-packing instance through the paper's Theorem 3."""
    jobs, second = read_benchmark(clone / row["path"])
    if not row.get("bins"):
        return instance(second, jobs)
    # One long job fills the first machine, and the windows of the second are the bins.
    ends = [(second + 1) * (number + 1) for number in range(int(row["bins"]))]
    return instance(2, [*jobs, ends[-1]], [(2, end - 1, end) for end in ends])


def workload(clones, row):
    """Measured lengths. With a `seed`, its random stream gives made-up reservations after `skip` words."""
    path = clones / row["path"]
    if path.name == ".test_durations":
        jobs, machines = read_test_times(path), int(row["machines"])
    else:
        jobs, machines = read_benchmark(path)
    if not row["seed"]:
        return instance(machines, jobs)
    rng = random.Random(int(row["seed"]))
    rng.getrandbits(32 * int(row["skip"]))
    return instance(machines, jobs, made_up_stops(machines, sum(jobs) // machines, rng))


def made_up_stops(machines, load, rng):
    """Each machine but the first works for 1/4 to 2/3 of the mean load, and then stops for 1/30 to 1/6."""
    for machine in range(2, machines + 1):
        end = 0
        for _ in range(rng.randint(0, MOST_STOPS)):
            start = end + rng.randint(load // 4, 2 * load // 3)
            end = start + rng.randint(load // 30, load // 6)
            yield machine, start, end


@cache
def read_serial_jobs(path):
    """The run times of a log's jobs that ran on one processor."""
    records = (line.split() for line in path.read_text().splitlines() if not line.startswith(";"))
    return [int(job[RUN_TIME]) for job in records if job[PROCESSORS] == "1" and int(job[RUN_TIME]) > 0]


@cache
def read_outages(path):
    """For each node of a fault trace, the start and the end of each outage, in seconds."""
    began, outages = {}, defaultdict(list)
    for event in json.loads(path.read_text()):
        node, second = event["node_id"], round(event["event_time"] * SECONDS_A_DAY)
        if event["event_type"] == "fault_start":
            began.setdefault(node, second)
        elif node in began:
            outages[node].append((began.pop(node), second))
    return list(outages.values())


def outage(clones, row):
    """A stretch of one cluster's log, on the nodes of another cluster that fail next after `start`."""
    count, machines, first, now = (int(row[key]) for key in ("jobs", "machines", "first_job", "start"))
    jobs = read_serial_jobs(clones / "alea/Alea/data-set/wagap-2013.swf")[first : first + count]
    nodes = sorted(
        read_outages(clones / "InfiniteHBD-Trace/fault_trace.json"),
        key=lambda outages: min((start for start, _ in outages if start >= now), default=math.inf),
    )
    reservations = [
        (machine, max(0, start - now), end - now)
        for machine, outages in enumerate(nodes[:machines], 1)
        for start, end in outages
        if end > max(start, now)
    ]
    return instance(machines, jobs, reservations)


class Suite(NamedTuple):
    listing: Path  # a CSV file with a row for each instance
    folder: str  # among the clones, in which the listing's paths start
    make: Callable
    checksum: str  # of the instances


SUITES = {
    "pcmax": Suite(DATA / "public/pcmax.csv", "2023.0399/data/IPMS", benchmark, "d32739fd"),
    "binpacking": Suite(DATA / "public/binpacking.csv", "2023.0399/data", benchmark, "007b2de4"),
    "hardpack": Suite(DATA / "public/hardpack.csv", "2023.0399/data", benchmark, "5a0cba40"),
    "workloads": Suite(DATA / "public/workloads.csv", "", workload, "c00d0fca"),
    "crowded": Suite(DATA / "public/crowded.csv", "", workload, "c9b2f61b"),
    "outages": Suite(DATA / "public/outages.csv", "", outage, "de8d90b9"),
    "open-pcmax": Suite(DATA / "open-pcmax.csv", "parallel-BnB-for-P-Cmax", benchmark, "4f6ee14a"),
}


def suite_lines(suite, clones):
    """The objects of a suite file. An instance that has no name in the listing takes its file's."""
    return [
        {
            "name": row.get("name") or Path(row["path"]).name.removesuffix(".txt"),
            "lower": int(row["lower"]),
            "upper": int(row["upper"]),
            "instance": suite.make(clones / suite.folder, row),
        }
        for row in csv.DictReader(suite.listing.read_text().splitlines())
    ]


def checksum(lines):
    return sha256(json.dumps([line["instance"] for line in lines]).encode()).hexdigest()[:8]


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("clones", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("suites", nargs="*", default=list(SUITES), help=", ".join(SUITES))
    options = parser.parse_args(arguments)
    if unknown := set(options.suites) - set(SUITES):
        parser.error(f"there is no suite called {min(unknown)}; see --help")
    options.output.mkdir(parents=True, exist_ok=True)
    for name in options.suites:
        try:
            lines = suite_lines(SUITES[name], options.clones)
        except FileNotFoundError as error:
            sys.exit(f"{name}: {error.filename} is missing; --help lists the repositories to clone")
        if checksum(lines) != SUITES[name].checksum:
            sys.exit(f"{name}: the data has changed; check out the commits that --help lists")
        path = options.output / f"{name}.jsonl"
        path.write_text("".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines))
        print(f"Wrote {len(lines)} instances to {path}.")


if __name__ == "__main__":
    main()
