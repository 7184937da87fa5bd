"""The three horizon policies, against deciders whose answers and costs are made up."""

import pytest

from slotfit.hybrid.horizons import HORIZONS, Ascend, Descend, Stay
from slotfit.hybrid.step import Packed, Refuted, Undecided

TURN = HORIZONS.cheap_work
PACKED = Packed(None)


def climb(cost, optimum, makespan, bound=0):
    """The work of refuting every horizon below the optimum, where no later one is ever decided."""
    policy, total, spent = Ascend(), 0, {}
    while bound < optimum:
        horizon = policy.next(range(bound, makespan))
        assert bound <= horizon < makespan
        spent, total = {horizon: spent.get(horizon, 0) + TURN}, total + TURN
        is_refuted = horizon < optimum and spent[horizon] >= cost(horizon)
        policy.record(horizon, Refuted(horizon + 1, None) if is_refuted else Undecided.PAUSED, TURN)
        bound = horizon + 1 if is_refuted else bound
    return total


def test_staying_ends_a_sweep_at_a_failure_and_not_at_a_pause():
    policy, seen = Stay(), []
    for outcome in (Undecided.PAUSED, Undecided.GAVE_UP):
        policy.record(7, outcome, 1)
        seen.append(policy.next(range(7, 99)))
    assert [*seen, policy.next(range(8, 99)), policy.next(range(0))] == [7, None, 8, None]


def test_cheap_refutations_cross_a_million_ticks_in_a_few_strides():
    assert climb(lambda horizon: 1, 10**10, 10**10, 10**10 - 10**6) <= 8 * TURN


@pytest.mark.parametrize("makespan", [100, 3000])
def test_a_soaring_cost_is_paid_only_a_few_times_over(makespan):
    def cost(horizon):
        return TURN * 2 ** (horizon / 10)

    assert climb(cost, 100, makespan) <= 30 * cost(99)


def test_packings_that_gain_one_tick_each_are_not_walked_through():
    policy, bound, makespan, best, tries = Ascend(), 0, 10**6, 1000, 0
    while bound < makespan:
        horizon, tries = policy.next(range(bound, makespan)), tries + 1
        policy.record(horizon, Refuted(horizon + 1, None) if horizon < best else PACKED, 1)
        bound, makespan = (horizon + 1, makespan) if horizon < best else (bound, horizon)
    assert (makespan, tries < 100) == (best, True)


@pytest.mark.parametrize("first_open", [0, 1, 500, 10**9 - 1])
def test_an_ascent_bisects_to_the_first_horizon_at_which_its_decider_gives_up(first_open):
    policy, bound, tries = Ascend(), 0, 0
    while (horizon := policy.next(range(bound, 10**9))) is not None:
        policy.record(horizon, Refuted(horizon + 1, None) if horizon < first_open else Undecided.GAVE_UP, 1)
        bound, tries = horizon + 1 if horizon < first_open else bound, tries + 1
    assert (bound, tries <= 60) == (first_open, True)


@pytest.mark.parametrize("reachable", [0, 3, 40, 10**6, 10**25, 10**400])
def test_a_descent_gets_close_to_what_its_decider_can_reach_in_few_tries(reachable):
    policy, makespan, tries = Descend(), 1000 * (reachable + 1), 0
    while (horizon := policy.next(range(makespan))) is not None:
        assert 0 <= horizon < makespan
        policy.record(horizon, PACKED if horizon >= reachable else Undecided.GAVE_UP, 1)
        makespan, tries = horizon if horizon >= reachable else makespan, tries + 1
    assert reachable <= makespan <= reachable + 1 + reachable // 10
    assert tries <= 30


@pytest.mark.parametrize("policy", [Ascend, Descend])
def test_a_paused_horizon_is_taken_up_again_only_while_it_is_open(policy):
    policy = policy()
    first = policy.next(range(100, 1000))
    policy.record(first, Undecided.PAUSED, 1)
    assert policy.next(range(100, 900)) == first
    assert policy.next(range(first + 1, 900)) > first
