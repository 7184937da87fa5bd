"""The cover of the patterns that some weights allow, against exhaustive search."""

import tracemalloc
from collections import Counter
from random import Random

import numpy as np
import pytest

from slotfit.hybrid.bin_completion import SearchStatus
from slotfit.hybrid.colgen.node import Node
from slotfit.hybrid.colgen.priced_cover import PricedCover
from tests.hybrid.cases import (
    ENDLESS,
    fits,
    found_packing,
    lp_one_short,
    relaxation_of,
    small_questions,
    solve_root,
    tight,
)


def questions():
    """Small numbers, for which the knapsack table is exact, and ones with so many digits that it is not."""
    many_digits = [tight(seed, bins=4, per_bin=(1, 4), lengths=(10**9, 10**10)) for seed in range(60)]
    return small_questions(150) + many_digits


def under(weights, relaxation, node):
    held, spare = relaxation.weigh(node.counts, node.bins, weights)
    return solve_root(relaxation)._replace(weights=weights, held=held, spare=spare)


@pytest.mark.parametrize("kind", ["lp", "lengths", "random", "zero"])
def test_it_agrees_with_exhaustive_search_under_any_weights(kind):
    rng, seen = Random(kind), Counter()
    for items, bins in questions():
        relaxation, horizon = relaxation_of(items, bins)
        node, types = Node(relaxation), range(len(relaxation.lengths))
        weights = {
            "lp": solve_root(relaxation).weights,
            "lengths": relaxation.lengths,
            "random": np.array([rng.choice((0, 1, rng.randrange(1 << 30))) for _ in types]),
            "zero": np.zeros(len(types), np.int64),
        }[kind]
        outcome = PricedCover(relaxation, node, under(weights, relaxation, node)).advance(ENDLESS)
        packable = fits(items, bins)
        assert found_packing(outcome, relaxation.reduced, horizon) == packable, (items, bins)
        seen[packable] += 1
    assert min(seen[True], seen[False]) >= 30


def test_it_decides_what_a_node_has_left():
    seen = Counter()
    for seed, (items, bins) in enumerate(questions()):
        relaxation, horizon = relaxation_of(items, bins)
        node, root = Node(relaxation), solve_root(relaxation)
        if len(root.patterns) and node.place(Random(seed).choice(root.patterns)):
            left = np.repeat(relaxation.lengths, node.counts), np.repeat(node.capacities, node.bins)
            relaxed = relaxation.solve(node.counts, node.bins, ENDLESS, fully=True)
            outcome = PricedCover(relaxation, node, relaxed).advance(ENDLESS)
            packable = fits(*(part.tolist() for part in left))
            assert found_packing(outcome, relaxation.reduced, horizon) == packable, (items, bins)
            seen[packable] += 1
    assert min(seen[True], seen[False]) >= 30


def test_it_refutes_where_the_lp_is_one_short_however_its_work_is_doled_out():
    for items, bins in lp_one_short():
        relaxation, _ = relaxation_of(items, bins)
        cover, work = PricedCover(relaxation, Node(relaxation), solve_root(relaxation)), 1
        while (outcome := cover.advance(work)) is SearchStatus.OPEN and work < ENDLESS:
            work *= 2
        assert outcome is SearchStatus.IMPOSSIBLE
        assert work > 1


def test_it_gives_up_on_many_long_patterns_before_they_fill_the_memory():
    relaxation, _ = relaxation_of([100_003, 100_019, 100_043, 100_049] * 150, [31_000_000, 32_000_000])
    node = Node(relaxation)
    relaxed = under(np.zeros(4, np.int64), relaxation, node)
    tracemalloc.start()
    outcome = PricedCover(relaxation, node, relaxed).advance(ENDLESS)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert outcome is SearchStatus.OPEN
    assert peak < 200e6


def test_it_leaves_a_fluid_bin_alone():
    relaxation, _ = relaxation_of([5, 4, 3, 3], [6, 9], fluid_above=8)
    assert (
        PricedCover(relaxation, Node(relaxation), solve_root(relaxation)).advance(ENDLESS)
        is SearchStatus.OPEN
    )
