"""A run's tables go when they are no longer needed, without the cycle collector."""

import weakref
from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from slotfit import Instance, solve
from slotfit.base.gc_pause import collector_paused
from slotfit.hybrid.cover.steps import CoverSearch
from slotfit.hybrid.scheduler import SCHEDULER, Portfolio, Row
from slotfit.hybrid.smoothed_lp.steps import SmoothedBound
from slotfit.hybrid.step import Undecided
from slotfit.hybrid.subproblems.subproblem import Subproblem
from slotfit.kernels.scratch import Scratch
from slotfit.model.run import Stop
from slotfit.model.statistics import Meter
from tests.hybrid.cases import as_data, context_of


def drawn(machines, count, least, most, small=0):
    rng = Random(0)
    return Instance(machines, [rng.randint(least, most) for _ in range(count)] + [1] * small)


@pytest.mark.parametrize(
    ("kind", "instance"),
    [
        (CoverSearch, drawn(30, 150, 10**11, 10**12)),
        (SmoothedBound, drawn(300, 900, 500, 2500)),
    ],
)
def test_a_decider_that_has_paused_goes_with_its_run(monkeypatch, kind, instance):
    decide, paused = kind.decide, []

    def decide_and_stop(decider, horizon, meter):
        assert decide(decider, horizon, Meter(meter.step, 1)) is Undecided.PAUSED
        paused.append(weakref.ref(decider))
        raise Stop

    monkeypatch.setattr(kind, "decide", decide_and_stop)
    with collector_paused():
        assert solve(instance, threads=1).status == "stopped"
        assert [decider() for decider in paused] == [None]


def test_a_subproblem_that_is_still_open_goes_with_its_run(monkeypatch):
    advance, still_open = Subproblem.advance, []

    def advance_and_stop(subproblem, meter):
        advance(subproblem, meter)
        if not subproblem.closed:
            still_open.append(weakref.ref(subproblem))
            raise Stop

    monkeypatch.setattr(Subproblem, "advance", advance_and_stop)
    with collector_paused():
        assert solve(drawn(14, 70, 10**6, 10**7, small=10), threads=1).status == "stopped"
        assert [subproblem() for subproblem in still_open] == [None]


def test_scratch_memory_goes_when_it_is_outgrown_and_with_its_last_user():
    def check():
        first, second = Scratch.of_this_thread(), Scratch.of_this_thread()
        small = weakref.ref(first.take(10).base)
        assert second.take(5).base is small()
        large = weakref.ref(second.take(20).base)
        assert small() is None
        del first, second
        assert large() is None

    with ThreadPoolExecutor(1) as pool:  # on this thread, an earlier test's pricer may still be a user
        pool.submit(check).result()


def test_the_calling_thread_keeps_no_scratch_memory_while_two_others_work():
    scratch = Scratch.of_this_thread()
    piece, was_freed = weakref.ref(scratch.take(10).base), []

    class Step:
        def advance(self, meter):
            was_freed.append(piece() is None)
            meter.work += SCHEDULER.solo_work
            if len(was_freed) == 2:
                raise Stop

    plan = [Row("step", lambda context: Step(), "bound", 1, lambda shape: 1)]
    with pytest.raises(Stop):
        Portfolio(plan, context_of(as_data([3, 3, 2, 2, 2], [1, 1]))).run(threads=2)
    assert was_freed == [False, True]
