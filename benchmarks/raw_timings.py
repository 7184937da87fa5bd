"""The whole command, with default options, on test timings that are floats printed in full.

python benchmarks/raw_timings.py FILE.test_durations ...

From each file it draws some tests, and solves them for several numbers of machines.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

from tables import print_table

TESTS, MACHINES = (40, 45, 60, 129, 500, 2500), (2, 4, 7, 8, 16)
PATIENCE = 12  # seconds, after which a run is ended from outside


def cell(timings, machines, folder):
    source = folder / "drawn.test_durations"
    source.write_text(json.dumps(timings))
    command = [sys.executable, "-m", "slotfit", "solve", source, f"--machines={machines}", "--format=json"]
    began = perf_counter()
    try:
        output = subprocess.run(command, capture_output=True, check=True, timeout=PATIENCE).stdout
    except subprocess.TimeoutExpired:
        return f"over {PATIENCE} s"
    seconds, result = f"{perf_counter() - began:.1f} s", json.loads(output)
    if result["status"] == "optimal":
        return f"{seconds}, proved"
    gap = result["makespan"] / result["lower_bound"] - 1
    return f"{seconds}, gap {gap:.4%}" if gap > 1e-6 else seconds


def rows(path, folder):
    timings = list(dict(json.loads(path.read_text())).items())
    for count in sorted({min(count, len(timings)) for count in TESTS}):
        drawn = dict(random.Random(count).sample(timings, count))
        yield [path.name, f"{count:,}", *(cell(drawn, machines, folder) for machines in MACHINES)]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    paths = parser.parse_args().files
    with tempfile.TemporaryDirectory() as folder:
        table = [row for path in paths for row in rows(path, Path(folder))]
    print_table("Raw timings", ["File", "Tests", *(f"{count} machines" for count in MACHINES)], table)


if __name__ == "__main__":
    main()
