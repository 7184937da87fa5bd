"""Filling bins by subset sums."""

from collections import Counter
from random import Random

import pytest

from slotfit.model.run import Budget, Stop
from slotfit.packing.fill import Stock, fill_bin, fill_bins, number_items
from tests.exhaustive import most_packed


@pytest.mark.parametrize("style", ["plain", "shuffled", "varied"])
def test_one_bin_is_filled_as_full_as_can_be_and_the_stock_keeps_the_rest(style):
    for seed in range(300):
        rng = Random(seed)
        items = [rng.randint(3, rng.choice((8, 90))) for _ in range(rng.randint(0, 10))]
        stock, capacity = Stock(items), rng.randint(0, sum(items) + 2)
        options = {"plain": {}, "shuffled": {"shuffler": rng}, "varied": {"bulk": iter(items)}}[style]
        content = fill_bin(stock, capacity, **options)
        assert sum(content) == most_packed(items, [capacity]), seed
        assert sorted(content + stock.items()) == sorted(items)
        assert stock.lengths == sorted(stock.counts)


@pytest.mark.parametrize("longest", [30, 10**9, 10**30])
def test_no_bin_overflows_and_no_item_is_used_twice(longest):
    for seed in range(100):
        rng = Random(seed)
        items = [rng.choice((0, longest // 2, rng.randint(1, longest))) for _ in range(rng.randint(0, 40))]
        bins = [rng.randint(0, 4 * longest) for _ in range(rng.randint(0, 6))]
        packing = fill_bins(items, bins, Budget())
        loads = [sum(items[item] for item in content) for content in packing.bins]
        assert all(load <= room for load, room in zip(loads, bins, strict=True))
        assert packing.length == sum(loads)
        assert set(Counter(item for content in packing.bins for item in content).values()) <= {1}


def test_many_short_items_fill_every_bin_to_the_brim():
    rng = Random(0)
    items, bins = [rng.randint(1, 100) for _ in range(3000)], [rng.randint(500, 2000) for _ in range(50)]
    assert fill_bins(items, bins, Budget()).length == sum(bins)


def test_equal_items_get_different_numbers():
    assert number_items([5, 3, 5, 5], [[5, 3], [], [5, 5]]) == [[0, 1], [], [2, 3]]


def test_it_stops_when_the_time_is_up():
    with pytest.raises(Stop):
        fill_bins([1], [1], Budget(0))
