"""Reads the option `keep`: the instance gets the rows of an earlier plan as fixed jobs."""

import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from slotfit.base.account import counted
from slotfit.base.errors import InputError, InputWarning, located, show
from slotfit.base.option_names import option
from slotfit.files.common.context import ReadingContext
from slotfit.files.readers.schedules import read_schedule
from slotfit.files.text import source_name
from slotfit.instance.discrete import DiscreteInstance
from slotfit.instance.fixed import read_fixed
from slotfit.instance.groups import read_groups
from slotfit.instance.instance import Instance
from slotfit.instance.names import is_numbered
from slotfit.instance.reservation_parser import ReservationParser
from slotfit.results.answers import Answer
from slotfit.results.keeping import Keeping, keep
from slotfit.results.result import Result
from slotfit.timebase.durations import Amount
from slotfit.timebase.scale import Exact, Scale
from slotfit.timebase.time_reader import TimeReader

_MOST_NOTES = 10  # of jobs that start afresh, and of names in one note


def instance_keeping(data: Mapping[str, Any], source: str, plan: Any, context: ReadingContext) -> Instance:
    """The instance of these keys. A job that they fix already stays as they have it."""
    if data.get("now") is None:
        raise InputError(f"keep: it takes a time up to which the plan holds; pass {option('now')}")
    plan_source, plan = _load(plan, context)
    with located(source):
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # the second reading warns
            calendar = Instance.from_dict({**data, "now": None, "fixed": None, "groups": None})._discrete
        names, scale = calendar.job_names, calendar.scale
        groups = read_groups(data.get("groups"), names)
        own = read_fixed(data.get("fixed"), names, calendar.machines)
        with located("now"):
            parser = ReservationParser(calendar.machines, scale.asked_unit, scale.origin)
            now = TimeReader(scale, scale.asked_unit).read(parser.parse_moment(data["now"]))
    with located(plan_source):
        keeping = keep(calendar, groups, plan, now)
    _ask(keeping, calendar, now, plan_source, context)
    fixed: dict[str, tuple[str, str, object]]
    fixed = {row.job: (row.job, row.machine, _amount(row.start, scale)) for row in keeping.kept.values()}
    fixed |= {names[job]: (names[job], calendar.machines[machine], start) for job, machine, start in own}
    keys = {
        "fixed": list(fixed.values()),
        "groups": {name: [names[job] for job in jobs] for name, jobs in keeping.groups},
        **({"start": scale.origin} if data.get("start") == "now" else {}),  # which may have moved on since
    }
    with located(source):
        instance = Instance.from_dict({**data, **keys})
    _tell(keeping, plan_source, context)
    ticks = TimeReader(instance.scale).read
    earlier = {row.job: (row.machine, ticks(_amount(row.start, scale))) for row in keeping.rows}
    return Instance._of(instance._discrete.copy_with(earlier_plan=earlier))


def _load(plan: Any, context: ReadingContext) -> tuple[str, Any]:
    if not isinstance(plan, str | PathLike):
        return "keep", plan.to_dict() if isinstance(plan, Result | Answer) else plan
    options = {key: getattr(context, key) for key in ("decimal", "date_order", "encoding")}
    for key in options:
        context.heed(key)
    return source_name(Path(plan)), read_schedule(plan, sheets=context.sheets, **options)


def _amount(ticks: Exact, scale: Scale) -> Amount:
    number = Fraction(ticks, scale.ticks_per_unit)
    return Amount(number.numerator, number.denominator, scale.unit)


def _ask(
    keeping: Keeping, instance: DiscreteInstance, now: Exact, source: str, context: ReadingContext
) -> None:
    """Ask where the plan's jobs may not be the ones that have those names today."""
    lengths = dict(zip(instance.job_names, instance.job_ticks, strict=True))
    running = [row for row in keeping.dropped if row.start < now < row.start + (row.length or 0)]
    if is_numbered(instance.job_names):
        changed = keeping.dropped + [
            row for row in keeping.rows if row.length not in (None, lengths[row.job])
        ]
        if changed:
            finding = f"the jobs are only numbered, and job {show(changed[0].job)} is not as it was planned"
            remedy = "give the jobs names, or go by the numbers"
            context.ask_unless_ignored("numbered", source, finding, remedy)
    elif unlisted := running if keeping.rows else keeping.dropped:
        which = "is running now, but is not" if keeping.rows else "and all its other jobs are not"
        finding = f"job {show(unlisted[0].job)} {which} among today's jobs"
        remedy = "list each under the plan's name, or drop their rows"
        context.ask_unless_ignored("unlisted", source, finding, remedy)


def _tell(keeping: Keeping, source: str, context: ReadingContext) -> None:
    account, restarted = context.account, list(keeping.restarted)
    account.use(source, f"{counted(len(keeping.kept), 'row')} begun before now", "fixed jobs")
    if dropped := [row.job for row in keeping.dropped]:
        account.leave(source, f"{counted(len(dropped), 'row')} of jobs no longer listed ({_some(dropped)})")
    for job in restarted[:_MOST_NOTES]:
        account.note(source, f"job {show(job)} starts afresh, since {keeping.restarted[job]}")
    if restarted[_MOST_NOTES:]:
        account.note(source, f"these start afresh too: {_some(restarted[_MOST_NOTES:])}")
    if keeping.parted:
        account.note(
            source, f"these groups cannot go on as they began, and are parted: {_some(keeping.parted)}"
        )


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NOTES
    return ", ".join(map(show, names[:_MOST_NOTES])) + f" and {more:,} more" * (more > 0)
