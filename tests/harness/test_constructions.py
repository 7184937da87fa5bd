import random
from itertools import combinations

import pytest

from slotfit.base.errors import InputError
from slotfit.harness.constructions import (
    alternating,
    equal_cardinality_partition,
    one_machine_three_partition,
    partition,
    three_partition,
    two_machine_partition,
)
from tests.exhaustive import optimum


def splits(numbers, sizes):
    return any(2 * sum(part) == sum(numbers) for size in sizes for part in combinations(numbers, size))


def sources(count, least, most):
    rng = random.Random(count)
    drawn = ([rng.randint(least, most) for _ in range(count)] for _ in range(50))
    return [numbers for numbers in drawn if sum(numbers) % 2 == 0]


def decides(construction, answer):
    """The true optimum, after checking that it is the stated one for a yes and greater for a no."""
    best = optimum(construction.instance.to_dict())
    assert best == construction.optimum if answer else best > construction.optimum
    return best


@pytest.mark.parametrize("build", [partition, alternating])
@pytest.mark.parametrize("machines", [2, 3])
def test_a_no_instance_of_partition_costs_more_than_the_ratio(build, machines):
    answers = set()
    for numbers in sources(5, 1, 9):
        answers.add(answer := splits(numbers, range(5)))
        construction = build(numbers, machines=machines, ratio=3)
        assert (decides(construction, answer) > 3 * construction.optimum) != answer
    assert answers == {True, False}


@pytest.mark.parametrize("ratio", [1, 7])
def test_on_one_machine_a_no_instance_of_three_partition_costs_more_than_the_ratio(ratio):
    answers = set()
    for numbers in sources(6, 21, 29):
        answers.add(answer := splits(numbers, [3]))
        construction = one_machine_three_partition(numbers, ratio=ratio)
        assert len(construction.instance.machines) == 1
        assert (decides(construction, answer) > ratio * construction.optimum) != answer
    assert answers == {True, False}


def test_alternating_reservations_always_leave_a_machine_available():
    reservations = alternating([4, 5, 9], machines=3).instance.reservations
    for tick in range(max(entry.end for entry in reservations)):
        assert len({entry.machine for entry in reservations if entry.start <= tick < entry.end}) < 3


@pytest.mark.parametrize(
    ("build", "options", "numbers", "sizes"),
    [
        (two_machine_partition, {}, sources(5, 1, 9), range(5)),
        (three_partition, {}, sources(6, 21, 29), [3]),
        (three_partition, {"machines": 4}, sources(6, 21, 29), [3]),
        (equal_cardinality_partition, {}, sources(6, 1, 12), [3]),
        (equal_cardinality_partition, {"machines": 4}, sources(4, 1, 6), [2]),
    ],
)
def test_instances_with_a_free_machine_decide_their_source(build, options, numbers, sizes):
    answers = [splits(source, sizes) for source in numbers]
    for source, answer in zip(numbers, answers, strict=True):
        construction = build(source, **options)
        assert construction.instance._discrete.problem.free_machine == 0
        decides(construction, answer)
    assert set(answers) == {True, False}


def test_an_even_split_into_unequal_counts_is_a_no():
    assert decides(equal_cardinality_partition([1, 1, 1, 3]), answer=False) >= 30 + 3


@pytest.mark.parametrize(
    ("build", "numbers", "options", "message"),
    [
        (partition, [], {}, "there are none"),
        (partition, [1, 2], {}, "sum 3 is odd"),
        (partition, [0, 2], {}, "0 cannot be used"),
        (partition, [1.5, 0.5], {}, "1.5 cannot be used"),
        (partition, [1, 1], {"machines": 1}, "at least 2"),
        (partition, [1, 1], {"machines": 10**9}, "too many"),
        (partition, [1, 1], {"ratio": 0}, "ratio"),
        (alternating, [1, 10**9 + 1], {}, "lower the ratio"),
        (three_partition, [3, 3], {}, "multiple of 3"),
        (three_partition, [3, 3, 3, 3, 3, 4], {}, "multiple of 2"),
        (three_partition, [1, 2, 3], {}, "add 6 to every number"),
        (equal_cardinality_partition, [1, 1, 2], {}, "even count"),
        (equal_cardinality_partition, [1, 1], {"machines": 2}, "at least 3"),
    ],
)
def test_a_malformed_source_is_refused(build, numbers, options, message):
    with pytest.raises(InputError, match=message):
        build(numbers, **options)
