"""The three exact methods against exhaustive search, and on the `small` lines of the given suite files."""

import argparse
import json
import sys
from pathlib import Path

from tables import print_table

from slotfit import Instance, solve

sys.path.insert(0, str(Path(__file__).parent.parent))
from tests.exhaustive import optimum, random_instance

SEEDS, LIMIT = 500, 30


def row(method, cases, small):
    agreed = sum(is_proved(solve(Instance.from_dict(data), method), best) for data, best in cases)
    results = [solve(Instance.from_dict(line["instance"]), method, time_limit=LIMIT) for line in small]
    proved = sum(is_proved(result, line["upper"]) for result, line in zip(results, small, strict=True))
    slowest = max((result.seconds for result in results), default=0)
    return [method, f"{agreed} of {len(cases)}", f"{proved} of {len(small)}", f"{slowest:.2f} s"]


def is_proved(result, best):
    if not result.lower_bound <= best <= result.makespan:
        sys.exit(f"{result!r} contradicts the optimum {best} of {result.instance.to_dict()}")
    return result.status == "optimal"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", type=Path)
    lines = [
        json.loads(text) for path in parser.parse_args().suites for text in path.read_text().splitlines()
    ]
    small = [line for line in lines if line["name"].startswith("small")]
    cases = [(data, optimum(data)) for data in map(random_instance, range(SEEDS))]
    header = ["Method", "Agrees with exhaustive search", f"`small` lines proved in {LIMIT} s", "Slowest"]
    print_table(
        "The exact methods", header, [row(method, cases, small) for method in ("cpsat", "milp", "hybrid")]
    )


if __name__ == "__main__":
    main()
