"""Each quick bound on its own, against exhaustive search."""

from itertools import combinations
from random import Random

import pytest

from slotfit.packing import bounds as module
from slotfit.packing.bounds import Bounds, integers, packable_bound, refute
from tests.exhaustive import most_packed
from tests.hybrid.cases import as_data, confirm, fits, problem_of


def question(seed, longest=20):
    rng = Random(seed)
    unit, shortest = rng.choice((1, 1, 3)), rng.choice((1, longest // 3, longest // 2))
    items = [unit * rng.randint(shortest, longest) for _ in range(rng.randint(1, 8))]
    cuts = sorted(rng.randint(0, sum(items)) for _ in range(rng.randint(0, 4)))
    shares = map(int.__sub__, [*cuts, sum(items)], [0, *cuts])
    return items, [share + rng.randint(0, longest // 5) for share in shares]


def prepared(items, bins, most_sums=2048):
    bounds = Bounds(items, max(bins), len(bins), most_sums)
    return bounds, integers(bins, bounds.greatest_sum)


@pytest.mark.parametrize("longest", [20, 10**9, 2**59, 10**30])
@pytest.mark.parametrize("test", [Bounds.by_volume, Bounds.by_subset_sums, Bounds.by_count])
def test_a_bound_refutes_only_what_does_not_fit_and_its_certificate_holds(test, longest):
    refuted = 0
    for seed in range(400 if longest == 20 else 120):
        items, bins = question(seed, longest)
        if proof := test(*prepared(items, bins, most_sums=(2048, 6)[seed % 2])):
            assert not fits(items, bins), seed
            assert confirm(proof, max(bins) + 1, problem_of(as_data(items, bins)))
            refuted += 1
    assert refuted >= 10


@pytest.mark.parametrize(
    ("items", "bins", "kind"),
    [([9, 1, 1], [8, 8], "volume"), ([5, 5, 3], [7, 6], "subset_sum"), ([5, 5, 5, 1, 3], [9, 9, 3], "count")],
)
def test_each_bound_refutes_something_that_the_earlier_ones_cannot(items, bins, kind):
    assert refute(items, bins).kind == kind


def test_counting_only_some_lengths_stays_true(monkeypatch):
    monkeypatch.setattr(module, "_COUNT_TABLE_CELLS", 6)
    proofs = [(Bounds.by_count(*prepared(*question(seed))), *question(seed)) for seed in range(300)]
    refuted = [(proof, items, bins) for proof, items, bins in proofs if proof]
    assert len(refuted) >= 10
    for proof, items, bins in refuted:
        assert confirm(proof, max(bins) + 1, problem_of(as_data(items, bins)))


@pytest.mark.parametrize(
    ("longest", "most_sums"), [(9, 2048), (60, 2048), (10**9, 2048), (10**9, 9), (10**25, 9)]
)
def test_a_bin_is_lowered_to_its_best_subset_sum_and_never_below(longest, most_sums):
    for seed in range(100):
        items, _ = question(seed, longest)
        sums = sorted({sum(subset) for size in range(9) for subset in combinations(items, size)})
        bins = [*sums, *(total - 1 for total in sums[1:])]
        bounds, capacities = prepared(items, bins, most_sums)
        for room, lowered, best in zip(bins, bounds.lowered(capacities).tolist(), sums + sums, strict=False):
            assert best <= lowered <= room
            assert lowered == best or len(sums) > most_sums


def test_items_beyond_the_list_of_sums_still_count():
    items = [10**9] * 2000 + [10**9 + 7, 10**9 + 9]
    bounds, capacities = prepared(items, [10**9 + 8, 10**9 + 9, 2 * 10**9 + 16])
    assert (bounds.lowered(capacities) >= [10**9 + 7, 10**9 + 9, 2 * 10**9 + 16]).all()


def test_the_packable_bound_is_never_below_the_best_packing():
    met = 0
    for seed in range(200):
        items, bins = question(seed)
        bound, best = packable_bound([*items, 0], bins), most_packed(items, bins)
        assert best <= bound <= min(sum(items), sum(bins))
        met += best == bound < sum(items)
    assert met >= 20


def test_no_items_and_no_bins():
    assert (refute([], []), refute([0], [0]), refute([1], []).kind) == (None, None, "volume")
    assert (packable_bound([], [3]), packable_bound([3], [])) == (0, 0)
