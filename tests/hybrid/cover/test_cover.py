"""The exact cover alone, against exhaustive search."""

from collections import Counter
from random import Random

import pytest

from slotfit.hybrid.cover.params import CoverParams
from slotfit.hybrid.cover.small_bins import SmallBins
from slotfit.hybrid.cover.subsets import finish
from slotfit.model.run import Budget
from tests.exhaustive import most_packed, optimum, random_instance
from tests.hybrid.cases import (
    ENDLESS,
    context_of,
    fits,
    planned,
    play_alone,
    reduced_of,
    small_questions,
    tight,
)


def wide_questions(count):
    return [tight(seed, bins=4, per_bin=(1, 3), lengths=(10**11, 10**12)) for seed in range(count)]


def equal_bins(count):
    for seed in range(count):
        rng = Random(seed)
        items = [rng.randint(1, rng.choice((30, 10**12))) for _ in range(rng.randint(6, 11))]
        bins = rng.randint(2, 4)
        yield items, [max(*items, sum(items) * rng.randint(100, 112) // (100 * bins))] * bins


def decide(items, bins, bin_count, **changes):
    reduced, horizon = reduced_of(items, bins)
    smallest = SmallBins(reduced, Budget(), CoverParams(**changes))
    decision = finish(smallest.decide(horizon, horizon + max(items) // 9, bin_count, ENDLESS))
    if decision.cover is not None:
        contents = {
            index: smallest.lengths[types].tolist() for index, types in decision.cover.contents.items()
        }
        wastes = [decision.capacities[index] - sum(content) for index, content in contents.items()]
        assert min(wastes, default=0) >= 0
        assert sum(wastes) == decision.cover.waste <= decision.slack
        assert Counter(item for content in contents.values() for item in content) <= Counter(
            reduced.stock().items()
        )
    return decision, reduced


@pytest.mark.parametrize("live_depths", [1, 8])
def test_with_every_bin_listed_it_decides_as_exhaustive_search_does(live_depths):
    answers = Counter()
    for items, bins in [*small_questions(150), *wide_questions(100), *equal_bins(150)]:
        decision, _ = decide(items, bins, len(bins), live_depths=live_depths)
        assert (decision.cover is not None) == fits(items, bins), (items, bins)
        assert decision.cover is None or len(decision.unlisted) <= 1
        answers[decision.cover is None] += 1
    assert min(answers.values()) > 80


def test_bins_whose_patterns_would_be_slow_to_set_up_stay_unlisted():
    unlisted = 0
    for items, bins in small_questions(150):
        decision, _ = decide(items, bins, len(bins), most_entries=12)
        assert decision.cover is not None or not fits(items, bins)
        unlisted += decision.cover is not None and len(decision.unlisted) > 1
    assert unlisted >= 30


def test_the_smallest_bins_alone_waste_the_least_that_they_can():
    checked = 0
    for items, bins in [*small_questions(100), *wide_questions(60)]:
        decision, reduced = decide(items, bins, 2)
        if decision.cover is None:
            assert not fits(items, bins)
        elif len(decision.unlisted) > 1:
            rooms = [decision.capacities[index] for index in decision.cover.contents]
            assert decision.cover.waste == sum(rooms) - most_packed(reduced.stock().items(), rooms)
            checked += 1
    assert checked > 40


def test_more_item_types_than_marks_are_told_apart():
    """Each bin has one pair that fills it, and the first and the last bin need the same item."""
    rng = Random(0)
    items = sorted(rng.randint(6 * 10**11, 7 * 10**11) for _ in range(80))
    bins = [first + second for first, second in zip(items[::2], items[1::2], strict=True)]
    assert decide(items, bins, 40)[0].cover.waste == 0
    shift = items[-1] - items[1]
    assert decide(items, [bins[0] + shift, *bins[1:-2], bins[-2] - shift, bins[-1]], 40)[0].cover is None


@pytest.mark.parametrize("longest", [30, 10**6, 10**15])
def test_the_step_alone_finds_the_optimum(longest):
    for seed in range(60):
        data = random_instance(seed, longest=longest, reservations=6)
        run = play_alone(data, *planned("exact cover"), turns=50, work=1 << 24)
        assert run.bound == run.makespan == optimum(data) or not context_of(data).reduced.lengths, seed
