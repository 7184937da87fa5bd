"""For your own pytest suite: a Hypothesis strategy for instances, and an assertion about a schedule."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from slotfit.base.errors import InputError
from slotfit.base.extras import require_extra
from slotfit.files.json_text import dump_json_line
from slotfit.harness.candidates.candidate import CANDIDATE
from slotfit.harness.checks.answers import attempt, checked_reply
from slotfit.harness.checks.comparison import Comparison
from slotfit.harness.claim import Claim
from slotfit.harness.plan import Plan
from slotfit.harness.records import Variant
from slotfit.harness.suites.cases import Case
from slotfit.instance.instance import Instance, require_instance
from slotfit.instance.reservation import Reservation
from slotfit.methods.options import DEFAULT_TIME_LIMIT, read_whole
from slotfit.results.result import Result
from slotfit.results.verification import Rows
from slotfit.timebase.types import Size

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

__all__ = ["assert_schedule", "instances"]

_SEVERAL_MACHINES_ODDS = 4  # of each greater number of machines, against one machine
_CROWDED_ODDS = 6  # of more than two jobs a machine, against each lower limit on the jobs
_SHORTEST_IN_SIXTHS = (0, 0, 2, 2, 3, 3)  # of the longest job
_GROUPS, _MOST_FIXED = ("", "", "a", "b"), 3


def instances(
    *,
    max_jobs: int = 8,
    max_machines: int = 3,
    max_length: int = 20,
    max_reservations: int = 4,
    free_machine: bool = False,
    pauses: bool = False,
    groups: bool = False,
    fixed: bool = False,
) -> "SearchStrategy[Instance[int]]":
    """Make a Hypothesis strategy for instances in whole numbers. This needs the `testing` extra.

    Most instances have several jobs for each machine, and many have jobs of similar length, since those are
    the hard ones. Reservations may overlap, touch or start at 0. A failing instance shrinks to a small one.

    Args:
        max_jobs: The greatest number of jobs. An instance may have no jobs.
        max_machines: The greatest number of machines.
        max_length: The greatest length of a job or a reservation. A job may have length 0.
        max_reservations: The greatest number of reservations, on all machines together.
        free_machine: If true, some machine has no reservation.
        pauses: If true, jobs may stop for some reservations.
        groups: If true, some jobs may form groups.
        fixed: If true, some jobs may be fixed, and the instance may have a `now`.

    Returns:
        A strategy for Hypothesis's `given`.

    Raises:
        InputError: A limit is not a whole number or is too small, or Hypothesis is not installed.

    Examples:
        >>> from hypothesis import find, settings
        >>> once = settings(database=None, derandomize=True)
        >>> find(instances(), lambda instance: len(instance.jobs) > 1, settings=once).job_ticks
        (0, 0)
    """
    require_extra("testing", "instances()")
    from hypothesis import strategies

    integers, among = strategies.integers, strategies.sampled_from
    read_whole(max_length, "max_length", 1)
    read_whole(max_jobs, "max_jobs", 0)
    read_whole(max_machines, "max_machines", 1)
    read_whole(max_reservations, "max_reservations", 0)

    # Each choice lists its simplest value first, which is the one that Hypothesis shrinks to.
    @strategies.composite
    def instance(draw: strategies.DrawFn) -> Instance[int]:
        machines = draw(among([1, *_SEVERAL_MACHINES_ODDS * list(range(2, max_machines + 1))]))
        fewest = min(max_jobs, draw(among([0, machines + 1, *_CROWDED_ODDS * [2 * machines + 1]])))
        shortest = max_length * draw(among(_SHORTEST_IN_SIXTHS)) // 6
        jobs = draw(strategies.lists(integers(shortest, max_length), min_size=fewest, max_size=max_jobs))
        reservable, reach = list(range(1, machines + 1)), sum(jobs) // machines
        if free_machine:
            reservable.remove(draw(among(reservable)))
        spans = []
        for _ in range(draw(integers(0, max_reservations if reservable else 0))):
            machine, start = draw(among(reservable)), draw(integers(0, reach + 1))
            end, pause = start + draw(integers(1, max_length)), pauses and draw(strategies.booleans())
            spans.append(Reservation(machine, start, end, pause=pause or None))
        grouped: dict[str, list[int]] = {}
        for job in draw(strategies.permutations(range(1, len(jobs) + 1))) if groups else ():
            if group := draw(among(_GROUPS)):
                grouped.setdefault(group, []).append(job)
        made = Instance(machines, jobs, spans, groups=grouped)
        if fixed and jobs and reservable:
            now = None if free_machine else draw(integers(0, reach // 2))
            made, rows = (
                Instance(machines, jobs, spans, groups=grouped, now=now),
                list[tuple[int, int, int]](),
            )
            places = strategies.tuples(integers(1, len(jobs)), among(reservable), integers(0, reach))
            for row in draw(strategies.lists(places, max_size=_MOST_FIXED)):
                with suppress(InputError):  # it collides with a reservation, or with another fixed job
                    made = Instance(machines, jobs, spans, groups=grouped, now=now, fixed=[*rows, row])
                    rows.append(row)
        return made

    return instance()


def assert_schedule(
    instance: Instance,
    schedule: Result | Mapping[str, object] | Rows,
    *,
    ratio: Size | None = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> None:
    """Assert that the schedule is valid and, if `ratio` is given, within so many times the optimum.

    In a Hypothesis test, a call with `ratio` also steers the search towards greater ratios.

    Args:
        instance: The instance that was scheduled.
        schedule: Anything that `verify` takes, or an assignment, which is `{job: machine}` or
            `{machine: [job, ...]}`. If it states a lower bound or the status "optimal", that is checked too.
        ratio: The most that makespan / optimum may be, such as 1.5, "4/3" or, on m machines,
            "4/3 - 1/(3m)". None sets no limit.
        time_limit: The seconds allowed for finding the optimum, where that is needed. None means no limit.

    Raises:
        AssertionError: The schedule is invalid, or the ratio or a claim is false or cannot be proved in time.
            The message ends with the instance, as JSON.
        InputError: The instance, the ratio or the time limit cannot be used.

    Examples:
        >>> rows = [("1", "1", 0, 3), ("2", "1", 3, 5)]
        >>> assert_schedule(Instance(2, [3, 2]), rows, ratio=2)
        >>> assert_schedule(Instance(2, [3, 2]), rows, ratio=1.5)  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        AssertionError: the scheduler ends at 5, more than 1.5 times the optimum 3 (ratio 1.6667)
        ...
    """
    __tracebackhide__ = True
    require_instance(instance)
    claim = None if ratio is None else Claim.read(ratio, "ratio").on(instance)
    plan = Plan.build(methods="hybrid", time_limit=time_limit)
    answer, findings, _ = checked_reply(instance, schedule, claim)
    if not findings and (claim or answer.bound):
        case, answers = Case("", instance), {Variant(CANDIDATE, ""): answer}
        hypothesis = sys.modules.get("hypothesis")
        steers = bool(claim and hypothesis and hypothesis.currently_in_test_context())
        # The plain bound often settles it, and then nothing needs solving, unless the ratio is to steer.
        if steers or any(Comparison(case, answers).findings()):
            answers[plan.variants[0]] = attempt(plan.variants[0], instance, plan).answer
        comparison = Comparison(case, answers)
        if steers and answer.makespan and comparison.upper:
            _steer_towards(float(answer.makespan / comparison.upper))
        findings = tuple(
            finding
            for finding in comparison.findings()
            if finding.label == CANDIDATE and (claim or finding.check != "no optimum")
        )
    if findings:
        raise AssertionError(f"the scheduler {findings[0].message}\n{dump_json_line(instance.to_dict())}")


def _steer_towards(ratio: float) -> None:
    from hypothesis import errors, target

    with suppress(errors.InvalidArgument):  # the test has asserted before, and that call steers
        target(ratio, label="makespan / optimum")
