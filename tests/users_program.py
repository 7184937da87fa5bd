"""A user's program. It must pass strict mypy, and it must run with the types that mypy gives it.

A line that must be refused has an ignore comment, which strict mypy reports if it is not needed.
"""

from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal, assert_type

import slotfit
from slotfit import Instance, MethodName, Progress, Reservation, Result, Row, fit, pack, read, solve, verify
from slotfit.testing import assert_schedule


def has_type(kind: type, *values: object) -> None:
    assert {type(value) for value in values} == {kind}


def whole_numbers() -> None:
    instance = Instance(["lathe", "mill"], {"axle": 5, "bolt": 4}, [Reservation("mill", 3, 5)], now=0)
    result = assert_type(solve(instance, "lpt"), Result[int])
    assert_type(result.status, Literal["optimal", "approximate", "stopped"])
    row, away, window = result.schedule[0], instance.reservations[0], instance.windows["mill"][0]
    has_type(int, assert_type(result.makespan + 1, int), assert_type(row.end - row.start, int))
    has_type(int, assert_type(away.end - away.start, int), assert_type(window[0], int))
    has_type(int, assert_type(sum(instance.jobs.values()), int), assert_type(row.pieces[0][1], int))
    has_type(int, assert_type(verify(instance, result).lower_bound, int | None))
    has_type(str, assert_type(away.machine, str), assert_type(row.job, str))
    assert_schedule(instance, [(job, machine, start) for job, machine, start, _ in result.schedule])


def other_numbers() -> None:
    has_type(float, assert_type(solve(Instance(1, [0.5, 2], [(1, 1, 2)]), "lpt").makespan, float))
    has_type(float, assert_type(solve(Instance(1, [2], [Reservation(1, 0.5, 1)]), "lpt").makespan, float))
    has_type(float, assert_type(solve(Instance(1, [2], now=0.5), "lpt").makespan, float))
    has_type(float, assert_type(Instance(1, {7: 2.5}).jobs["7"], float))
    row = solve(Instance(1, [Decimal("0.5")], [Reservation(1, 0, 1)]), "lpt").schedule[0]
    has_type(Decimal, assert_type(row.end - row.start, Decimal))
    has_type(Fraction, assert_type(solve(Instance(1, [Fraction(1, 3)]), "lpt").lower_bound, Fraction))


def clock_times() -> None:
    night = Reservation("all", "17:30", "08:00", every="day")
    shop = Instance(1, [timedelta(hours=6)] * 2, [night], start=datetime(2026, 3, 2, 8))
    row = solve(shop, "lpt").schedule[0]
    has_type(timedelta, assert_type(row.end - row.start, timedelta))
    has_type(datetime, assert_type(row.end_at, datetime))
    # Whole lengths no longer give whole answers here, so no type is promised.
    hours = Instance(1, [6, 6], [night, Reservation(1, 99, "never")], unit="h", start="2026-03-02 08:00")
    assert assert_type(solve(hours, "lpt").makespan, Any) + 1 == 31
    mixed = [Reservation(1, 0, 1), Reservation(1, "1.5", 2)]
    assert_type(Instance(1, [2], mixed), Instance[Any])


def files() -> None:
    result = solve(read(Path(__file__).parents[1] / "data/examples/workshop-jobs.csv", machines=3), "lpt")
    assert result.makespan + 1 > max(row.end - row.start for row in result.schedule)


def other_questions() -> None:
    instance = Instance(2, [5, 4, 3])
    has_type(int, assert_type(fit(instance, 20).work, int), assert_type(pack([5, 4], [7]).bins[0].load, int))
    has_type(int, assert_type(slotfit.fewest_machines(instance, 20).schedule[0].end, int))
    has_type(float, assert_type(pack([5, 4], [7.5]).length, float))


def harness() -> None:
    def on_one_machine(instance: Instance[int]) -> dict[str, str]:
        return dict.fromkeys(instance.jobs, instance.machines[0])

    report = slotfit.crosscheck(slotfit.generate("no-jobs", 1), methods=["lpt"], workers=0)
    has_type(float, assert_type(report.methods["lpt"].mean_ratio, float | None))
    assert [assert_type(record.optimum, Fraction | None) for record in report.records()] == [0]
    assert slotfit.worst(on_one_machine, steps=1).verdict != "fail"


def annotations() -> None:
    def last_job(instance: Instance, away: list[Reservation], method: MethodName) -> Row:
        seen: list[Progress] = []
        return solve(Instance(1, instance.jobs, away), method, callback=seen.append).schedule[-1]

    assert last_job(Instance(1, [2]), [Reservation(1, 0, 1)], "lpt").end == 3


def mistakes(instance: Instance[int], result: Result[int]) -> object:
    return [
        slotfit.solv(instance),  # type: ignore[attr-defined]
        solve(instance, time_limt=1),  # type: ignore[call-arg]
        solve(instance, method="hybird"),  # type: ignore[arg-type]
        slotfit.crosscheck(instance, methods=["hybird"]),  # type: ignore[list-item]
        slotfit.crosscheck("jobs.csv", machnes=2),  # type: ignore[call-arg]
        slotfit.crosscheck(instance).verdict == "passed",  # type: ignore[comparison-overlap]
        slotfit.worst(method="ltp"),  # type: ignore[arg-type]
        pack([1], [1], "lpt"),  # type: ignore[call-overload]
        Instance(1, [1], reservatons=[]),  # type: ignore[call-overload]
        instance.machnes,  # type: ignore[attr-defined]
        instance.problem,  # type: ignore[attr-defined]
        result.schedule[0].strat,  # type: ignore[attr-defined]
        result.status == "optimum",  # type: ignore[comparison-overlap]
        result.makespan + timedelta(1),  # type: ignore[operator]
    ]


if __name__ == "__main__":
    for part in whole_numbers, other_numbers, clock_times, files, other_questions, harness, annotations:
        part()
