"""Packs by subset sums: fills each bin as full as it can be, then empties and refills a few at a time.

The fill is known as the minimum bin slack heuristic, and the refills are a large neighbourhood search.
"""

from slotfit.hybrid.step import Context, Decider, Outcome
from slotfit.model.statistics import Meter
from slotfit.packing.repack import Repacker


class Repacking(Decider):
    """Goes on from its last packing, at whatever horizon that was."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._repacker = repacker = Repacker(self.reduced, self.rng, self.state)
        repacker.adopt(context.filled)
        context.near_misses["repacking"] = lambda: repacker.contents

    def decide(self, horizon: int, meter: Meter) -> Outcome:
        repacker, before = self._repacker, self._repacker.work
        found = repacker.fill(horizon) or repacker.improve(meter.allowance)
        meter.work += repacker.work - before
        if found is None and (repacker.overrun or self.state.makespan) < self.state.makespan:
            self.state.offer(self.reduced.schedule(repacker.completed()), meter.step)
        return self.outcome(horizon, found)


class VariedFill(Decider):
    """One fill in which long bins draw their items at random, so that some of every length close the last."""

    def decide(self, horizon: int, meter: Meter) -> Outcome:
        repacker = Repacker(self.reduced, self.rng, self.state)
        found = repacker.fill(horizon, varied=True)
        meter.work += repacker.work
        return self.outcome(horizon, found)
