"""What has moved since the plan that was kept, in words."""

from collections.abc import Iterator

from slotfit.base.errors import show
from slotfit.solutions.solution import Solution

_MOST_LISTED = 20


def change_sentences(result: Solution, *, every_row: bool) -> Iterator[str]:
    """A count of each kind of change, then a line for each job that has moved."""
    instance, ticks, earlier = result.instance, result.ticks, result.instance.earlier_plan
    if earlier is None:
        return
    time, fixed = instance.scale.format_moment, {row.job for row in instance.fixed_ticks}
    counts = dict.fromkeys(("kept", "still as planned", "moved", "started afresh", "new"), 0)
    moves = []
    for job in sorted(range(len(ticks.starts)), key=ticks.starts.__getitem__):
        name, place = instance.job_names[job], (instance.machines[ticks.machines[job]], ticks.starts[job])
        before = earlier.get(name)
        if before is None:
            counts["new"] += 1
        elif before == place:
            counts["kept" if job in fixed else "still as planned"] += 1
        else:
            counts["started afresh" if before[1] < instance.now_ticks else "moved"] += 1
            moves.append((name, before, place))
    tally = ", ".join(f"{count:,} {kind}" for kind, count in counts.items() if count) or "no jobs"
    yield f"Against the earlier plan, at {time(instance.now_ticks)}: {tally}."
    for name, *places in moves if every_row else moves[:_MOST_LISTED]:
        was, is_now = (f"{show(machine)} at {time(start)}" for machine, start in places)
        yield f"  {show(name)} moves from {was} to {is_now}"
    if len(moves) > _MOST_LISTED and not every_row:
        yield f"  and {len(moves) - _MOST_LISTED:,} more, which --output plan.txt lists"
