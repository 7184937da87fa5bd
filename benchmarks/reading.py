"""How reading grows with the number of rows, and how quickly input past a limit is refused.

python benchmarks/reading.py [--rows 1000000]
"""

import argparse
import json
import random
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from slotfit import Instance, SlotfitError, read, solve, verify
from slotfit.base import limits
from slotfit.files.readers.schedules import read_schedule
from slotfit.files.writing import write_result

MACHINES = 1000


def lines(header, rows):
    return header + "\n" + "\n".join(rows) + "\n"


def instance_text(machines="1", jobs="1", reservation=""):
    return f'{{"machines": {machines}, "unit": "s", "jobs": [{jobs}], "reservations": [{reservation}]}}'


FORMATS = {
    "JSON, whole numbers": lambda lengths: json.dumps({"jobs": lengths}),
    "pytest-split, 17 digits": lambda lengths: json.dumps(
        {f"tests/test_a.py::test_{n}": length / 7 + n / 999983 for n, length in enumerate(lengths)}
    ),
    "List of numbers": lambda lengths: "\n".join(map(str, lengths)),
    "CSV, whole numbers": lambda lengths: lines(
        "job,duration", (f"job {n},{p}" for n, p in enumerate(lengths))
    ),
    "CSV, all different, decimal commas": lambda lengths: lines(
        "job;duration", (f"job {n};{p},{n % 9973:04}" for n, p in enumerate(lengths))
    ),
    "CSV, durations": lambda lengths: lines(
        "job,duration", (f"job {n},{p // 60}m{p % 60}s" for n, p in enumerate(lengths))
    ),
}
BLINK = '{"machine": 1, "start": 0, "end": "0.5ms", "every": "1ms"'
PAST_A_LIMIT = {
    "1e999999999": lambda: instance_text(jobs="1e999999999"),
    "A billion machines": lambda: instance_text(machines=10**9),
    "Every millisecond for a year": lambda: instance_text(reservation=BLINK + ', "until": "365d"}'),
    "Every millisecond for ever": lambda: instance_text(2, '"365d"', BLINK + "}"),
    "900,000 tiny jobs between those": lambda: instance_text(1, "0.0004," * 899_999 + "0.0004", BLINK + "}"),
    "50 million jobs in JSON": lambda: instance_text(jobs="1," * 50_000_000 + "1"),
    "50 million jobs in a list": lambda: "1\n" * 50_000_000,
    "One row too many in CSV": lambda: "job,duration\n" + "a,1\n" * (limits.JOBS + 1),
    "A quantity of a billion": lambda: "job,duration,quantity\na,1,1000000000\n",
    "A million brackets deep": lambda: "[" * 1_000_000,
    "An XML entity bomb": lambda: (
        '<!DOCTYPE testsuite [<!ENTITY e0 "ha">'
        + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
        + ']><testsuite><testcase name="&e10;" time="1"/></testsuite>'
    ),
    "A million XML elements deep": lambda: "<testsuite>" * 1_000_000,
}
# These are read as the reservations of a plan for the machines n1 and n2.
DOWNTIME_PAST_A_LIMIT = {
    "A billion nodes in a table": "machine,start,end\nn[1-1000000000],1h,2h\n",
    "A billion nodes from scontrol (read, as two are in the plan)": (
        "ReservationName=a StartTime=2026-04-02T10:00:00 EndTime=2026-04-02T11:00:00 Nodes=n[1-1000000000]\n"
    ),
    "An iCalendar rule for every second": (
        "BEGIN:VCALENDAR\nBEGIN:VEVENT\nUID:a\nDTSTART:20260402T120000\nDURATION:PT1S\n"
        "RRULE:FREQ=SECONDLY\nEND:VEVENT\nEND:VCALENDAR\n"
    ),
}


def peak_megabytes():
    """On Linux a child inherits its parent's `ru_maxrss`, so /proc is asked there."""
    status = Path("/proc/self/status")
    if status.exists():
        return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def read_for_measuring(path):
    if path.name == "downtime":
        return read(path.with_name("plan.json"), reservations=path)
    return read(path, **({} if path.name == "limit" else {"machines": MACHINES}))


def measure_here(path, schedule):
    began, refused = time.process_time(), False
    try:
        instance = read_for_measuring(Path(path))
    except SlotfitError:
        refused = True
    if schedule:
        began = time.process_time()
        assert verify(instance, read_schedule(schedule))
    print(json.dumps([time.process_time() - began, peak_megabytes(), refused]))


def measure(*paths):
    """CPU seconds, peak megabytes, and whether the input was refused, in a process of its own."""
    return json.loads(subprocess.check_output([sys.executable, __file__, "--measure", *map(str, paths)]))


def measure_thrice(*paths):
    """The quickest of three runs, since a ratio of two single timings swings by a third."""
    return min(measure(*paths) for _ in range(3))


def growth_row(name, small, large):
    assert not small[2] and not large[2], f"{name} was refused"  # noqa: PT018
    figures = f"{small[0]:.2f} s | {large[0]:.2f} s | {large[0] / small[0]:.1f} | {large[1]:.0f} MB"
    print(f"| {name} | {figures} | {large[1] / small[1]:.1f} |", flush=True)


def report_growth(folder, rows):
    rng = random.Random(0)
    sizes = [[rng.randint(1, 3600) for _ in range(count)] for count in (rows // 10, rows)]
    print(
        f"| Input | {rows // 10:,} rows | {rows:,} rows | Time ratio (≤ 12) | Memory | Memory ratio (≤ 12) |"
    )
    print("| --- | --- | --- | --- | --- | --- |")
    for name, make in FORMATS.items():
        figures = []
        for lengths in sizes:
            (folder / "input").write_text(make(lengths))
            figures.append(measure_thrice(folder / "input"))
        growth_row(name, *figures)
    checks = {"csv": [], "json": []}
    for lengths in sizes:
        (folder / "input").write_text(json.dumps({"jobs": lengths}))
        result = solve(Instance(MACHINES, lengths), "lpt")
        for form, figures in checks.items():
            write_result(result._solution, folder / "plan", form)
            figures.append(measure(folder / "input", folder / "plan"))
    for form, figures in checks.items():
        growth_row(f"Verifying a {form.upper()} schedule", *figures)


def refusal_row(name, path, text):
    path.write_text(text)
    seconds, megabytes, refused = measure(path)
    print(f"| {name} | {'yes' if refused else 'NO'} | {seconds:.2f} s | {megabytes:.0f} MB |", flush=True)


def report_refusals(folder):
    print("\n| Past a limit | Refused | Time (< 2 s) | Memory (< 500 MB) |\n| --- | --- | --- | --- |")
    for name, make in PAST_A_LIMIT.items():
        refusal_row(name, folder / "limit", make())
    plan = {"machines": ["n1", "n2"], "jobs": ["365d"], "start": "2026-04-02T08:00"}
    (folder / "plan.json").write_text(json.dumps(plan))
    for name, text in DOWNTIME_PAST_A_LIMIT.items():
        refusal_row(name, folder / "downtime", text)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--measure", nargs="+", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        measure_here(*[*arguments.measure, None][:2])
        return
    with TemporaryDirectory() as folder:
        report_growth(Path(folder), arguments.rows)
        report_refusals(Path(folder))


if __name__ == "__main__":
    main()
