"""Listing patterns and filling one bin, against a list of all subsets."""

from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest

from slotfit.hybrid.cover.exact_fit import exact_fit
from slotfit.hybrid.cover.filling import fill_exactly
from slotfit.hybrid.cover.listing import PatternLists, Wanted
from slotfit.hybrid.cover.params import COVER, CoverParams
from slotfit.hybrid.cover.subsets import finish
from slotfit.model.run import Budget
from tests.hybrid.cases import ENDLESS, is_packing, planted


def item_types(rng):
    """Small numbers tie often, and near-equal long ones crowd into one chain of the table."""
    least, most = rng.choice(((1, 12), (1, 10**14), (10**9, 10**9 + 40), (500, 900)))
    supply = Counter(rng.randint(least, most) for _ in range(rng.randint(1, 12)))
    supply[rng.choice(sorted(supply))] += rng.randint(0, 3)
    return tuple(map(np.array, zip(*sorted(supply.items()), strict=True)))


def as_counts(patterns, type_count):
    return sorted(tuple(np.bincount(row[row >= 0], minlength=type_count)) for row in patterns.members)


@pytest.mark.parametrize("cramped", [False, True])
def test_a_listing_has_every_pattern_in_its_range_once(cramped):
    # Cramped, it has many slices, and margins that must be given up.
    params = CoverParams(least_pairs=64, pairs_per_sum=1, least_spare_patterns=2) if cramped else COVER
    listed = 0
    for seed in range(150):
        rng = Random(seed)
        lengths, counts = item_types(rng)
        everything = np.array(list(product(*(range(count + 1) for count in counts))))
        loads, lists = everything @ lengths, PatternLists(lengths, counts, Budget(), params)
        most = int(rng.choice(loads))
        for _ in range(3):  # the later ranges may come from the lists kept
            most += rng.choice((0, 1, most // 50))
            least, margin = most - rng.choice((0, 3, most // 20, most)), rng.choice((0, most // 10))
            patterns = finish(lists.get(Wanted(least, most, margin, margin), ENDLESS))
            expected = everything[(least <= loads) & (loads <= most)]
            assert as_counts(patterns, len(counts)) == sorted(map(tuple, expected)), seed
            assert patterns.loads.tolist() == sorted(expected @ lengths)
            listed += len(expected)
    assert listed > 10_000


def test_a_listing_that_is_too_long_or_too_dear_is_none_and_never_a_part():
    lengths, wanted = np.arange(10**6, 10**6 + 24), Wanted(0, 10**8)
    assert finish(PatternLists(lengths, np.ones(24, int), Budget()).get(wanted, 1000)) is None
    lists = PatternLists(lengths, np.ones(24, int), Budget(), CoverParams(most_patterns=5000))
    assert finish(lists.get(wanted, ENDLESS)) is None


@pytest.mark.parametrize(("count", "room"), [(40, 7 * 10**9), (300, 3 * 10**9), (300, 60 * 10**9)])
def test_a_bin_is_filled_exactly_where_fits_abound(count, room):
    for seed in range(5):
        rng = Random(seed)
        items = np.sort([rng.randint(10**7, 10**9) for _ in range(count)])
        chosen = finish(exact_fit(items, room, 0, rng, Budget()))
        assert len(set(chosen)) == len(chosen)
        assert items[chosen].sum() == room


def test_a_filling_is_a_packing_or_names_a_bin():
    outcomes = Counter()
    for seed in range(30):
        items, bins = planted(seed, bins=1 + seed % 5, per_bin=(1, 14), lengths=(10**3, 10**5))
        bins = sorted(room + seed % 3 for room in bins)
        filled = finish(fill_exactly(np.sort(items), bins, sum(bins) - sum(items), Random(seed), Budget()))
        assert filled in range(len(bins) - 1) or is_packing(filled, items, bins)
        outcomes[type(filled)] += 1
    assert outcomes[list] >= 15
