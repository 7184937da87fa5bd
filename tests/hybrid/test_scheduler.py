"""The one loop, on steps that only count their turns, and the statistics that it keeps."""

from collections import Counter
from random import Random
from threading import Event

import pytest

from slotfit import Instance, solve
from slotfit.hybrid.plan import PLAN
from slotfit.hybrid.scheduler import SCHEDULER, Portfolio, Row
from slotfit.model.proof import Proof
from slotfit.model.run import Stop
from slotfit.packing.params import REPACK
from slotfit.report.trace import trace_lines
from tests.hybrid.cases import as_data, context_of, lp_one_short

MUCH = 20_000 * SCHEDULER.least_turn


class Busy:
    """Takes so many times its allowance, from when `is_ready` says so."""

    def __init__(self, overrun=1, is_ready=lambda: True):
        self.overrun, self.is_ready = overrun, is_ready

    def advance(self, meter):
        meter.work += self.overrun * meter.allowance * self.is_ready()


def row(name, step, weight, thread="bound", suits=1, set_up=0):
    return Row(name, lambda context: step, thread, weight, lambda shape: suits, lambda shape: set_up)


@pytest.fixture
def context():
    return context_of({"machines": 2, "jobs": [3, 3, 2, 2, 2, 30, 31, 32], "reservations": []})


def work_of(context):
    return Counter({name: tally.work for name, tally in context.state.statistics.tallies.items()})


def test_work_follows_the_shares_even_where_a_step_overruns_its_turns(context):
    plan = [row("a", Busy(), 1), row("b", Busy(overrun=3), 2), row("c", Busy(), 16, suits=0.5)]
    Portfolio([*plan, row("unsuited", Busy(), 99, suits=0)], context).run_until(MUCH)
    work = work_of(context)
    assert set(work) == {"a", "b", "c"}
    assert 1 <= work["b"] / work["a"] <= 5
    assert 6 <= work["c"] / work["a"] <= 11


def test_the_step_that_holds_the_bound_gets_more(context):
    context.state.prove(context.state.bound + 1, Proof("search"), "b")
    Portfolio([row("a", Busy(), 1), row("b", Busy(), 1)], context).run_until(MUCH)
    work = work_of(context)
    assert work["b"] / work["a"] == pytest.approx(SCHEDULER.reward, rel=0.3)


def test_a_step_that_waits_saves_up_no_claim(context):
    late = Busy(is_ready=lambda: work_of(context)["a"] > MUCH)
    Portfolio([row("a", Busy(), 1), row("late", late, 1)], context).run_until(4 * MUCH)
    work = work_of(context)
    assert 0 < work["late"] < work["a"] - MUCH / 2


def test_a_step_that_is_slow_to_set_up_starts_late(context):
    portfolio = Portfolio([row("slow", Busy(), 1, set_up=MUCH), row("a", Busy(), 1)], context)
    portfolio.run_until(MUCH / 2)
    assert set(work_of(context)) == {"a"}
    portfolio.run_until(2 * MUCH)
    assert work_of(context)["slow"] >= MUCH


@pytest.mark.parametrize("other_has_work", [False, True])
def test_a_thread_waits_for_the_other_only_while_that_has_work(context, other_has_work):
    class Last(Busy):
        def advance(self, meter):
            super().advance(meter)
            if work_of(context)["a"] > MUCH:
                raise Stop

    plan = [row("a", Last(), 1), row("b", Busy(is_ready=lambda: other_has_work), 1, "schedule")]
    with pytest.raises(Stop):
        Portfolio(plan, context).run(threads=2)
    work = work_of(context)
    assert work["a"] > MUCH
    assert not other_has_work or 1 / 8 <= work["b"] / work["a"] <= 8


def test_a_thread_that_had_nothing_to_do_does_not_hold_the_other_back(context):
    halfway, woken, finished, looks = Event(), Event(), Event(), []

    class Early(Busy):
        def advance(self, meter):
            super().advance(meter)
            if work_of(context)["early"] > MUCH:
                halfway.set()
                woken.wait()
            if work_of(context)["early"] > 2 * MUCH:
                finished.set()
                raise Stop

    class Late:
        def advance(self, meter):
            looks.append(halfway.is_set())
            if sum(looks) > 1:  # it has been passed over since the other thread came halfway
                woken.set()
                assert finished.wait(timeout=30)

    with pytest.raises(Stop):
        Portfolio([row("early", Early(), 1), row("late", Late(), 1, "schedule")], context).run(threads=2)


def test_no_two_steps_have_one_name():
    assert len({row.name for row in PLAN}) == len(PLAN)


def test_the_trace_marks_the_steps_that_gave_the_last_bound_and_schedule():
    seen = []
    result = solve(Instance.from_dict(as_data(*lp_one_short()[0])), threads=1, callback=seen.append)
    statistics = result._solution.statistics
    tallies = statistics.tallies.values()
    assert sum(tally.schedules for tally in tallies) == len({progress.makespan for progress in seen})
    assert 0 < sum(tally.seconds for tally in tallies) <= result.seconds
    rows = {line.split("  ")[0]: line.split()[-2:] for line in [*trace_lines(result._solution)][2:]}
    assert set(rows) == set(statistics.tallies)
    assert [name for name, cells in rows.items() if cells[0].endswith("*")] == [statistics.bound_by]
    assert [name for name, cells in rows.items() if cells[1].endswith("*")] == [statistics.schedule_by]


def test_no_fill_starves_the_other_steps():
    """Three jobs a machine, where most subset sums are long and fail."""
    rng = Random(0)
    result = solve(Instance(3000, [rng.randint(1000, 3600) for _ in range(9000)]), gap="0.002", threads=1)
    tallies = result._solution.statistics.tallies
    assert result.status != "stopped"
    assert tallies["first fill"].work + tallies["repacking"].work < 8 * REPACK.crowded_fill_work
