"""Run the hybrid, and its peers beside it, on suite files. Stops at any result against a reference value.

    python benchmarks/suites.py reservations.jsonl pcmax.jsonl,peers=10,open=1 --save run.jsonl
    python benchmarks/suites.py --load run.jsonl

Settings follow a file's name, after commas:

    limit=S    the seconds for each instance (10)
    peers=N    CP-SAT runs on every Nth instance (1), or with 0 on none
    open=1     CP-SAT also runs on every instance that the hybrid leaves open
    search=X   CP-SAT uses only its `default` search or only `max_lp`, not the better of `both`
    jobshop=N  PyJobShop runs on every Nth instance, or on none (0)
"""

import argparse
import json
import multiprocessing
import os
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, fields, replace
from pathlib import Path
from time import perf_counter

from outcomes import CPSAT, JOBSHOP, OURS, Outcome, Record, plot, print_tables

from slotfit import Instance, solve, verify
from slotfit.approximation.lpt import lpt_schedule

THREADS = 2
# Imports and first calls are left out of the times: every process solves this before it is timed.
WARM_UP = {
    "machines": 3,
    "jobs": [13, 12, 11, 11, 11, 9, 9, 5],
    "reservations": [{"machine": 1, "start": 9, "end": 14}],
}
GRACE = 1.5  # a peer that overruns its limit by so many seconds is ended
SEARCHES = {"both": ("max_lp", "default"), "max_lp": ("max_lp",), "default": ("default",)}


@dataclass(frozen=True)
class Suite:
    """A file, with the settings that the module's docstring describes."""

    path: Path
    limit: float = 10
    peers: int = 1
    open: int = 0
    search: str = "both"
    jobshop: int = 0


def parse_suite(text):
    path, *pairs = text.split(",")
    types = {field.name: field.type for field in fields(Suite)}
    try:
        suite = Suite(Path(path), **{key: types[key](value) for key, value in (p.split("=") for p in pairs)})
    except (KeyError, ValueError):
        raise argparse.ArgumentTypeError(f"{text} has a bad setting; see --help") from None
    if suite.search not in SEARCHES:
        raise argparse.ArgumentTypeError(f"search must be one of {', '.join(SEARCHES)}")
    if not suite.path.is_file():
        raise argparse.ArgumentTypeError(f"{path} is not a file")
    return suite


def warm_up():
    from slotfit.hybrid.compiled import compile_kernels

    compile_kernels([])
    solve(Instance.from_dict(WARM_UP))


def require_agreement(line, result):
    if result.makespan < line["lower"] or result.lower_bound > line["upper"]:
        sys.exit(f"{line['name']}: {result!r} contradicts the reference {line['lower']} to {line['upper']}")


def run_hybrid(line, limit):
    """The outcome, and the process's peak megabytes so far."""
    instance = Instance.from_dict(line["instance"])
    began = perf_counter()
    result = solve(instance, time_limit=limit, threads=THREADS)
    seconds = perf_counter() - began
    if not verify(instance, result) or seconds > 1.1 * limit + 1:
        sys.exit(f"{line['name']}: {result!r} fails verify, or came late at {seconds:.1f} s")
    require_agreement(line, result)
    seconds = seconds if result.status == "optimal" else limit
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return Outcome(result.makespan, result.lower_bound, seconds, bool(result.certificate)), peak


def _plain_answer(problem):
    """LPT's makespan and the plain bound, which every peer starts from."""
    return lpt_schedule(problem).makespan, max(problem.volume_bound, *problem.lengths)


def _peer_process(pipe, function, problem, limit, options):
    import peers

    solver, tiny = getattr(peers, function), Instance.from_dict(WARM_UP)._discrete.problem
    solver(tiny, *_plain_answer(tiny), 0.2, THREADS, *options)
    pipe.send("ready")
    began = perf_counter()
    most, least = answer = _plain_answer(problem)
    if most > least:  # otherwise an expert would build no model
        answer = solver(problem, most, least, limit - (perf_counter() - began), THREADS, *options)
    pipe.send((*answer, perf_counter() - began))


def run_peer(function, problem, limit, *options):
    """In a process of its own, with the imports done, so that it can be ended from outside."""
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["ortools.sat.python.cp_model", "slotfit"])
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_peer_process, args=(theirs, function, problem, limit, options))
    process.start()
    theirs.close()
    ours.recv()  # its warm-up is over
    makespan, bound, seconds = ours.recv() if ours.poll(limit + GRACE) else (*_plain_answer(problem), limit)
    process.kill()
    process.join()
    return Outcome(makespan, bound, min(seconds, limit) if makespan == bound else limit)


def run_cpsat(problem, suite):
    """The better of the searches. Once one has a proof, the next gets only as long as that took."""
    runs, seconds = [], suite.limit
    for search in SEARCHES[suite.search]:
        runs.append(run_peer("assignment_model", problem, seconds, search))
        seconds = runs[-1].seconds
    return Outcome(min(run.makespan for run in runs), max(run.bound for run in runs), seconds)


def run_peers(suite, number, line, ours):
    problem, outcomes = Instance.from_dict(line["instance"])._discrete.problem, {}
    sampled = suite.peers > 0 and number % suite.peers == 0
    if sampled or (suite.open and not ours.proved):
        outcomes[CPSAT] = replace(run_cpsat(problem, suite), sampled=sampled)
    if suite.jobshop > 0 and number % suite.jobshop == 0:
        outcomes[JOBSHOP] = run_peer("job_shop_model", problem, suite.limit)
    for peer, theirs in outcomes.items():
        if theirs.makespan < max(line["lower"], ours.bound) or theirs.bound > min(
            line["upper"], ours.makespan
        ):
            print(f"{line['name']}: CONTRADICTION, counted as no proof: {peer} {theirs}", file=sys.stderr)
            outcomes[peer] = Outcome(*_plain_answer(problem), suite.limit, sampled=theirs.sampled)
    return outcomes


def run_suite(suite, change):
    """A record for each line."""
    lines = [change(json.loads(text)) for text in suite.path.read_text(encoding="utf-8").splitlines()]
    # A fresh process for each suite, so that the peak memory is its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), warm_up) as pool:
        runs = [pool.submit(run_hybrid, line, suite.limit).result() for line in lines]
    for number, (line, (ours, megabytes)) in enumerate(zip(lines, runs, strict=True)):
        outcomes = {OURS: ours} | run_peers(suite, number, line, ours)
        yield Record(
            suite.path.stem, line["name"], suite.limit, megabytes, line.get("peer_seconds"), outcomes
        )


def main(description=__doc__, change=dict):
    """`change` makes the line that is run from the one in the file."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("suites", nargs="*", type=parse_suite)
    parser.add_argument("--save", type=Path, default=os.devnull, help="write each line's outcomes here")
    parser.add_argument("--load", type=Path, nargs="+", default=[], help="show these saved runs too")
    parser.add_argument("--plot", type=Path, help="draw instances proved against time into this file")
    options = parser.parse_args()
    if not options.suites and not options.load:
        parser.error("give a suite, or --load")

    records = [Record.from_json(text) for path in options.load for text in path.read_text().splitlines()]
    with options.save.open("w", buffering=1) as saved:
        saved.writelines(record.to_json() + "\n" for record in records)
        for suite in options.suites:
            for record in run_suite(suite, change):
                records.append(record)
                print(record.to_json(), file=saved)
                runs = (
                    f"{by} {o.bound}..{o.makespan} {o.seconds:.3f} s" for by, o in record.outcomes.items()
                )
                print(record.name, *runs, sep="  ", file=sys.stderr)
    print_tables(records)
    if options.plot:
        plot(records, options.plot)


if __name__ == "__main__":
    main()
