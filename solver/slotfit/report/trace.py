"""The tables of `solve --trace`: the hybrid's steps, or the horizons that a bisection tried."""

from collections import Counter
from collections.abc import Iterator

from slotfit.base.account import counted
from slotfit.model.run import Trial
from slotfit.model.statistics import Statistics
from slotfit.report.columns import aligned
from slotfit.solutions.solution import Solution
from slotfit.timebase.scale import Scale

_MOST_BINS = 24


def trace_lines(result: Solution) -> Iterator[str]:
    """The table that suits the method, and then how the run ended."""
    if result.statistics and result.statistics.tallies:
        yield from _step_table(result.statistics)
    elif result.steps:
        yield from _horizon_table(result)
    elif result.method in ("ptas", "greedy"):
        yield "Trace: no horizon was settled. With --no-shortcuts, the bisection starts from 0."
    else:
        yield f"Trace: {result.method} tried no horizon by bisection; ptas, greedy and milp do."
    if result.method == "ptas" and _ended_early(result):
        yield "The bisection ended early, with its guarantee already proved."
    if result.lpt_stood and result.method != "lpt":
        yield "The answer is LPT's schedule, as no better one was found."


def _step_table(statistics: Statistics) -> Iterator[str]:
    yield "Trace: the steps that ran. A star marks those that gave the final bound and the final schedule."
    rows = [("step", "calls", "work", "seconds", "bounds ", "schedules ")]
    for name, tally in statistics.tallies.items():
        bounds = f"{tally.bounds:,}{'*' if name == statistics.bound_by else ' '}"
        schedules = f"{tally.schedules:,}{'*' if name == statistics.schedule_by else ' '}"
        rows.append((name, f"{tally.calls:,}", f"{tally.work:,}", f"{tally.seconds:.3f}", bounds, schedules))
    yield from aligned(rows, left=[0])


def _horizon_table(result: Solution) -> Iterator[str]:
    """Each horizon, the length packed, the decision, what settled it and the bins."""
    scale = result.instance.scale
    total = scale.format(result.instance.problem.total)
    yield f"Trace: {counted(len(result.steps), 'horizon')} tried, for jobs of total length {total}."
    rows = [("horizon", "packed", "decision", "settled by", "bins")]
    for step in result.steps:
        decision = "accepted" if step.accepted else "rejected"
        times = scale.to_text(step.horizon), scale.to_text(step.packed)
        rows.append((*times, decision, step.settled_by, _bins(step, scale)))
    yield from aligned(rows, left=[2, 3, 4])


def _ended_early(result: Solution) -> bool:
    """A whole bisection leaves no horizon between its bound and the earliest that it accepted."""
    earliest = min([result.makespan_ticks, *(step.horizon for step in result.steps if step.accepted)])
    return result.guarantee is not None and earliest > result.bound_ticks


def _bins(step: Trial, scale: Scale) -> str:
    """Every bin if they are few, and else the largest sizes with their counts."""
    if len(step.bins) <= _MOST_BINS:
        return " ".join(map(scale.to_text, step.bins)) or "none"
    sizes = sorted(Counter(step.bins).items(), reverse=True)
    shown = [
        f"{scale.to_text(size)} (x{count})" if count > 1 else scale.to_text(size) for size, count in sizes[:8]
    ]
    smaller = sum(count for _, count in sizes[8:])
    return f"{len(step.bins):,} bins: " + " ".join(shown) + (f" and {smaller:,} smaller" if smaller else "")
