from datetime import timedelta
from decimal import Decimal

import numpy as np
import pytest

from slotfit import Instance, SlotfitError, solve

INSTANCE = Instance(2, [3, 3, 2, 2, 2])


def test_options_may_be_numpy_integers_and_timedeltas():
    result = solve(INSTANCE, time_limit=timedelta(seconds=30), seed=np.int64(1), threads=np.int32(1))
    assert (result.status, result.makespan) == ("optimal", 6)


def test_a_callback_must_be_callable():
    with pytest.raises(SlotfitError, match="callback: 3 cannot be called"):
        solve(INSTANCE, callback=3)


def test_lengths_that_share_an_object_or_only_a_value():
    half = Decimal("0.5")
    assert list(Instance(1, [half, 1.0, half, "0.5", 1]).jobs.values()) == [0.5, 1, 0.5, 0.5, 1]
    with pytest.raises(SlotfitError, match="True is not a number"):
        Instance(1, [1.0, 1, True])
