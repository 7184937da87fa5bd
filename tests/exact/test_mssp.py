import random
from collections import Counter
from functools import partial
from importlib.metadata import version

import pytest

from slotfit.base.errors import InputError, NotApplicableError
from slotfit.exact import mssp
from slotfit.exact.mssp import TRUSTED_ITEM, TRUSTED_TOTAL, find_backend, pack_by_milp
from slotfit.model.run import Budget
from slotfit_formulations.backends import Engine
from slotfit_formulations.mssp import Answer
from tests.exhaustive import most_packed

OTHER_BACKEND = "cbc" if version("pulp").startswith("3") else "CPSAT"  # what each PuLP comes with


def pack(items, bins, seconds=60, **options):
    """The packed length and the bound, after checking the packing."""
    packing, bound = pack_by_milp(items, bins, Budget(seconds), **options)
    used = [item for content in packing.bins for item in content]
    assert len(used) == len(set(used))
    assert packing.length == sum(items[item] for item in used) <= bound
    for content, capacity in zip(packing.bins, bins, strict=True):
        assert sum(items[item] for item in content) <= capacity
    return packing.length, bound


def near_equal(seed, largest):
    """Items that floats barely tell apart, and bins within a unit of a subset sum."""
    rng = random.Random(seed)
    items = [(largest - rng.randint(0, 5)) // rng.choice([1, 1, 2]) for _ in range(7)]
    return items, [sum(rng.sample(items, rng.randint(1, 3))) + rng.randint(-1, 1) for _ in range(2)]


def test_agrees_with_exhaustive_search():
    for seed in range(120):
        rng = random.Random(seed)
        items = [rng.randint(0, 30) for _ in range(rng.randint(0, 8))]
        bins = [rng.randint(0, 50) for _ in range(rng.randint(0, 3))]
        assert pack(items, bins, threads=1 + seed % 2) == (most_packed(items, bins),) * 2


def test_near_equal_items_are_proved_up_to_the_trusted_size():
    for seed in range(60):
        items, bins = near_equal(seed, TRUSTED_ITEM)
        assert pack(items, bins) == (most_packed(items, bins),) * 2


@pytest.mark.parametrize("largest", [TRUSTED_ITEM + 6, 10**9, 10**400], ids=["just above", "1e9", "1e400"])
def test_larger_items_get_a_valid_packing_and_only_an_arithmetic_bound(largest):
    for seed in range(15):
        items, bins = near_equal(seed, largest)
        items, bins = [*items, largest, largest - 1], [*bins, largest]
        length, bound = pack(items, bins)
        assert bound == min(sum(items), sum(room for room in bins if room >= min(items)))
        assert 2 * length >= most_packed(items, bins)


def test_too_large_a_total_gets_only_an_arithmetic_bound():
    items = [TRUSTED_ITEM, TRUSTED_ITEM - 1] * (TRUSTED_TOTAL // TRUSTED_ITEM // 2 + 1)
    assert pack(items, [2 * TRUSTED_ITEM + 5]) == (2 * TRUSTED_ITEM, 2 * TRUSTED_ITEM + 5)


def test_the_common_divisor_is_taken_out_first():
    unit = 10**30
    assert pack([5 * unit, 4 * unit, 9 * unit], [12 * unit - 1]) == (9 * unit, 9 * unit)


def test_a_case_that_highs_calls_optimal_one_short():
    assert pack([4998, 9996, 9998, 9998, 9997, 10000], [29994]) == (29994, 29994)


def test_a_false_optimum_is_caught_by_the_second_model(monkeypatch):
    honest = mssp.solve_mssp

    def stops_short(supply, bins, engine, report, stop, *, at_least):
        if at_least is None:
            report(Answer([{3: 1}], False))
        else:
            honest(supply, bins, engine, report, stop, at_least=at_least)

    monkeypatch.setattr(mssp, "solve_mssp", stops_short)
    assert pack([3, 5, 9], [10]) == (9, 9)


def test_an_overfull_answer_is_cut_down_and_proves_nothing(monkeypatch):
    def overfills(supply, bins, engine, report, stop, **goal):
        report(Answer([{5: 3, 9: 1}], False))

    monkeypatch.setattr(mssp, "solve_mssp", overfills)
    assert pack([3, 5, 9], [10]) == (9, 10)


def test_items_of_length_zero_are_packed():
    packing, _ = pack_by_milp([0, 4, 0], [3, 4], Budget())
    assert packing.leftovers(3) == []


def test_a_time_limit_gives_no_claim_of_optimality():
    """PuLP 3 reports "Optimal" here."""
    rng = random.Random(0)
    items = [rng.randint(20_000, 50_000) for _ in range(60)]
    bins = [sum(items[first : first + 3]) for first in range(0, 60, 3)]
    pack([2, 3], [4])  # so that the imports are done
    length, bound = pack(items, bins, seconds=1)
    assert length < bound == sum(items)


def test_no_time_gives_the_arithmetic_bound():
    assert pack([3, 5, 9, 50], [10, 2], seconds=0) == (0, 10)


def test_too_large_a_model_is_refused_with_its_size():
    with pytest.raises(NotApplicableError, match=r"4,000,000 variables.*ptas or greedy"):
        pack_by_milp(range(1, 2001), [5000] * 2000, Budget())


def test_another_back_end_proves_an_optimum():
    assert pack([5, 4, 3, 9], [11], backend=OTHER_BACKEND) == (9, 9)


@pytest.mark.parametrize(
    ("name", "message"),
    [("higgs", "unknown; did you mean 'highs'"), ("mipcl", "not installed"), (None, "not a name")],
)
def test_a_back_end_that_cannot_be_used_is_named(name, message):
    with pytest.raises(InputError, match=message):
        find_backend(name)


@pytest.mark.parametrize(
    ("items", "bins"),
    [
        ([325, 491, 487, 974, 981, 330], [487, 1465, 1636]),
        ([49985, 33332, 99987, 99978, 33327, 33327, 33320, 99997], [333295, 33327, 116632]),
        ([26620, 39951, 44091, 69044, 85761, 95718, 91558, 59333, 33863], [268797, 154805, 122338]),
    ],
)
@pytest.mark.parametrize("backend", ["highs", OTHER_BACKEND])
def test_packings_that_an_engine_denies_at_first(items, bins, backend):
    answers, engine = [], Engine(find_backend(backend))
    task = partial(mssp.solve_mssp, Counter(items), bins, engine, at_least=sum(items))
    mssp.supervise_engine(task, answers.append, Budget(), engine, len(items))
    assert sum(answers[-1].contents, Counter()) == Counter(items)
