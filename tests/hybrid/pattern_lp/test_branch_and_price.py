"""The lists of heavy patterns, and the tree on them, against exhaustive search."""

from collections import Counter
from itertools import product
from random import Random

import numpy as np
import pytest

from slotfit.hybrid.pattern_lp.branch_and_price import BranchAndPrice
from slotfit.hybrid.pattern_lp.enumeration import list_patterns
from slotfit.hybrid.pattern_lp.params import BRANCH, BranchParams
from slotfit.hybrid.pattern_lp.tree import Tree
from slotfit.model.run import Budget
from slotfit.packing.bin_completion import SearchStatus
from tests.hybrid.cases import (
    ENDLESS,
    completion_of,
    context_at,
    decides_packable,
    fits,
    found_packing,
    lp_one_short,
    relaxation_of,
    small_questions,
    solve_root,
    tight,
)


def with_small_jobs(seed):
    """A bin holds only small jobs, and gives them the slack that makes them so."""
    items, bins = tight(seed, lengths=(200, 900))
    return [*items, 2, 1, 1], [*bins, 30]


@pytest.fixture(scope="module")
def questions():
    """Small numbers, for which the knapsack table is exact, and ones with so many digits that it is not."""
    many_digits = [tight(seed, bins=4, per_bin=(1, 4), lengths=(10**6, 10**7)) for seed in range(60)]
    asked = small_questions(150) + many_digits + [with_small_jobs(seed) for seed in range(40)]
    return [(items, bins, fits(items, bins)) for items, bins in asked]


def under(kind, relaxation, rng):
    """The root's verdict under other weights than its own."""
    root, types = solve_root(relaxation), len(relaxation.lengths)
    weights = {
        "lp": root.weights,
        "lengths": relaxation.lengths,
        "random": np.sort([rng.choice((0, 1, rng.randrange(1 << 30))) for _ in range(types)])[::-1].copy(),
        "zero": np.zeros(types, np.int64),
    }[kind]
    held, spare = relaxation.weigh(relaxation.counts, relaxation.bins, weights)
    return root._replace(weights=weights, held=held, spare=spare)


def tree_of(relaxation, relaxed, params=BRANCH):
    lists = list_patterns(relaxation, relaxation.counts, relaxed, ENDLESS, params)
    return Tree(relaxation, lists, relaxed.patterns, Random(0), params), lists


@pytest.mark.parametrize("kind", ["lp", "lengths", "random", "zero"])
def test_the_lists_hold_just_the_heavy_patterns_that_nothing_dominates(questions, kind):
    rng, seen = Random(kind), 0
    for items, bins, _ in questions[::4]:
        relaxation, _ = relaxation_of(items, bins)
        relaxed, lengths, counts = under(kind, relaxation, rng), relaxation.lengths, relaxation.counts
        lists = list_patterns(relaxation, counts, relaxed, ENDLESS, BRANCH)
        every = np.array([*product(*(range(count + 1) for count in counts))])[1:]
        for group, room in enumerate(relaxation.capacities):
            fitting = every[every @ lengths <= room]
            wanted = [
                pattern.tolist()
                for pattern in fitting[fitting @ relaxed.weights >= relaxed.held[group] - relaxed.spare]
                if room - pattern @ lengths <= sum(bins) - sum(items)
                and (fitting.cumsum(axis=1) >= pattern.cumsum()).all(axis=1).sum() == 1
            ]
            assert sorted(lists.patterns(np.flatnonzero(lists.groups == group)).tolist()) == wanted
            seen += len(wanted)
    assert seen > 200


@pytest.mark.parametrize("kind", ["lp", "lengths", "random", "zero"])
def test_the_tree_agrees_with_exhaustive_search_under_any_weights(questions, kind):
    rng, seen = Random(kind), Counter()
    for items, bins, packable in questions:
        relaxation, horizon = relaxation_of(items, bins)
        tree, _ = tree_of(relaxation, under(kind, relaxation, rng))
        assert found_packing(tree.advance(ENDLESS), relaxation.reduced, horizon) == packable, (items, bins)
        seen[packable] += 1
    assert min(seen[True], seen[False]) >= 30


def decider_at(items, bins, params=BRANCH):
    """On an LP with no volume-relaxed bin."""
    context, horizon = context_at(items, bins)
    decider = BranchAndPrice(context, params)
    decider.lp.relaxation = relaxation_of(items, bins)[0]
    return decider, horizon


def test_the_step_agrees_with_exhaustive_search_without_the_small_jobs(questions):
    seen = Counter()
    for items, bins, packable in questions:
        decider, horizon = decider_at(items, bins)
        counts = decider.lp.relaxation.counts_without_small_jobs()
        if counts.any():
            assert decides_packable(decider, horizon, ENDLESS) == packable, (items, bins)
            seen[packable] += counts.sum() < len(items)
    assert min(seen[True], seen[False]) >= 10


def test_the_step_agrees_with_bin_completion_on_15_to_40_jobs():
    seen = Counter()
    for seed in range(54):
        items, bins = tight(seed, bins=5 + seed % 9, per_bin=(3, 3), lengths=(50, 200 + seed % 2 * 200))
        expected = completion_of(items, bins, 1 << 16).advance(1 << 19, Budget())
        if expected is not SearchStatus.OPEN:
            packable = expected is not SearchStatus.IMPOSSIBLE
            assert decides_packable(*decider_at(items, bins), ENDLESS) == packable, seed
            seen.update([packable, "large" if len(items) > 30 else "small"])
    assert min(seen[True], seen[False], seen["large"]) >= 3


def test_it_refutes_nothing_on_small_jobs_alone():
    assert decides_packable(*decider_at([3, 2], [50, 60]), ENDLESS) is None


@pytest.mark.parametrize("scale", [1, 10_007])
def test_it_refutes_where_the_lp_is_one_short_however_its_work_is_doled_out(scale):
    for items, bins in lp_one_short():
        wide = (
            [item * scale + (scale > 1) * (item % 3) for item in items],
            [r * scale + scale // 2 for r in bins],
        )
        relaxation, _ = relaxation_of(*wide)
        root, calls = solve_root(relaxation), 1
        tree, _ = tree_of(relaxation, root)
        while (outcome := tree.advance(1)) is SearchStatus.OPEN and not tree.has_ended:
            calls += 1
        assert (root.spare >= 0, outcome, calls > 1) == (True, SearchStatus.IMPOSSIBLE, True)


@pytest.mark.parametrize("limit", [{"most_patterns": 4}, {"most_members": 3}])
def test_with_some_bins_unlisted_it_is_never_wrong_and_mostly_decides(questions, limit):
    seen = Counter()
    for items, bins, packable in questions + [(*question, False) for question in lp_one_short()]:
        relaxation, horizon = relaxation_of(items, bins)
        tree, lists = tree_of(relaxation, under("lengths", relaxation, Random(0)), BranchParams(**limit))
        outcome = tree.advance(ENDLESS)
        assert tree.has_ended or isinstance(outcome, list)
        if outcome is not SearchStatus.OPEN:
            assert found_packing(outcome, relaxation.reduced, horizon) == packable, (items, bins)
            seen[packable] += not lists.is_listed.all()
    assert min(seen[True], seen[False]) >= 10


def test_a_failure_of_the_floats_proves_nothing(monkeypatch):
    relaxation, _ = relaxation_of(*lp_one_short()[1])
    tree, _ = tree_of(relaxation, solve_root(relaxation))
    assert tree.advance(1) is SearchStatus.OPEN
    monkeypatch.setattr(tree._lp._master, "solve", lambda: None)
    assert (tree.advance(ENDLESS), tree.has_ended) == (SearchStatus.OPEN, True)


def test_a_node_with_too_many_patterns_is_given_up_and_proves_nothing():
    relaxation, _ = relaxation_of(*lp_one_short()[1])
    root = solve_root(relaxation)
    tree = Tree(
        relaxation, tree_of(relaxation, root)[1], root.patterns, Random(0), BranchParams(most_patterns=1)
    )
    assert (tree.advance(ENDLESS), tree.has_ended) == (SearchStatus.OPEN, True)


def test_a_whole_solution_is_packed_where_floats_cannot_tell_a_tick():
    repeated = [1379557769200448, 2038737800697539, 1931095687010381] * 2
    items = [*repeated, 2038737800697539, 816937547393119, 1894833205170869, 523822709857333]
    assert decides_packable(*decider_at(items, [5349391256908368] * 3), 1 << 70)


def test_lists_that_were_cut_short_are_made_again_with_more_work():
    decider, horizon = decider_at(*lp_one_short()[1], BranchParams(least_listing=1))
    solve_root(decider.lp.relaxation)
    answers = [decides_packable(decider, horizon, 1)]
    while answers[-1] is None and len(answers) < 2000:
        answers.append(decides_packable(decider, horizon, 1))
    assert (answers[0], answers[-1]) == (None, False)
