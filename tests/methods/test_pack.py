import random
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from slotfit import pack
from slotfit.base.errors import FaultyAnswerError, InputError, NotApplicableError
from slotfit.methods import pack as packing_methods
from slotfit.model.packing import Packing
from tests.approximation.cases import EPSILONS, random_packing_problem
from tests.exhaustive import most_packed


@pytest.mark.parametrize(("method", "most_bins"), [("greedy", 3), ("ptas", 3), ("ptas", 1), ("fptas", 1)])
@pytest.mark.parametrize("shortcuts", [True, False])
def test_keeps_its_guarantee_and_its_bound_is_true(method, most_bins, shortcuts):
    short_of_the_optimum = 0
    for seed in range(120):
        (items, bins), epsilon = random_packing_problem(seed, bins=most_bins), EPSILONS[seed % 6]
        result, best = (
            pack(items, bins, method, epsilon=epsilon, shortcuts=shortcuts),
            most_packed(items, bins),
        )
        assert result.guarantee == (Fraction(1, 2) if method == "greedy" else 1 - epsilon)
        assert result.guarantee * best <= result.length <= best <= result.upper_bound
        assert result.status == ("optimal" if result.length == result.upper_bound else "approximate")
        short_of_the_optimum += result.length < best
    assert short_of_the_optimum


def test_the_hybrid_is_exact():
    for seed in range(300):
        items, bins = random_packing_problem(seed)
        result, best = pack(items, bins, "hybrid"), most_packed(items, bins)
        assert (result.length, result.upper_bound, result.guarantee) == (best, best, 1)


@pytest.mark.parametrize("capacity", [10**3, 10**6, 10**9])
def test_the_hybrid_finds_a_planted_perfect_packing(capacity):
    rng = random.Random(capacity)
    cuts = [[0, *sorted(rng.sample(range(1, capacity), 6)), capacity] for _ in range(4)]
    items = [end - start for row in cuts for start, end in pairwise(row)]
    assert pack(items, [capacity] * 4, "hybrid").unpacked == []


def test_milp_is_exact_or_promises_nothing():
    statuses = set()
    for seed in range(20):
        items, bins = random_packing_problem(seed)
        result = pack(items, bins, "milp")
        assert result.length <= most_packed(items, bins) <= result.upper_bound
        assert result.status == "optimal" or (result.guarantee is None and max(items) > 10**4)
        statuses.add(result.status)
    assert "optimal" in statuses


def test_one_bin_is_packed_by_the_scheme_for_subset_sum(monkeypatch):
    monkeypatch.setattr(packing_methods, "scheme_packings", None)
    assert pack([5, 4, 3], [7], "ptas", shortcuts=False).length == 7


def test_a_table_too_large_for_fptas_is_no_obstacle_to_ptas():
    rng = random.Random(0)
    items = [rng.randint(10**24, 10**25) for _ in range(40)]
    options = {"epsilon": "1e-30", "shortcuts": False}
    with pytest.raises(NotApplicableError, match=r"states.*use ptas"):
        pack(items, [sum(items) - min(items)], "fptas", **options)
    assert pack(items, [sum(items) - min(items)], "ptas", **options).status == "optimal"


def test_names_decimals_and_empty_items():
    result = pack({"a": 0.1, "b": 0.2, "c": 0, "d": 0.25}, {"box": 0.3}, epsilon=0.01).to_dict()
    del result["seconds"]
    assert result == {
        "format_version": 1,
        "method": "ptas",
        "status": "optimal",
        "length": 0.3,
        "upper_bound": 0.3,
        "guarantee": 0.99,
        "bins": [{"bin": "box", "capacity": 0.3, "load": 0.3, "items": ["a", "b", "c"]}],
        "unpacked": ["d"],
    }


def test_other_kinds_of_number():
    assert pack(np.array([5, 4, 3]), (np.float32(7.5),)).length == 7
    assert pack([Fraction(1, 3)] * 3, [Fraction(2, 3)]).length == Fraction(2, 3)
    assert pack([Decimal("0.1"), "2"], [1]).length == Decimal("0.1")


def test_the_printed_guarantee_is_not_rounded_up():
    assert pack([1], [1], epsilon="1e-30").to_dict()["guarantee"] < 1


@pytest.mark.parametrize("method", ["greedy", "ptas", "hybrid", "milp"])
@pytest.mark.parametrize(("items", "bins"), [([], []), ([], [3]), ([0, 3], []), ([3], [0, 2])])
def test_nothing_fits(method, items, bins):
    result = pack(items, bins, method)
    assert (result.length, result.upper_bound, result.status) == (0, 0, "optimal")


@pytest.mark.parametrize("method", ["ptas", "fptas", "hybrid", "milp"])
def test_a_stopped_run_has_a_packing_and_promises_nothing(method):
    result = pack([5, 4, 3], [7], method, time_limit=0)
    assert (result.status, result.length, result.guarantee) == ("stopped", 5, None)


@pytest.mark.parametrize(
    ("contents", "length", "fault"),
    [
        (((0, 1), ()), 9, "overfull"),
        (((2,), (2,)), 6, "2 times"),
        (((-1,), ()), 3, "no item"),
        (((0,),), 5, "1 bins"),
        (((0,), ()), 6, "not the sum"),
        (((1, 2), (0,)), 12, "above its upper bound"),
    ],
)
def test_a_faulty_packing_makes_no_result(contents, length, fault):
    with pytest.raises(FaultyAnswerError, match=fault):
        replace(pack([5, 4, 3], [7, 5]), _packing=Packing(contents, length), _bound_ticks=11)


@pytest.mark.parametrize(
    ("items", "bins", "options", "message"),
    [
        ([1, -2], [3], {}, "item '2': -2 is negative"),
        ([1], [True], {}, "bin '1': True is not a number"),
        (["five"], [3], {}, "not a number"),
        (["5m"], [3], {}, "has a unit"),
        ([float("nan")], [3], {}, "finite"),
        ([Decimal("1e999999999")], [3], {}, "digits"),
        ([10**5000], [3], {}, "digits"),
        ([Fraction(1, 3**300)], [3], {}, "digits"),
        ([1], 3, {}, "bins: 3 is not a list"),
        ({1: 1, "1": 2}, [3], {}, "rename one"),
        ([1], [3], {"method": "ptaz"}, "did you mean 'ptas'"),
        ([1], [3], {"epsilon": 0}, "epsilon"),
    ],
)
def test_bad_input_is_refused(items, bins, options, message):
    with pytest.raises(InputError, match=message):
        pack(items, bins, **options)
