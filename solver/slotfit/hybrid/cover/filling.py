"""Fills bins one after another by exact fits, and goes back a few bins when one fails."""

from random import Random

import numpy as np

from slotfit.hybrid.cover.exact_fit import exact_fit
from slotfit.hybrid.cover.params import FIT, FitParams
from slotfit.hybrid.step import Task
from slotfit.model.run import Budget
from slotfit.packing.bounds import Integers
from slotfit.packing.presolve import Contents


def fill_exactly(
    items: Integers,
    rooms: list[int],
    slack: int,
    rng: Random,
    budget: Budget,
    params: FitParams = FIT,
) -> Task[Contents | int]:
    """Each room's lengths, or else the position of the furthest room that failed. Items and rooms rise.

    The slack is shared evenly among the rooms that are left, and the last room takes the items that remain.
    """
    filled: Contents = []
    failures = furthest = 0
    while len(filled) < len(rooms) - 1:
        room = rooms[len(filled)]
        share = slack // (len(rooms) - 1 - len(filled))
        chosen = yield from exact_fit(items, room, share, rng, budget, params)
        if chosen is None and slack:
            chosen = yield from exact_fit(items, room, slack, rng, budget, params)
        if chosen is not None:
            filled.append(items[chosen].tolist())
            items, slack = np.delete(items, chosen), slack - room + sum(filled[-1])
            continue
        failures = failures + 1 if len(filled) <= furthest else 1
        furthest = max(furthest, len(filled))
        if failures > params.failures or not furthest:
            return furthest
        for _ in range(min(len(filled), rng.randint(1, params.reopened))):
            content = filled.pop()
            items = np.sort(np.concatenate((items, np.array(content, np.int64))))
            slack += rooms[len(filled)] - sum(content)
    return [*filled, items.tolist()][: len(rooms)]
