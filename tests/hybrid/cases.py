"""Tight packing questions, an exhaustive judge of them, and ways to put them to the hybrid's steps."""

from collections import Counter
from contextlib import suppress
from functools import cache
from itertools import pairwise
from random import Random

from slotfit import Instance, verify
from slotfit.approximation.lpt import lpt_schedule
from slotfit.checking.certificate import confirm_certificate
from slotfit.hybrid.plan import PLAN
from slotfit.hybrid.shape import Shape
from slotfit.hybrid.state import State
from slotfit.hybrid.step import Context, Packed, Undecided
from slotfit.model.problem import Problem
from slotfit.model.run import Budget, Run, Stop
from slotfit.model.statistics import Meter
from slotfit.packing.bin_completion import BinCompletion, SearchStatus
from slotfit.packing.presolve import ReducedProblem
from slotfit.pattern_lp.relaxation import Relaxation
from tests.exhaustive import optimum

ENDLESS = 1 << 60  # as work, or as a capacity above which bins are volume-relaxed


def fits(items, bins):
    """Whether all items fit, by trying for each bin in turn every subset of those that are left."""
    bins = sorted(bins)

    @cache
    def pack(index, left):
        if not left or sum(left) > sum(bins[index:]):
            return not left
        choices = {(bins[index], ())}
        for item in left:
            taken = {(room - item, rest) for room, rest in choices if item <= room}
            choices = taken | {(room, (*rest, item)) for room, rest in choices}
        return any(pack(index + 1, rest) for _, rest in choices)

    return pack(0, tuple(sorted(items)))


def planted(seed, *, bins=4, per_bin=(2, 3), lengths=(5, 30)):
    """Items, and bins that they fill exactly."""
    rng = Random(seed)
    contents = [[rng.randint(*lengths) for _ in range(rng.randint(*per_bin))] for _ in range(bins)]
    return [item for content in contents for item in content], [sum(content) for content in contents]


def tight(seed, **shape):
    """Items and bins with little or no slack. Some bins may be equal, and the items may or may not fit."""
    rng = Random(f"tight {seed}")
    items, bins = planted(seed, **shape)
    step = 1 + max(items) // 15
    equal = rng.choice((1, 1, 2, len(bins)))
    bins[:equal] = [-(-sum(bins[:equal]) // equal)] * equal
    for _ in range(rng.randint(0, 3)):
        giver, taker = rng.sample(range(len(bins)), 2)
        moved = min(rng.randint(1, step), bins[giver] - 1)
        bins[giver], bins[taker] = bins[giver] - moved, bins[taker] + moved
    for _ in range(rng.randint(0, 2)):
        bins[rng.randrange(len(bins))] += rng.randint(1, step)
    return items, bins


def small_questions(count):
    """Tight questions of several shapes, small enough for `fits`."""
    shapes = [
        {"bins": 4},
        {"bins": 3, "per_bin": (1, 4), "lengths": (1, 9)},
        {"bins": 5, "per_bin": (1, 3), "lengths": (4, 12)},
        {"bins": 3, "per_bin": (3, 4), "lengths": (20, 90)},
        {"bins": 4, "per_bin": (1, 3), "lengths": (2, 40)},
    ]
    return [tight(seed, **shapes[seed % len(shapes)]) for seed in range(count)]


def lp_one_short():
    """Items that do not fit, though the pattern LP says that they do. One seed in hundreds gives such."""
    seeds = (358, 1181, 1688, 2162, 2682, 2952, 2997, 4134, 4530, 5148, 5280, 5360, 6648, 7491, 7802, 8512)
    by_parity = [23, 23, 19, 19, 17, 17, 16, 16, 16, 16, 10, 10, 4, 4], [14, 32, 34, 40, 42, 48]
    return [by_parity, *(tight(seed, bins=7, per_bin=(3, 3), lengths=(50, 200)) for seed in seeds)]


def as_data(items, bins):
    """An instance whose windows are the bins at the horizon max(bins)."""
    spans = [{"machine": m + 1, "start": 0, "end": max(bins) - room} for m, room in enumerate(bins)]
    return {"machines": len(bins), "jobs": items, "reservations": [span for span in spans if span["end"]]}


def problem_of(data):
    spans = [(span["machine"] - 1, span["start"], span["end"]) for span in data["reservations"]]
    return Problem.build(data["machines"], filter(None, data["jobs"]), spans)


def reduced_of(items, bins):
    """A reduced problem with no forced choice, and the horizon at which it has these bins."""
    horizon = max(bins)
    return ReducedProblem(problem_of(as_data(items, bins)), horizon, horizon + sum(items)), horizon


def relaxation_of(items, bins, relax_above=ENDLESS):
    reduced, horizon = reduced_of(items, bins)
    relaxation = Relaxation(reduced, horizon, relax_above, Budget())
    relaxation.move_to(horizon)
    return relaxation, horizon


def solve_root(relaxation):
    return relaxation.solve(relaxation.counts, relaxation.bins, ENDLESS, fully=True)


def completion_of(items, bins, memory=1 << 12):
    lengths, counts = zip(*sorted(Counter(items).items(), reverse=True), strict=True)
    return BinCompletion(lengths, counts, bins, memory)


def is_packing(contents, items, bins):
    placed = sorted(item for content in contents for item in content)
    return placed == sorted(items) and all(sum(c) <= room for c, room in zip(contents, bins, strict=True))


def found_packing(outcome, reduced, horizon):
    """Whether a step found a packing, which is checked, or proved that there is none."""
    if outcome is SearchStatus.IMPOSSIBLE:
        return False
    assert isinstance(outcome, list), outcome
    assert is_packing(outcome, reduced.stock().items(), reduced.capacities(horizon).tolist())
    return True


def confirm(proof, bound, problem):
    reserved = [(machine, *span) for machine, spans in enumerate(problem.downtime) for span in spans]
    return confirm_certificate(proof.certificate(bound), problem.machine_count, problem.lengths, reserved)


def planned(*names):
    """What makes each of these steps of the plan."""
    makers = {row.name: row.make for row in PLAN}
    return [makers[name] for name in names]


def state_of(data):
    """With LPT's schedule and the volume bound."""
    run = Run(problem_of(data))
    run.offer(lpt_schedule(run.problem))
    return State(run)


def context_of(data, state=None):
    """It has no shape if presolve leaves no job."""
    state = state or state_of(data)
    reduced = ReducedProblem(state.problem, state.bound, state.makespan)
    return Context(state, reduced, Shape.of(reduced, state.bound) if reduced.lengths else None, Random(0))


def context_at(items, bins):
    """A context in which only the horizon with these bins is open."""
    reduced, horizon = reduced_of(items, bins)
    state = state_of(as_data(items, bins))
    state.bound = state.target = horizon
    state.makespan = horizon + 1
    return Context(state, reduced, Shape.of(reduced, horizon), Random(0)), horizon


def decides_packable(decider, horizon, work):
    """Whether a decider packs or refutes the horizon, or None if it does neither. A packing is checked."""
    outcome = decider.decide(horizon, Meter("test", work))
    if isinstance(outcome, Packed):
        assert_valid(outcome.schedule, decider.state.problem, horizon)
    return None if isinstance(outcome, Undecided) else isinstance(outcome, Packed)


def assert_valid(schedule, problem, horizon):
    for machine, spans in enumerate(problem.downtime):
        rows = zip(schedule.machines, schedule.starts, problem.lengths, strict=True)
        jobs = [(start, start + length) for own, start, length in rows if own == machine]
        assert all(start >= 0 and end <= horizon for start, end in jobs)
        assert all(one[1] <= other[0] for one, other in pairwise(sorted([*jobs, *spans])))


def play_alone(data, *makers, turns=3, work=1 << 22):
    """The run after a few turns of some steps, with its schedule and its bound checked."""
    context = context_of(data)
    run = context.state._run
    with suppress(Stop):
        context.state.check()
        steps = [make(context) for make in makers] if context.reduced.lengths else []
        for step in steps * turns:
            with context.state.turn("test", work) as meter:
                step.advance(meter)
    places = zip(run.schedule.machines, run.schedule.starts, strict=True)
    rows = [(job + 1, machine + 1, start) for job, (machine, start) in enumerate(places)]
    assert verify(Instance.from_dict(data | {"jobs": run.problem.lengths}), rows).makespan == run.makespan
    assert run.bound <= optimum(data)
    if run.proof.kind != "search":
        assert confirm(run.proof, run.bound, run.problem) == run.bound
    return run
