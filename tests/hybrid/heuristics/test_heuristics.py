"""Each way of looking for a packing, alone, on items that are known to fit."""

from random import Random

import pytest

from slotfit.hybrid.heuristics.local_search import GREATEST_SUM, LocalSearch
from slotfit.model.run import Budget
from slotfit.packing import fill
from slotfit.packing.bin_completion import SearchStatus
from slotfit.packing.repack import Repacker
from slotfit.pattern_lp import diving
from slotfit.pattern_lp.diving import Diver
from slotfit.pattern_lp.node import Node
from tests.hybrid.cases import (
    ENDLESS,
    found_packing,
    lp_one_short,
    planted,
    reduced_of,
    relaxation_of,
)


def empty(reduced):
    return [[] for _ in reduced.windows]


@pytest.mark.parametrize("long_bin", [[], list(range(30, 70))])
def test_dives_pack_triplets_without_bin_completion(monkeypatch, long_bin):
    monkeypatch.setattr(Node, "finish", lambda node, work: SearchStatus.OPEN)
    for seed in range(4):
        items, bins = planted(seed, bins=15, per_bin=(3, 3), lengths=(25, 90))
        relaxation, horizon = relaxation_of(items + long_bin, [*bins, sum(long_bin) + 1], 300)
        found = Diver(relaxation, horizon, Random(seed)).advance(1 << 30, 200)
        assert found_packing(found, relaxation.reduced, horizon)


def test_dives_leave_the_small_jobs_to_the_end_and_lose_none(monkeypatch):
    monkeypatch.setattr(Repacker, "fill", lambda *_: pytest.fail("the dive should need no repacking"))
    for seed in range(6):
        items, bins = planted(seed, bins=15, per_bin=(3, 3), lengths=(20_000, 90_000))
        relaxation, horizon = relaxation_of(items + [3, 2, 2, 1] * 5, [room + 6 for room in bins])
        diver = Diver(relaxation, horizon, Random(seed))
        assert diver._node.counts.sum() == len(items)
        assert found_packing(diver.advance(1 << 30, 200), relaxation.reduced, horizon)


def test_dives_do_not_keep_coming_to_the_same_dead_end(monkeypatch):
    monkeypatch.setattr(Node, "finish", lambda node, work: SearchStatus.OPEN)
    retreat, dead_ends = Diver._retreat, []

    def noted(diver):
        dead_ends.append(frozenset(pattern.tobytes() for _, pattern in diver._node.filled))
        return retreat(diver)

    def distinct():
        dead_ends.clear()
        for question in lp_one_short()[1:7]:
            assert Diver(*relaxation_of(*question), Random(0)).advance(ENDLESS, 5) is None
        return len(set(dead_ends))

    monkeypatch.setattr(Diver, "_retreat", noted)
    with_wear = distinct()
    monkeypatch.setattr(diving, "DIVE", type(diving.DIVE)(wear=0, last_wear=0))
    assert with_wear > distinct()


def test_no_heuristic_packs_what_does_not_fit():
    relaxation, horizon = relaxation_of([7, 7, 7, 7, 4], [12, 12, 12])
    reduced, rng = relaxation.reduced, Random(0)
    diver, repacker = Diver(relaxation, horizon, rng), Repacker(reduced, rng, Budget())
    assert diver.advance(ENDLESS, 5) is None
    assert (repacker.fill(horizon) or repacker.improve(100_000)) is None
    assert LocalSearch(reduced, horizon, empty(reduced), rng).advance(100_000, Budget()) is None


@pytest.mark.parametrize("varied", [False, True])
def test_repacking_mends_what_pattern_leaves_and_follows_the_horizon(varied):
    mended = 0
    for seed in range(12):
        reduced, horizon = reduced_of(*planted(seed, bins=8, per_bin=(4, 5), lengths=(1000, 2500)))
        repacker = Repacker(reduced, Random(seed), Budget())
        assert repacker.fill(horizon - 1) is None
        filled = repacker.fill(horizon, varied=varied)
        assert found_packing(filled or repacker.improve(1 << 27), reduced, horizon)
        mended += filled is None
    assert mended >= 2


def test_a_crowded_fill_closes_bins_with_pairs_where_subset_sums_keep_failing(monkeypatch):
    items, bins = planted(0, bins=300, lengths=(100, 400))
    items = [1000 * item + 1 for item in items]  # so that none of the bins can be filled exactly
    reduced, horizon = reduced_of(items, [700_500 + index for index in range(len(bins))])
    searched, search = [], fill.fullest_subset
    monkeypatch.setattr(fill, "fullest_subset", lambda *given: searched.append(1) or search(*given))
    assert found_packing(Repacker(reduced, Random(0), Budget()).fill(horizon), reduced, horizon)
    assert 0 < len(searched) < len(bins) // 2


def test_a_repacker_keeps_the_bins_that_an_earlier_one_filled_for_the_same_horizon():
    for seed in range(12):
        reduced, horizon = reduced_of(*planted(seed, bins=8, per_bin=(4, 5), lengths=(1000, 2500)))
        first, second, later = (Repacker(reduced, Random(seed), Budget()) for _ in range(3))
        first.fill(horizon - 1)
        for repacker in (second, later):
            repacker.adopt(first.filled())
        assert (second.fill(horizon - 1), second.contents) == (None, first.contents)
        assert second.work < first.work / 10
        assert found_packing(later.fill(horizon) or later.improve(1 << 27), reduced, horizon)


def test_the_balancer_follows_the_horizon_up_and_down_and_as_bins_open():
    for seed in range(10):
        items, bins = planted(seed, bins=12, per_bin=(1, 4), lengths=(20, 80))
        reduced, horizon = reduced_of(items, bins)
        search = LocalSearch(reduced, horizon + 5, empty(reduced), Random(seed))
        for shift in (5, -1, -min(bins), 0, -1, 2):
            search.move_to(horizon + shift)
            found = search.advance(1 << 27 if shift >= 0 else 10_000, Budget())
            assert found_packing(found, reduced, horizon + shift) if shift >= 0 else found is None


def test_the_balancer_packs_from_nothing_and_from_bins_that_overflow():
    for seed in range(10):
        reduced, horizon = reduced_of(*planted(seed, bins=20, per_bin=(2, 7), lengths=(20, 80)))
        too_soon = LocalSearch(reduced, horizon - 1, empty(reduced), Random(seed))
        assert too_soon.advance(10_000, Budget()) is None
        for start in (empty(reduced), too_soon.contents()):
            found = LocalSearch(reduced, horizon, start, Random(seed)).advance(1 << 27, Budget())
            assert found_packing(found, reduced, horizon)


@pytest.mark.parametrize("digits", [13, 14, 15])
def test_the_balancer_packs_on_a_grid_and_hides_no_overflow_in_it(digits):
    shape = {"bins": 8, "lengths": (10**digits, 4 * 10**digits)}
    for seed in range(5):
        items, bins = planted(seed, **shape)
        reduced, horizon = reduced_of(items, [room + 10 ** (digits - 1) for room in bins])
        assert reduced.greatest_sum > GREATEST_SUM
        found = LocalSearch(reduced, horizon, empty(reduced), Random(seed)).advance(1 << 27, Budget())
        assert found_packing(found, reduced, horizon)

        # The start is one tick from a packing, which is less than a grain.
        loads = [sum(content) for content in found]
        reduced, horizon = reduced_of(items, [loads[0] - 1, *loads[1:]])
        by_room = dict(zip(loads, found, strict=True))
        start = [by_room.get(room, found[0]) for room in reduced.capacities(horizon).tolist()]
        assert LocalSearch(reduced, horizon, start, Random(seed)).advance(10_000, Budget()) is None
