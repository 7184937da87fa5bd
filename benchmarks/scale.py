"""The whole command at both ends of the scale: the README's example, and a million jobs."""

import compileall
import json
import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from tables import print_table

ROOT = Path(__file__).parent.parent
SLOTFIT = Path(sys.executable).with_name("slotfit")


def measure(*command):
    """Wall seconds and peak megabytes."""
    began = perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return perf_counter() - began, usage.ru_maxrss / 1024


def start_up_row():
    compileall.compile_dir(ROOT / "solver", quiet=1)  # as any install does
    commands = (SLOTFIT, "solve", ROOT / "data/examples/first.json"), (sys.executable, "-c", "import numpy")
    rounds = [[measure(*command)[0] for command in commands] for _ in range(21)]
    ours, numpy = map(median, zip(*rounds, strict=True))
    return [f"{1000 * ours:.0f} ms", f"{1000 * numpy:.0f} ms", f"{ours / numpy:.1f}×"]


def large_row(job_count, folder):
    """Jobs of 1 to 3,600, a thousand to a machine, and 20 reservations on every machine."""
    rng, machines = random.Random(job_count), job_count // 1000
    jobs = [rng.randint(1, 3600) for _ in range(job_count)]
    starts = [(machine + 1, rng.randrange(1_900_000)) for machine in range(machines) for _ in range(20)]
    reservations = [
        {"machine": m, "start": start, "end": start + rng.randint(600, 14_400)} for m, start in starts
    ]
    source, answer = folder / "instance.json", folder / "result.json"
    source.write_text(json.dumps({"machines": machines, "jobs": jobs, "reservations": reservations}))
    seconds, memory = measure(SLOTFIT, "solve", source, "--time-limit", "30", "--output", answer)
    with answer.open() as stream:
        head = json.loads(stream.read(10_000).split('"schedule"')[0].rstrip(", \n") + "}")
    checking, _ = measure(SLOTFIT, "verify", source, answer)
    times = (f"{value:.2f} s" for value in (head["seconds"], seconds, checking))
    return [f"{job_count:,}", f"{machines:,}", head["status"], *times, f"{memory:.0f} MB"]


def main():
    print_table("Start-up", ["slotfit solve", "import numpy", "Ratio"], [start_up_row()])
    with tempfile.TemporaryDirectory() as folder:
        rows = [large_row(job_count, Path(folder)) for job_count in (100_000, 1_000_000)]
    header = ["Jobs", "Machines", "Status", "Solving", "Whole command", "slotfit verify", "Peak memory"]
    print_table("A million jobs", header, rows)


if __name__ == "__main__":
    main()
